/** Art. 6: a trade counts on its trade date, and turns into cash on its settlement date. */
import { required } from '../basics/collections';
import { isNegative, ZERO } from '../basics/decimal';
import { booked, majorOf, type Money } from '../basics/money';
import { itemOfTrade, settleDateOf } from '../instruments/contracts/kind';
import { contractKindOf } from '../instruments/contracts/kinds';
import type { Fill } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import type { LedgerAccount } from '../ledger/chart';
import type { Posting } from '../ledger/ledger';
import type { Contract, Portfolio } from '../ledger/portfolio';
import { instrumentOn, type MarketDay, unknownInstrument } from '../market/market';
import { finding } from '../model/findings';
import type { FundDay } from '../model/fund';
import { isWrittenDown } from '../model/lines';
import type { Decision, Trade } from '../model/records';
import { type Booking, positionBooking, positionIn } from './bookings';

/** Art. 6(3): what was paid for the bid that a purchase names now pays for it, and the rest comes back. */
function releaseBid(trade: Trade, { contracts, ledger }: Portfolio): Booking {
  const { ref: bidId } = trade;
  if (trade.kind !== 'buy' || bidId === undefined) return {};
  const ended: Booking = contracts.get(bidId)?.trade.kind === 'offer-bid' ? { contracts: [[bidId, undefined]] } : {};
  const bid = [...ledger.values()].find(({ account, ref }) => account === 'receivable' && ref === bidId);
  if (!bid) return ended;
  const about = {
    amount: bid.amount,
    currency: bid.currency,
    holding: trade.instrumentId,
    cause: `trades ${trade.id}`,
  };
  const postings: Posting[] = [
    {
      debit: 'investments',
      credit: 'receivable',
      ref: bid.ref,
      dueDate: bid.dueDate,
      bankAccount: bid.bankAccount,
      ...about,
    },
    { debit: 'receivable', credit: 'investments', ...itemOfTrade(trade), ...about },
  ];
  return { ...ended, postings };
}

type ItemAccount = 'receivable' | 'investment-payable';

function paymentOf(trade: Trade, debit: LedgerAccount, credit: ItemAccount, { amount, currency }: Money): Posting {
  const { ref, dueDate, bankAccount, origin } = itemOfTrade(trade);
  const cause = `trades ${trade.id}`;
  return { debit, credit, amount, currency, ref, dueDate, bankAccount, origin, holding: trade.instrumentId, cause };
}

/** As an expense. Costs in another currency than the trade's are owed apart from it. */
export function costsOfTrade(trade: Trade, currency: string, account: ItemAccount): Posting {
  const { costs = ZERO, costsCurrency = currency } = trade;
  const isSideLeg = majorOf(costsCurrency) !== majorOf(currency);
  const credit = isSideLeg ? 'investment-payable' : account;
  const posting = paymentOf(trade, 'transaction-costs', credit, booked(costs, costsCurrency));
  return isSideLeg ? { ...posting, isSideLeg } : posting;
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
  const bid = releaseBid(trade, portfolio);
  const account = bid.postings || trade.kind === 'sell' ? 'receivable' : 'investment-payable';
  const payment: Fill['payment'] = (debit, amount) => paymentOf(trade, debit, account, booked(amount, currency));
  const quantity = trade.kind === 'sell' ? size.neg() : size;
  const fill = { trade, quantity, price, currency, payment, costs: costsOfTrade(trade, currency, account) };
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
  if (contractKindOf(trade)?.capitalisesCosts?.(trade)) return [added];
  return [added, { postings: [{ ...costsOfTrade(trade, currency, 'investment-payable'), isSideLeg: true }] }];
}

/** A contract's settlement date and its end, once each has come. A confirmation that names it ends it on the day. */
export function ageContract(
  contract: Contract,
  impairment: Decision | undefined,
  isConfirmed: boolean,
  { day, terms }: FundDay,
): Booking[] {
  const { trade } = contract;
  const kind = required(contractKindOf(trade), 'a kind of contract');
  const bookings: Booking[] = [];
  const hasStarted = settleDateOf(trade) <= day;
  if (!contract.started && hasStarted)
    bookings.push({
      postings: kind.start?.(contract, terms.currency),
      contracts: [[trade.id, { ...contract, started: true }]],
    });
  const isDue = kind.endsOn(trade) <= day && !(kind.isAsset && isWrittenDown(impairment));
  if (isDue || (isConfirmed && (hasStarted || !kind.start)))
    bookings.push({ postings: kind.end?.(contract, day, terms.currency), contracts: [[trade.id, undefined]] });
  return bookings;
}
