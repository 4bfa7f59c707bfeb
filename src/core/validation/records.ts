/** What makes a record invalid by itself, whatever else is known. Each fault names its field. */
import { HUNDRED, ZERO } from '../basics/decimal';
import { isMinorUnit, majorOf } from '../basics/money';
import { contractKindOf } from '../instruments/contracts/kinds';
import { INSTRUMENT_KINDS } from '../instruments/kinds';
import type { Input, InputKind } from '../model/events';
import { HOLD_CODES, isHoldCode } from '../model/findings';
import type { CashMovement, CorporateAction, Inputs, Instrument, Opening, Order, Rate, Trade } from '../model/records';
import type { Fault } from '../model/refusals';
import { aboveZero, currencyFault, needs, notNegative, percentFault, type Problem } from './fields';
import { faultInTerms } from './terms';

const notBefore = (name: string, day: string | undefined, otherName: string, other: string): Problem =>
  day !== undefined && day < other ? `${name} ${day} is before ${otherName} ${other}` : undefined;

const LOAN = ['amount', 'ratePct', 'maturityDate'] as const;
const FX = ['amount', 'counterAmount'] as const;
const SECURITY = ['instrumentId', 'quantity', 'price'] as const;
const TRADE_NEEDS = {
  buy: SECURITY,
  sell: SECURITY,
  'offer-bid': ['instrumentId', 'amount'],
  exercise: ['instrumentId', 'quantity'],
  lapse: ['instrumentId', 'quantity'],
  deposit: ['amount', 'ratePct'],
  repo: LOAN,
  'reverse-repo': LOAN,
  'fx-spot': FX,
  'fx-forward': [...FX, 'settleDate'],
} as const;

function faultInTrade(trade: Trade): Problem {
  const { kind, tradeDate, settleDate = tradeDate, maturityDate, currency, counterCurrency } = trade;
  const isFx = kind === 'fx-spot' || kind === 'fx-forward';
  const allotsNothing = kind === 'buy' && trade.ref !== undefined && trade.quantity?.isZero();
  return (
    needs(trade, TRADE_NEEDS[kind]) ??
    (allotsNothing ? undefined : aboveZero('quantity', trade.quantity)) ??
    aboveZero('amount', trade.amount) ??
    aboveZero('counterAmount', trade.counterAmount) ??
    notNegative('costs', trade.costs) ??
    notBefore('settleDate', settleDate, 'tradeDate', tradeDate) ??
    (maturityDate !== undefined && maturityDate <= settleDate
      ? `maturityDate must be after ${settleDate}`
      : undefined) ??
    currencyFault('counterCurrency', counterCurrency) ??
    currencyFault('costsCurrency', trade.costsCurrency) ??
    (trade.costsCurrency !== undefined && contractKindOf(trade)?.capitalisesCosts?.(trade)
      ? 'costsCurrency is not for a loan, whose costs are in its own currency'
      : undefined) ??
    (isFx && majorOf(currency ?? '') === majorOf(counterCurrency ?? '')
      ? 'currency and counterCurrency must differ'
      : undefined)
  );
}

function faultInInstrument(instrument: Instrument): Problem {
  const kind = INSTRUMENT_KINDS.get(instrument.kind);
  if (!kind) return `kind is "${instrument.kind}"; it must be one of ${[...INSTRUMENT_KINDS.keys()].join(', ')}`;
  return (
    aboveZero('multiplier', instrument.multiplier) ??
    aboveZero('redemptionPct', instrument.redemptionPct) ??
    notNegative('strike', instrument.strike) ??
    percentFault('ongoingChargesPct', instrument.ongoingChargesPct) ??
    (instrument.exCouponDays < 0 ? 'exCouponDays must not be negative' : undefined) ??
    (instrument.measure === 'amortised-cost' && !kind.isDebt ? 'measure amortised-cost is for debt only' : undefined) ??
    kind.faultIn?.(instrument)
  );
}

function faultInOpening(opening: Opening): Problem {
  const { kind, quantity, since, date } = opening;
  if (since !== undefined && since > date) return `since ${since} is after the opening date`;
  if (kind === 'class') return notNegative('amount', opening.amount) ?? aboveZero('price', opening.price);
  if (kind === 'units') return needs(opening, ['ref', 'quantity']) ?? notNegative('quantity', quantity);
  return needs(opening, kind === 'position' ? ['ref', 'quantity'] : ['amount']);
}

function faultInRate(rate: Rate): Problem {
  const { kind, base, quote, days } = rate;
  return (
    needs(rate, kind === 'spot' ? ['quote'] : kind === 'forward' ? ['quote', 'days'] : ['days']) ??
    currencyFault('base', base) ??
    currencyFault('quote', quote) ??
    (kind !== 'interest' && majorOf(base) === majorOf(quote ?? '') && (isMinorUnit(base) || !rate.rate.eq(1))
      ? 'base and quote must differ'
      : undefined) ??
    (kind === 'spot' ? aboveZero('rate', rate.rate) : undefined) ??
    (days !== undefined && days < (kind === 'forward' ? 1 : 0) ? `days is ${days}; it must be above zero` : undefined)
  );
}

function faultInOrder(order: Order): Problem {
  const { kind, amount, units } = order;
  const required = { subscribe: ['amount'], redeem: [], switch: ['toClassId'], transfer: ['toInvestorId'] } as const;
  return (
    needs(order, required[kind]) ??
    aboveZero('amount', amount) ??
    aboveZero('units', units) ??
    (amount && units ? 'amount and units are both given; an order has one of them' : undefined) ??
    (kind === 'switch' && order.toClassId === order.classId ? 'toClassId is the class that it leaves' : undefined) ??
    (kind === 'transfer' && order.toInvestorId === order.investorId ? 'toInvestorId is the giver' : undefined)
  );
}

