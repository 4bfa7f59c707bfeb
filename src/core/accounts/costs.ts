/** What the securities at fair value cost, and the gains that are realised when they leave. */

import { type Decimal, greater, HUNDRED, lesser, RECORD_SCALE, round, ZERO } from '../basics/decimal';
import { majorOf, type Money, money } from '../basics/money';
import { type Ratio, scale, UNITY } from '../basics/ratio';
import type { BookedDate } from '../booking/bookings';
import type { HoldingMovement, Traded } from '../ledger/movements';
import { instrumentOn, type MarketDay, movedTo } from '../market/market';
import type { RealisedGain } from '../model/records';
import { type Converter, converterOn } from '../valuation/as-known';
import { type Amounts, minusAmounts, negated, NO_AMOUNTS, plusAmounts } from './balances';

/** Its `amount` is its cost in the instrument's currency. All three figures are negative when short. */
export interface CostLot extends Amounts {
  readonly quantity: Decimal;
}

/** Oldest first. At average cost there is one lot. */
export interface HoldingCost {
  readonly currency: string;
  readonly lots: readonly CostLot[];
}

export type Costs = ReadonlyMap<string, HoldingCost>;

/** In the fund's currency, but for `local`: the gain in the instrument's. */
export interface Gain extends Pick<
  RealisedGain,
  'instrumentId' | 'ref' | 'quantity' | 'proceeds' | 'cost' | 'priceGain'
> {
  readonly local: Money;
}

export interface CostsAfter {
  readonly costs: Costs;
  readonly gains: readonly Gain[];
  /** The cost that has gone from one holding to another, which no posting shows. */
  readonly carried: readonly (Money & { readonly holding: string })[];
}

/** One date's work on the copy that `costsAfter` makes for itself. */
interface Costing {
  /* eslint-disable no-restricted-syntax -- nothing outside this file sees them change */
  readonly costs: Map<string, HoldingCost>;
  readonly gains: Gain[];
  readonly carried: CostsAfter['carried'][number][];
  /* eslint-enable no-restricted-syntax */
  readonly convert: Converter;
  readonly marketDay: MarketDay;
}

const NO_LOT: CostLot = { quantity: ZERO, ...NO_AMOUNTS };

function plusLot(a: CostLot, b: CostLot): CostLot {
  const { amount, fundAmount } = plusAmounts(a, b);
  return { quantity: a.quantity.plus(b.quantity), amount, fundAmount };
}

export const totalCost = (lots: readonly CostLot[]): CostLot => (lots.length === 0 ? NO_LOT : lots.reduce(plusLot));

/** A holding's lots, in its instrument's currency of the day. */
function costOf(id: string, { costs, convert, marketDay: { market, day, terms } }: Costing): HoldingCost {
  const known = costs.get(id);
  const currency = majorOf(instrumentOn(market, id, day)?.currency ?? known?.currency ?? terms.currency);
  return known ? inCurrency(known, currency, convert) : { currency, lots: [] };
}

export const inCurrency = (cost: HoldingCost, currency: string, convert: Converter): HoldingCost =>
  cost.currency === currency
    ? cost
    : { currency, lots: cost.lots.map((lot) => ({ ...lot, amount: convert(lot.amount, cost.currency, currency) })) };

function setLots(id: string, currency: string, lots: readonly CostLot[], { costs, marketDay }: Costing): void {
  const isAverage = lots.length > 1 && marketDay.terms.costMethod !== 'fifo';
  if (lots.length === 0) costs.delete(id);
  else costs.set(id, { currency, lots: isAverage ? [totalCost(lots)] : lots });
}

function shareOf(amounts: Amounts, share: Ratio, currency: string, { marketDay }: Costing): Amounts {
  const amount = money(scale(amounts.amount, share), currency);
  const isSame = currency === marketDay.terms.currency && amounts.amount.eq(amounts.fundAmount);
  return { amount, fundAmount: isSame ? amount : money(scale(amounts.fundAmount, share), marketDay.terms.currency) };
}

