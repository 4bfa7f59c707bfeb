/** Art. 6(8): on its ex-date, a corporate action applies to what was held at the close of the day before. */

import { required } from '../basics/collections';
import { type Decimal, HUNDRED, percentOf, RECORD_SCALE, round, ZERO } from '../basics/decimal';
import { booked, type Money } from '../basics/money';
import { type Ratio, scale } from '../basics/ratio';
import { goIntoDefault, leavingAmortisedCost, redeemEarly } from '../instruments/debt/leaving';
import type { AgeingHolding, PositionChange } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import type { Posting } from '../ledger/ledger';
import { type HoldingMovement, traded } from '../ledger/movements';
import { NO_POSITION, type Portfolio, type Position } from '../ledger/portfolio';
import { instrumentOn, type MarketDay, unknownInstrument } from '../market/market';
import { finding } from '../model/findings';
import type { CorporateAction, Instrument } from '../model/records';
import { type Booking, positionBooking, positionIn } from './bookings';

interface ActionDay {
  readonly instrument: Instrument;
  /** The position on the evening before. */
  readonly held: Position;
  /** With the day's earlier actions in it. */
  readonly portfolio: Portfolio;
  readonly marketDay: MarketDay;
}

type ActionRule = (action: CorporateAction, actionDay: ActionDay) => Booking[];

const ratioOfAction = ({ newUnits, oldUnits }: CorporateAction): Ratio => ({
  times: required(newUnits, 'newUnits'),
  over: required(oldUnits, 'oldUnits'),
});

const given = (action: CorporateAction, held: Decimal): Decimal =>
  round(scale(held, ratioOfAction(action)), RECORD_SCALE);

const newInstrumentOf = ({ newInstrumentId }: CorporateAction, { market }: MarketDay): string =>
  market.idOf(required(newInstrumentId, 'newInstrumentId'));

/** An amount in the action's currency, as an item under the action's id. */
function receivableOf(
  { id, currency, payDate }: CorporateAction,
  amount: Decimal,
  instrument: Instrument,
): Omit<Posting, 'credit'> {
  return {
    debit: 'receivable',
    ...booked(amount, currency ?? instrument.currency),
    ref: id,
    dueDate: payDate,
    cause: `corporate-actions ${id}`,
  };
}

const grossOf = (action: CorporateAction, { instrument, held }: ActionDay): Money =>
  receivableOf(action, held.quantity.times(action.amount ?? ZERO), instrument);

/** The cash for each old unit is a receivable, net of tax, until it is paid. Tax that can be claimed back is another. */
function cashOf(action: CorporateAction, credit: 'dividends' | 'investments', actionDay: ActionDay): Posting[] {
  const { id, amount, taxPct = ZERO, reclaimPct = ZERO } = action;
  const { instrument, held } = actionDay;
  if (!amount) return [];
  const part = (pct: Decimal): Omit<Posting, 'credit'> =>
    receivableOf(action, percentOf(held.quantity.times(amount), pct), instrument);
  const net = { ...part(HUNDRED.minus(taxPct)), credit, holding: credit === 'investments' ? instrument.id : undefined };
  return [
    net,
    { ...net, debit: 'withholding-tax', amount: grossOf(action, actionDay).amount.minus(net.amount) },
    { ...part(reclaimPct), credit: 'withholding-tax', ref: `${id}-reclaim`, dueDate: undefined },
  ];
}

const dividend: ActionRule = (action, actionDay) => [{ postings: cashOf(action, 'dividends', actionDay) }];

const capitalReturn: ActionRule = (action, actionDay) => [
  {
    postings: cashOf(action, 'investments', actionDay),
    movements: [
      { kind: 'returned', instrumentId: action.instrumentId, ref: action.id, capital: grossOf(action, actionDay) },
    ],
  },
];

/** Books `position`, into which the action has put `quantity`. With a `fractionPrice` the fraction of that goes for cash. */
function withWholeUnits(
  action: CorporateAction,
  id: string,
  position: Position,
  quantity: Decimal,
  instrument: Instrument,
): Booking {
  const { fractionPrice } = action;
  const fraction = quantity.minus(quantity.trunc());
  if (!fractionPrice || fraction.isZero()) return { positions: [[id, position]] };
  const due = receivableOf(action, fraction.times(fractionPrice), instrument);
  return {
    positions: [[id, { ...position, quantity: position.quantity.minus(fraction), roundedOff: undefined }]],
    postings: [{ ...due, credit: 'investments', holding: id }],
    movements: [traded(id, action.id, fraction.neg(), { ...due, amount: due.amount.neg() })],
  };
}

const resized = ({ id, instrumentId }: CorporateAction, before: Position, after: Position): Booking => ({
  movements: before.quantity.isZero()
    ? []
    : [{ kind: 'converted', instrumentId, ref: id, ratio: { times: after.quantity, over: before.quantity } }],
});

const spinOff: ActionRule = (action, { instrument, held, portfolio, marketDay }) => {
  const { id: ref, instrumentId, costPct = ZERO } = action;
  const into = newInstrumentOf(action, marketDay);
  const position = positionIn(portfolio, into);
  const quantity = given(action, held.quantity);
  return [
    { movements: [{ kind: 'spun-off', instrumentId, ref, into, quantity, costPct }] },
    withWholeUnits(action, into, { ...position, quantity: position.quantity.plus(quantity) }, quantity, instrument),
  ];
};