function faultInCash(movement: CashMovement): Problem {
  const { kind, amount, account, toAccount } = movement;
  return (
    needs(movement, kind === 'settle' || kind === 'confirm' || kind === 'margin' ? ['ref'] : []) ??
    (kind === 'confirm' ? notNegative('amount', amount) : undefined) ??
    (kind === 'transfer' && account === toAccount
      ? 'account and toAccount must differ; the one left out is the main one'
      : undefined)
  );
}

const NEW_UNITS = ['newUnits', 'oldUnits'] as const;
const ACTION_NEEDS = {
  dividend: ['amount'],
  'capital-return': ['amount'],
  split: NEW_UNITS,
  bonus: NEW_UNITS,
  exchange: [...NEW_UNITS, 'newInstrumentId'],
  'spin-off': [...NEW_UNITS, 'newInstrumentId'],
  redemption: [],
  default: [],
} as const;

function faultInAction(action: CorporateAction): Problem {
  const { kind, amount, newInstrumentId, newUnits, oldUnits, taxPct = ZERO } = action;
  const isForCash = kind === 'exchange' && amount && (newInstrumentId ?? newUnits ?? oldUnits) === undefined;
  const paysCash = kind === 'redemption' || (amount ?? action.fractionPrice) !== undefined;
  return (
    needs(action, isForCash ? [] : ACTION_NEEDS[kind]) ??
    (kind === 'redemption' || kind === 'default'
      ? amount && `amount is not for kind ${kind}`
      : aboveZero('amount', amount)) ??
    aboveZero('newUnits', newUnits) ??
    aboveZero('oldUnits', oldUnits) ??
    percentFault('taxPct', taxPct, HUNDRED) ??
    percentFault('reclaimPct', action.reclaimPct, taxPct) ??
    percentFault('costPct', action.costPct, HUNDRED) ??
    percentFault('pct', action.pct, HUNDRED) ??
    notNegative('price', action.price) ??
    notNegative('fractionPrice', action.fractionPrice) ??
    (paysCash ? notBefore('payDate', action.payDate, 'exDate', action.exDate) : undefined) ??
    (newInstrumentId === action.instrumentId ? 'newInstrumentId is the instrument itself' : undefined)
  );
}

const DECISION_NEEDS = {
  approve: ['ref'],
  impair: ['ref', 'pct'],
  distribute: ['amount'],
  compensate: [],
  split: NEW_UNITS,
  void: [],
} as const;

const RULES: { readonly [K in InputKind]: (record: Inputs[K]) => Problem } = {
  funds: faultInTerms,
  instruments: faultInInstrument,
  openings: faultInOpening,
  trades: faultInTrade,
  rates: faultInRate,
  orders: faultInOrder,
  prices: (price) =>
    needs(price, price.kind === 'override' || price.kind === 'estimate' ? ['reason'] : []) ??
    notNegative('volume', price.volume) ??
    (price.kind === 'index-ratio' ? aboveZero('price', price.price) : undefined) ??
    (price.time === undefined || /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?$/.test(price.time)
      ? undefined
      : `time is "${price.time}"; write it as HH:MM:SS`),
  'fee-accruals': ({ date, untilDate, kind }) =>
    notBefore('untilDate', untilDate, 'date', date) ??
    (kind === 'pay' && untilDate ? 'untilDate is not for a payment' : undefined),
  cash: faultInCash,
  'corporate-actions': faultInAction,
  'past-prices': ({ price }) => aboveZero('price', price),
  decisions: (decision) =>
    needs(decision, DECISION_NEEDS[decision.kind]) ??
    aboveZero('newUnits', decision.newUnits) ??
    aboveZero('oldUnits', decision.oldUnits) ??
    (isMinorUnit(decision.currency ?? '') ? 'currency must not be a minor unit' : undefined) ??
    (decision.kind !== 'approve' || isHoldCode(decision.ref ?? '')
      ? undefined
      : `ref must be a hold's code: ${HOLD_CODES.join(', ')}`) ??
    percentFault('pct', decision.pct, HUNDRED) ??
    aboveZero('amount', decision.amount) ??
    notBefore('payDate', decision.payDate, 'date', decision.date),
  triggers: ({ expectedTrades = 0, expectedOrders = 0 }) =>
    expectedTrades < 0 || expectedOrders < 0 ? 'expectedTrades and expectedOrders must not be negative' : undefined,
};

const person = (name: string): string => name.normalize('NFKC').trim().replaceAll(/\s+/g, ' ').toLowerCase();

function problemIn<K extends InputKind>({ kind, record }: Input<K>): Problem {
  const { version = 1, cancelled, currency } = record as { version?: number; cancelled?: boolean; currency?: string };
  if (version < 1) return `version is ${version}; it starts at 1`;

  return currencyFault('currency', currency) ?? (cancelled ? undefined : RULES[kind](record));
}

export function faultIn(input: Input): Fault | undefined {
  const problem = problemIn(input);
  if (problem !== undefined) return { code: 'invalid', message: `${problem}.` };
  if (input.kind !== 'decisions' || person(input.record.by) !== person(input.record.approvedBy)) return undefined;
  return { code: 'four-eyes', message: `"${input.record.by}" both made and approved it. Someone else must approve.` };
}