function less(lot: CostLot, quantity: Decimal, amounts: Amounts): CostLot {
  const { amount, fundAmount } = minusAmounts(lot, amounts);
  return { quantity: lot.quantity.minus(quantity), amount, fundAmount };
}

/** Takes up to `quantity` out of the lots that have its sign, oldest first. */
function takeOut(
  { currency, lots }: HoldingCost,
  quantity: Decimal,
  costing: Costing,
): { taken: CostLot; left: CostLot[] } {
  const taken: CostLot[] = [];
  const left: CostLot[] = [];
  let wanted = quantity;
  for (const lot of lots) {
    if (wanted.isZero() || lot.quantity.isNegative() !== wanted.isNegative()) left.push(lot);
    else if (lot.quantity.abs().lte(wanted.abs())) {
      taken.push(lot);
      wanted = wanted.minus(lot.quantity);
    } else {
      const part = shareOf(lot, { times: wanted, over: lot.quantity }, currency, costing);
      taken.push({ quantity: wanted, amount: part.amount, fundAmount: part.fundAmount });
      left.push(less(lot, wanted, part));
      wanted = ZERO;
    }
  }
  return { taken: totalCost(taken), left };
}

function realise(
  { instrumentId, ref }: HoldingMovement,
  currency: string,
  proceeds: Amounts,
  cost: CostLot,
  { gains, convert }: Costing,
): void {
  const local = { amount: proceeds.amount.minus(cost.amount), currency };
  const priceGain = convert(local.amount, currency);
  gains.push({
    instrumentId,
    ref,
    quantity: cost.quantity,
    proceeds: proceeds.fundAmount,
    cost: cost.fundAmount,
    priceGain,
    local,
  });
}

const amountsOf = ({ amount, currency }: Money, into: string, { convert }: Costing): Amounts => ({
  amount: convert(amount, currency, into),
  fundAmount: convert(amount, currency),
});

/** The cost of the option that is exercised, which adds to a purchase or comes off the proceeds. */
function costOfOption({ option, instrumentId }: Traded, into: string, costing: Costing): Amounts {
  if (!option) return NO_AMOUNTS;
  const cost = costOf(option.instrumentId, costing);
  const { taken, left } = takeOut(cost, option.quantity, costing);
  setLots(option.instrumentId, cost.currency, left, costing);
  const amount = costing.convert(taken.amount, cost.currency, into);
  costing.carried.push({ holding: instrumentId, amount, currency: into });
  return { amount, fundAmount: taken.fundAmount };
}

/** It first closes what is held the other way round. */
function trade(movement: Traded, costing: Costing): void {
  const { instrumentId, quantity } = movement;
  if (quantity.isZero()) return;
  const cost = costOf(instrumentId, costing);
  const { currency } = cost;
  const stated = amountsOf(movement.paid, currency, costing);
  const paid = movement.option ? plusAmounts(stated, costOfOption(movement, currency, costing)) : stated;
  const dealt = { quantity, amount: paid.amount, fundAmount: paid.fundAmount };
  const { taken, left } = takeOut(cost, quantity.neg(), costing);
  if (taken.quantity.isZero()) {
    setLots(instrumentId, currency, [...left, dealt], costing);
    return;
  }
  const closed = taken.quantity.neg();
  const opensNothing = closed.eq(quantity);
  const closing = shareOf(paid, opensNothing ? UNITY : { times: closed, over: quantity }, currency, costing);
  realise(movement, currency, negated(closing), taken, costing);
  setLots(instrumentId, currency, opensNothing ? left : [...left, less(dealt, closed, closing)], costing);
}

/** The same lots with another quantity in all. The last takes what rounding leaves. */
export function resizedLots(lots: readonly CostLot[], quantity: Decimal): CostLot[] {
  const before = totalCost(lots).quantity;
  let left = quantity;
  return lots.map((lot, index) => {
    const own =
      index === lots.length - 1 || before.isZero()
        ? left
        : round(lot.quantity.times(quantity).div(before), RECORD_SCALE);
    left = left.minus(own);
    return { ...lot, quantity: own };
  });
}