const bonus: ActionRule = (action, { instrument, held, portfolio }) => {
  const position = positionIn(portfolio, instrument.id);
  const quantity = given(action, held.quantity);
  const after = { ...position, quantity: position.quantity.plus(quantity) };
  return [resized(action, position, after), withWholeUnits(action, instrument.id, after, quantity, instrument)];
};

/** What the rounding of one split leaves out counts in the next, so that a split and its opposite cancel exactly. */
const split: ActionRule = (action, { instrument, held, portfolio }) => {
  const position = positionIn(portfolio, instrument.id);
  const exact = scale(held.quantity.plus(position.roundedOff ?? ZERO), ratioOfAction(action));
  const rounded = round(exact, RECORD_SCALE);
  const after: Position = {
    ...position,
    quantity: position.quantity.minus(held.quantity).plus(rounded),
    roundedOff: exact.eq(rounded) ? undefined : exact.minus(rounded),
    futures: position.futures?.map((lot) => ({ ...lot, quantity: given(action, lot.quantity) })),
  };
  return [resized(action, position, after), withWholeUnits(action, instrument.id, after, rounded, instrument)];
};

const takeoverForCash: ActionRule = (action, actionDay) => {
  const { instrument, held, portfolio, marketDay } = actionDay;
  const { amount, currency } = grossOf(action, actionDay);
  const position = positionIn(portfolio, instrument.id);
  const movements = [
    ...leavingAmortisedCost({ instrument, position: held }, action.id, marketDay),
    traded(instrument.id, action.id, position.quantity.neg(), { amount: amount.neg(), currency }),
  ];
  return [{ positions: [[instrument.id, NO_POSITION]], postings: cashOf(action, 'investments', actionDay), movements }];
};

const exchange: ActionRule = (action, { instrument: old, portfolio, marketDay }) => {
  const { day, market } = marketDay;
  const into = newInstrumentOf(action, marketDay);
  const instrument = instrumentOn(market, into, day);
  if (!instrument) return [{ findings: [unknownInstrument(into, day)] }];
  const position = positionIn(portfolio, into);
  const gone = positionIn(portfolio, old.id);
  const exchanged = {
    instrument: old,
    position: gone,
    ratio: ratioOfAction(action),
    quantity: given(action, gone.quantity),
  };
  const received = kindOf(instrument).receive?.({ instrument, position }, exchanged, marketDay) ?? {
    position: { ...position, quantity: position.quantity.plus(exchanged.quantity) },
  };
  const movements: HoldingMovement[] = [
    ...(received.position.purchases ? [] : leavingAmortisedCost(exchanged, action.id, marketDay)),
    { kind: 'converted', instrumentId: old.id, ref: action.id, ratio: exchanged.ratio, into },
  ];
  return [
    { positions: [[old.id, NO_POSITION]], movements, findings: received.findings },
    withWholeUnits(action, into, received.position, exchanged.quantity, old),
  ];
};

/** Any cash that such an action pays beside its units is a dividend. */
const withDividend =
  (rule: ActionRule): ActionRule =>
  (action, actionDay) => [...dividend(action, actionDay), ...rule(action, actionDay)];

const ofDebt =
  (
    rule: (action: CorporateAction, holding: AgeingHolding, held: Position, marketDay: MarketDay) => PositionChange,
  ): ActionRule =>
  (action, { instrument, held, portfolio, marketDay }) => {
    const { id, kind } = instrument;
    const message = `Corporate action ${action.id} is a ${action.kind}, and the ${kind} ${id} is no debt. Amend or cancel it.`;
    if (!kindOf(instrument).isDebt) return [{ findings: [finding('unbookable', action.id, message)] }];
    const holding = {
      instrument,
      position: positionIn(portfolio, id),
      impairment: undefined,
      ledger: portfolio.ledger,
    };
    return [positionBooking(id, rule(action, holding, held, marketDay))];
  };

const ACTIONS: Record<CorporateAction['kind'], ActionRule> = {
  default: ofDebt(goIntoDefault),
  dividend,
  'capital-return': capitalReturn,
  'spin-off': withDividend(spinOff),
  bonus: withDividend(bonus),
  split: withDividend(split),
  exchange: (action, actionDay) =>
    (action.newInstrumentId === undefined ? takeoverForCash : withDividend(exchange))(action, actionDay),
  redemption: ofDebt(redeemEarly),
};

/** The order of one instrument's actions on one ex-date. */
export const ACTION_ORDER = Object.keys(ACTIONS);

export function bookAction(
  action: CorporateAction,
  eveningBefore: Portfolio,
  portfolio: Portfolio,
  marketDay: MarketDay,
): Booking[] {
  const { instrumentId: id } = action;
  const instrument = instrumentOn(marketDay.market, id, marketDay.day);
  if (!instrument) return [{ findings: [unknownInstrument(id, marketDay.day)] }];
  return ACTIONS[action.kind](action, { instrument, held: positionIn(eveningBefore, id), portfolio, marketDay });
}
