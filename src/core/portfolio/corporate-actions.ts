/** Art. 6(8): on its ex-date, a corporate action applies to what was held at the close of the day before. */
import { certain } from '../basics/collections';
import { HUNDRED, percentOf, RECORD_SCALE, round, ZERO, type Decimal } from '../basics/decimal';
import { booked } from '../basics/money';
import { instrumentOn, type FundDay } from '../day';
import { post, until } from '../ledger';
import type { CorporateAction } from '../records';
import { NO_POSITION, setPosition, type Draft } from './portfolio';

const given = ({ newUnits, oldUnits }: CorporateAction, held: Decimal): Decimal =>
  round(held.times(certain(newUnits, 'newUnits')).div(certain(oldUnits, 'oldUnits')), RECORD_SCALE);

function add(draft: Draft, instrumentId: string, quantity: Decimal): void {
  const position = draft.positions.get(instrumentId) ?? NO_POSITION;
  setPosition(draft, instrumentId, { ...position, quantity: position.quantity.plus(quantity) });
}

function giveNewInstrument(draft: Draft, action: CorporateAction, held: Decimal): void {
  add(draft, certain(action.newInstrumentId, 'newInstrumentId'), given(action, held));
}

const ACTIONS: Record<
  CorporateAction['kind'],
  (draft: Draft, action: CorporateAction, held: Decimal, on: FundDay) => void
> = {
  dividend(draft, { id, instrumentId, amount = ZERO, currency, taxPct = ZERO, payDate }, held, on) {
    const paidIn = currency ?? instrumentOn(on, instrumentId)?.currency;
    if (paidIn === undefined) return;
    const net = booked(percentOf(held.times(amount), HUNDRED.minus(taxPct)), paidIn);
    const debit = until('receivable', payDate, on.day);
    post(draft, { debit, credit: 'income', ...net, ref: id, dueDate: payDate, cause: `corporate-actions ${id}` });
  },
  'spin-off': giveNewInstrument,
  split(draft, action, held) {
    const position = draft.positions.get(action.instrumentId) ?? NO_POSITION;
    const futures = position.futures?.map((lot) => ({ ...lot, quantity: given(action, lot.quantity) }));
    setPosition(draft, action.instrumentId, {
      ...position,
      futures,
      quantity: position.quantity.minus(held).plus(given(action, held)),
    });
  },
  exchange(draft, action, held) {
    const left = (draft.positions.get(action.instrumentId) ?? NO_POSITION).quantity;
    draft.positions.delete(action.instrumentId);
    giveNewInstrument(draft, action, left.isZero() ? held : left);
  },
};

/** The order of one instrument's actions on one ex-date. */
export const ACTION_ORDER = Object.keys(ACTIONS);

export function bookCorporateActions(draft: Draft, on: FundDay): void {
  const entitled = on.market.actionsOn(on.day).flatMap((action) => {
    const position = draft.positions.get(action.instrumentId);
    return position ? [{ action, held: position.quantity }] : [];
  });
  for (const { action, held } of entitled) ACTIONS[action.kind](draft, action, held, on);
}