function carry(from: string, into: string, cost: HoldingCost, costing: Costing): void {
  const { currency, lots } = costOf(into, costing);
  const arriving = inCurrency(cost, currency, costing.convert).lots;
  setLots(into, currency, [...lots, ...arriving.filter(({ quantity }) => !quantity.isZero())], costing);
  costing.carried.push(
    { holding: from, amount: totalCost(cost.lots).amount.neg(), currency: cost.currency },
    { holding: into, amount: totalCost(arriving).amount, currency },
  );
}

/** Lowers each cost as far as zero, lot by lot. The rest is a gain. */
function returnCapital(movement: Extract<HoldingMovement, { kind: 'returned' }>, costing: Costing): void {
  const { currency, lots } = costOf(movement.instrumentId, costing);
  const returned = amountsOf(movement.capital, currency, costing);
  let rest = { quantity: totalCost(lots).quantity, ...returned };
  const lowered = lots.map((lot) => {
    const part = shareOf(rest, { times: lot.quantity, over: rest.quantity }, currency, costing);
    rest = less(rest, lot.quantity, part);
    const { amount, fundAmount } = minusAmounts(lot, part);
    const asFarAsZero = lot.quantity.isNegative() ? lesser : greater;
    return { quantity: lot.quantity, amount: asFarAsZero(amount, ZERO), fundAmount: asFarAsZero(fundAmount, ZERO) };
  });
  setLots(movement.instrumentId, currency, lowered, costing);
  const cost = less(totalCost(lots), totalCost(lots).quantity, totalCost(lowered));
  if (!cost.amount.eq(returned.amount) || !cost.fundAmount.eq(returned.fundAmount))
    realise(movement, currency, returned, cost, costing);
}

function applyMovement(movement: HoldingMovement, costing: Costing): void {
  const { instrumentId: id } = movement;
  if (movement.kind === 'traded') trade(movement, costing);
  else if (movement.kind === 'returned') returnCapital(movement, costing);
  else if (movement.kind === 'closed') {
    const { quantity, proceeds, cost } = movement;
    const { currency } = proceeds;
    realise(
      movement,
      currency,
      amountsOf(proceeds, currency, costing),
      { quantity, ...amountsOf({ amount: cost, currency }, currency, costing) },
      costing,
    );
  } else if (movement.kind === 'converted') {
    const { currency, lots } = costOf(id, costing);
    const resized = resizedLots(lots, round(scale(totalCost(lots).quantity, movement.ratio), RECORD_SCALE));
    setLots(id, currency, movement.into === undefined ? resized : [], costing);
    if (movement.into !== undefined) carry(id, movement.into, { currency, lots: resized }, costing);
  } else {
    const { currency, lots } = costOf(id, costing);
    const parts = lots.map((lot) => ({
      quantity: lot.quantity,
      ...shareOf(lot, { times: movement.costPct, over: HUNDRED }, currency, costing),
    }));
    setLots(
      id,
      currency,
      lots.map((lot, index) => less(lot, ZERO, parts[index] ?? NO_AMOUNTS)),
      costing,
    );
    carry(id, movement.into, { currency, lots: resizedLots(parts, movement.quantity) }, costing);
  }
}

/** The costs after some dates, each at its own rates. A date with no rate takes that of `laterDays`. */
export function costsAfter(
  before: Costs,
  dates: readonly BookedDate[],
  ...laterDays: readonly [MarketDay, ...MarketDay[]]
): CostsAfter {
  const work = { costs: new Map(before), gains: [], carried: [] };
  for (const { date, movements } of dates) {
    const marketDay = movedTo(laterDays[0], date);
    const costing = { ...work, marketDay, convert: converterOn(marketDay, ...laterDays) };
    for (const movement of movements) applyMovement(movement, costing);
  }
  return work;
}
