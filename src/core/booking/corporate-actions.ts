/** Art. 6(8): on its ex-date, a corporate action applies to what was held at the close of the day before. */
import { required } from '../basics/collections';
import { HUNDRED, percentOf, RECORD_SCALE, round, ZERO, type Decimal } from '../basics/decimal';
import { booked } from '../basics/money';
import { scale, type Ratio } from '../basics/ratio';
import { kindOf } from '../instruments/kinds';
import { until } from '../ledger/ledger';
import { NO_POSITION, type Portfolio, type Position } from '../ledger/portfolio';
import { instrumentOn, unknownInstrument, type Market, type MarketDay } from '../market/market';
import type { CorporateAction } from '../model/records';
import { positionBooking, positionIn, type Booking } from './bookings';

type ActionRule = (action: CorporateAction, held: Decimal, portfolio: Portfolio, marketDay: MarketDay) => Booking[];

const ratioOfAction = ({ newUnits, oldUnits }: CorporateAction): Ratio => ({
  times: required(newUnits, 'newUnits'),
  over: required(oldUnits, 'oldUnits'),
});

const given = (action: CorporateAction, held: Decimal): Decimal =>
  round(scale(held, ratioOfAction(action)), RECORD_SCALE);

/** The cash for each old unit is a receivable, net of tax, until it is paid. */
const payCash: ActionRule = (action, held, _, { day, market }) => {
  const { id, instrumentId, amount, currency, taxPct = ZERO, payDate } = action;
  if (!amount) return [];
  const paidIn = currency ?? instrumentOn(market, instrumentId, day)?.currency;
  if (paidIn === undefined) return [{ findings: [unknownInstrument(instrumentId, day)] }];
  const net = booked(percentOf(held.times(amount), HUNDRED.minus(taxPct)), paidIn);
  const debit = until('receivable', payDate, day);
  return [
    { postings: [{ debit, credit: 'income', ...net, ref: id, dueDate: payDate, cause: `corporate-actions ${id}` }] },
  ];
};

const newInstrumentOf = ({ newInstrumentId }: CorporateAction, market: Market): string =>
  market.idOf(required(newInstrumentId, 'newInstrumentId'));

const spinOff: ActionRule = (action, held, portfolio, { market }) => {
  const id = newInstrumentOf(action, market);
  const position = positionIn(portfolio, id);
  return [{ positions: [[id, { ...position, quantity: position.quantity.plus(given(action, held)) }]] }];
};

/** What the rounding of one split leaves out counts in the next, so that a split and its opposite cancel exactly. */
const split: ActionRule = (action, held, portfolio) => {
  const position = positionIn(portfolio, action.instrumentId);
  const ratio = ratioOfAction(action);
  const exact = scale(held.plus(position.roundedOff ?? ZERO), ratio);
  const rounded = round(exact, RECORD_SCALE);
  const after: Position = {
    ...position,
    quantity: position.quantity.minus(held).plus(rounded),
    roundedOff: exact.eq(rounded) ? undefined : exact.minus(rounded),
    futures: position.futures?.map((lot) => ({ ...lot, quantity: given(action, lot.quantity) })),
  };
  return [{ positions: [[action.instrumentId, after]] }];
};

const exchange: ActionRule = (action, _, portfolio, marketDay) => {
  const { day, market } = marketDay;
  const id = newInstrumentOf(action, market);
  const old = instrumentOn(market, action.instrumentId, day);
  const instrument = instrumentOn(market, id, day);
  if (!old || !instrument) return [{ findings: [unknownInstrument(old ? id : action.instrumentId, day)] }];
  const position = positionIn(portfolio, id);
  const gone = positionIn(portfolio, old.id);
  const exchanged = {
    instrument: old,
    position: gone,
    ratio: ratioOfAction(action),
    quantity: given(action, gone.quantity),
  };
  const received = kindOf(instrument).receive?.({ instrument, position }, exchanged, marketDay);
  return [
    { positions: [[old.id, NO_POSITION]] },
    positionBooking(
      id,
      received ?? { position: { ...position, quantity: position.quantity.plus(exchanged.quantity) } },
    ),
  ];
};

/** What each kind does beside paying its cash. */
const ACTIONS: Record<CorporateAction['kind'], ActionRule> = {
  dividend: () => [],
  'spin-off': spinOff,
  split,
  exchange,
};

/** The order of one instrument's actions on one ex-date. */
export const ACTION_ORDER = Object.keys(ACTIONS);

export function bookAction(
  action: CorporateAction,
  eveningBefore: Portfolio,
  portfolio: Portfolio,
  marketDay: MarketDay,
): Booking[] {
  const held = positionIn(eveningBefore, action.instrumentId).quantity;
  return [payCash, ACTIONS[action.kind]].flatMap((rule) => rule(action, held, portfolio, marketDay));
}
