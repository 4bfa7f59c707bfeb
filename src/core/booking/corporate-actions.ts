/** Art. 6(8): on its ex-date, a corporate action applies to what was held at the close of the day before. */
import { required } from '../basics/collections';
import { HUNDRED, percentOf, RECORD_SCALE, round, ZERO, type Decimal } from '../basics/decimal';
import { booked } from '../basics/money';
import { until } from '../ledger/ledger';
import { NO_POSITION, type Portfolio } from '../ledger/portfolio';
import { instrumentOn, unknownInstrument, type MarketDay } from '../market/market';
import type { CorporateAction } from '../model/records';
import { positionIn, type Booking } from './bookings';

type ActionRule = (action: CorporateAction, held: Decimal, portfolio: Portfolio, marketDay: MarketDay) => Booking[];

const given = ({ newUnits, oldUnits }: CorporateAction, held: Decimal): Decimal =>
  round(held.times(required(newUnits, 'newUnits')).div(required(oldUnits, 'oldUnits')), RECORD_SCALE);

function giveNewInstrument(action: CorporateAction, held: Decimal, portfolio: Portfolio): Booking[] {
  const id = required(action.newInstrumentId, 'newInstrumentId');
  const position = positionIn(portfolio, id);
  return [{ positions: [[id, { ...position, quantity: position.quantity.plus(given(action, held)) }]] }];
}

const ACTIONS: Record<CorporateAction['kind'], ActionRule> = {
  dividend({ id, instrumentId, amount = ZERO, currency, taxPct = ZERO, payDate }, held, _, { day, market }) {
    const paidIn = currency ?? instrumentOn(market, instrumentId, day)?.currency;
    if (paidIn === undefined) return [{ findings: [unknownInstrument(instrumentId, day)] }];
    const net = booked(percentOf(held.times(amount), HUNDRED.minus(taxPct)), paidIn);
    const debit = until('receivable', payDate, day);
    return [
      { postings: [{ debit, credit: 'income', ...net, ref: id, dueDate: payDate, cause: `corporate-actions ${id}` }] },
    ];
  },
  'spin-off': giveNewInstrument,
  split(action, held, portfolio) {
    const position = positionIn(portfolio, action.instrumentId);
    const futures = position.futures?.map((lot) => ({ ...lot, quantity: given(action, lot.quantity) }));
    const quantity = position.quantity.minus(held).plus(given(action, held));
    return [{ positions: [[action.instrumentId, { ...position, futures, quantity }]] }];
  },
  exchange(action, held, portfolio) {
    const left = positionIn(portfolio, action.instrumentId).quantity;
    return [
      { positions: [[action.instrumentId, NO_POSITION]] },
      ...giveNewInstrument(action, left.isZero() ? held : left, portfolio),
    ];
  },
};

/** The order of one instrument's actions on one ex-date. */
export const ACTION_ORDER = Object.keys(ACTIONS);

export const bookAction = (
  action: CorporateAction,
  eveningBefore: Portfolio,
  portfolio: Portfolio,
  marketDay: MarketDay,
): Booking[] =>
  ACTIONS[action.kind](action, positionIn(eveningBefore, action.instrumentId).quantity, portfolio, marketDay);
