/** Art. 6: a trade counts on its trade date, and turns into cash on its settlement date. */
import { certain } from '../basics/collections';
import { isNegative, ZERO } from '../basics/decimal';
import { booked, majorOf } from '../basics/money';
import { settleDateOf } from '../contracts/kind';
import { contractKindOf } from '../contracts/kinds';
import { raise } from '../controls/findings';
import { instrumentOn, type FundDay } from '../day';
import type { Fill } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import { post, until } from '../ledger';
import type { Trade } from '../records';
import { NO_POSITION, setPosition, type Draft } from './portfolio';

/** Art. 6(3): what was paid for the bid that a purchase names now pays for it, and the rest comes back. */
function releaseBid(draft: Draft, trade: Trade, on: FundDay): boolean {
  if (trade.kind !== 'buy' || trade.ref === undefined) return false;
  const open = draft.contracts.get(trade.ref);
  if (open?.trade.kind === 'offer-bid') draft.contracts.delete(trade.ref);
  const bid = [...draft.ledger.values()].find(({ account, ref }) => account === 'receivable' && ref === trade.ref);
  if (!bid) return false;
  const dueDate = settleDateOf(trade);
  const about = {
    amount: bid.amount,
    currency: bid.currency,
    holding: trade.instrumentId,
    cause: `trades ${trade.id}`,
  };
  post(draft, { debit: 'investments', credit: 'receivable', ref: bid.ref, dueDate: bid.dueDate, ...about });
  post(draft, { debit: until('receivable', dueDate, on.day), credit: 'investments', ref: trade.id, dueDate, ...about });
  return true;
}

function payer(draft: Draft, trade: Trade, currency: string, isOwedToUs: boolean, on: FundDay): Fill['pay'] {
  const dueDate = settleDateOf(trade);
  const credit = until(isOwedToUs ? 'receivable' : 'investment-payable', dueDate, on.day);
  const [cause, major] = [`trades ${trade.id}`, majorOf(currency)];
  return (debit, unrounded) => {
    const { amount } = booked(unrounded, currency);
    post(draft, { debit, credit, amount, currency: major, ref: trade.id, dueDate, holding: trade.instrumentId, cause });
    return amount;
  };
}

export function bookPurchaseOrSale(draft: Draft, trade: Trade, on: FundDay): void {
  const instrument = instrumentOn(on, certain(trade.instrumentId, 'an instrument'));
  if (!instrument) return;
  const kind = kindOf(instrument);
  const [size, price] = [certain(trade.quantity, 'a quantity'), certain(trade.price, 'a price')];
  if (isNegative(price) && !kind.isDerivative) {
    raise(
      on,
      'unbookable',
      trade.id,
      `Trade ${trade.id} has a negative price, and ${instrument.id} is no derivative. Amend it.`,
    );
  }
  const { currency = instrument.currency } = trade;
  const pay = payer(draft, trade, currency, releaseBid(draft, trade, on) || trade.kind === 'sell', on);
  const fill = { trade, quantity: trade.kind === 'sell' ? size.neg() : size, price, currency, pay };
  const position = draft.positions.get(instrument.id) ?? NO_POSITION;
  setPosition(draft, instrument.id, kind.trade({ instrument, position, on }, fill, draft));
}

export function addContract(draft: Draft, trade: Trade, started: boolean, on: FundDay): void {
  draft.contracts.set(trade.id, { trade, started, ...contractKindOf(trade)?.prepare?.(trade, on) });
}

export function bookContract(draft: Draft, trade: Trade, on: FundDay): void {
  const named = trade.kind === 'offer-bid' ? on.market.termsOf(trade.instrumentId ?? '')[0] : undefined;
  if (trade.kind === 'offer-bid' && !trade.currency && !named) instrumentOn(on, trade.instrumentId ?? '');
  const currency = trade.currency ?? named?.currency ?? on.terms.currency;
  addContract(draft, { ...trade, currency }, false, on);
  payer(draft, trade, currency, false, on)('costs', trade.costs ?? ZERO);
}

export function ageContracts(draft: Draft, on: FundDay): void {
  for (const [id, contract] of draft.contracts) {
    const { trade } = contract;
    const kind = certain(contractKindOf(trade), 'a kind of contract');
    if (!contract.started && settleDateOf(trade) <= on.day) {
      kind.start(trade, draft, on);
      draft.contracts.set(id, { ...contract, started: true });
    }
    if (kind.endsOn(trade) <= on.day) {
      kind.end?.(trade, draft, on);
      draft.contracts.delete(id);
    }
  }
}
