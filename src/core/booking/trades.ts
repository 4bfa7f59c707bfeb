/** Art. 6: a trade counts on its trade date, and turns into cash on its settlement date. */
import { required } from '../basics/collections';
import type { Day } from '../basics/days';
import { isNegative, ZERO } from '../basics/decimal';
import { booked } from '../basics/money';
import { settleDateOf } from '../instruments/contracts/kind';
import { contractKindOf } from '../instruments/contracts/kinds';
import type { Fill } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import { until, type Posting } from '../ledger/ledger';
import type { Contract, Portfolio } from '../ledger/portfolio';
import { instrumentOn, unknownInstrument, type MarketDay } from '../market/market';
import { finding } from '../model/findings';
import { isWrittenDown } from '../model/lines';
import type { Decision, Trade } from '../model/records';
import { positionBooking, positionIn, type Booking } from './bookings';

/** Art. 6(3): what was paid for the bid that a purchase names now pays for it, and the rest comes back. */
function releaseBid(trade: Trade, { contracts, ledger }: Portfolio, day: Day): Booking {
  const { ref: bidId } = trade;
  if (trade.kind !== 'buy' || bidId === undefined) return {};
  const ended: Booking = contracts.get(bidId)?.trade.kind === 'offer-bid' ? { contracts: [[bidId, undefined]] } : {};
  const bid = [...ledger.values()].find(({ account, ref }) => account === 'receivable' && ref === bidId);
  if (!bid) return ended;
  const dueDate = settleDateOf(trade);
  const about = {
    amount: bid.amount,
    currency: bid.currency,
    holding: trade.instrumentId,
    cause: `trades ${trade.id}`,
  };
  const postings: Posting[] = [
    { debit: 'investments', credit: 'receivable', ref: bid.ref, dueDate: bid.dueDate, ...about },
    { debit: until('receivable', dueDate, day), credit: 'investments', ref: trade.id, dueDate, ...about },
  ];
  return { ...ended, postings };
}

function paymentsOf(
  trade: Trade,
  currency: string,
  account: 'receivable' | 'investment-payable',
  day: Day,
): Fill['payment'] {
  const dueDate = settleDateOf(trade);
  const credit = until(account, dueDate, day);
  const cause = `trades ${trade.id}`;
  return (debit, unrounded) => {
    const { amount, currency: major } = booked(unrounded, currency);
    return { debit, credit, amount, currency: major, ref: trade.id, dueDate, holding: trade.instrumentId, cause };
  };
}

export function bookPurchaseOrSale(stated: Trade, portfolio: Portfolio, marketDay: MarketDay): Booking[] {
  const { day, market } = marketDay;
  const id = market.idOf(required(stated.instrumentId, 'an instrument'));
  const trade = id === stated.instrumentId ? stated : { ...stated, instrumentId: id };
  const instrument = instrumentOn(market, id, day);
  if (!instrument) return [{ findings: [unknownInstrument(id, day)] }];
  const kind = kindOf(instrument);
  const size = required(trade.quantity, 'a quantity');
  const price = required(trade.price, 'a price');
  const { currency = instrument.currency } = trade;
  const bid = releaseBid(trade, portfolio, day);
  const payment = paymentsOf(
    trade,
    currency,
    bid.postings || trade.kind === 'sell' ? 'receivable' : 'investment-payable',
    day,
  );
  const fill = { trade, quantity: trade.kind === 'sell' ? size.neg() : size, price, currency, payment };
  const bookings = [
    bid,
    positionBooking(id, kind.trade({ instrument, position: positionIn(portfolio, id) }, fill, marketDay)),
  ];
  if (!isNegative(price) || kind.isDerivative) return bookings;
  const message = `Trade ${trade.id} has a negative price, and ${id} is no derivative. Amend it.`;
  return [{ findings: [finding('unbookable', trade.id, message)] }, ...bookings];
}

export function addContract(trade: Trade, started: boolean, fundCurrency: string): Booking {
  const prepared = contractKindOf(trade)?.prepare?.(trade, fundCurrency);
  return { contracts: [[trade.id, { trade, started, ...prepared?.result }]], findings: prepared?.findings };
}

export function bookContract(trade: Trade, { day, terms, market }: MarketDay): Booking[] {
  const { kind, instrumentId = '' } = trade;
  const currency =
    trade.currency ?? (kind === 'offer-bid' ? market.termsOf(market.idOf(instrumentId))[0]?.currency : terms.currency);
  if (currency === undefined) return [{ findings: [unknownInstrument(instrumentId, day)] }];
  const added = addContract({ ...trade, currency }, false, terms.currency);
  const expense = contractKindOf(trade)?.prepare ? ZERO : (trade.costs ?? ZERO);
  return [added, { postings: [paymentsOf(trade, currency, 'investment-payable', day)('costs', expense)] }];
}

/** The cash of a contract's settlement date and of its end, once each has come. */
export function ageContract(
  contract: Contract,
  impairment: Decision | undefined,
  day: Day,
  fundCurrency: string,
): Booking[] {
  const { trade } = contract;
  const kind = required(contractKindOf(trade), 'a kind of contract');
  const bookings: Booking[] = [];
  if (!contract.started && settleDateOf(trade) <= day)
    bookings.push({
      postings: kind.start(contract, fundCurrency),
      contracts: [[trade.id, { ...contract, started: true }]],
    });
  if (kind.endsOn(trade) <= day && !(kind.isAsset && isWrittenDown(impairment)))
    bookings.push({ postings: kind.end?.(trade, fundCurrency), contracts: [[trade.id, undefined]] });
  return bookings;
}
