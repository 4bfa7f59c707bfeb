/** Art. 12/13: debt at amortised cost, purchase by purchase. */
import { getOrCreate, required } from '../../basics/collections';
import { addDays, later, type Day } from '../../basics/days';
import { HUNDRED, HUNDREDTH, isPositive, lesser, ONE, sum, ZERO, type Decimal } from '../../basics/decimal';
import { unitOf } from '../../basics/money';
import { multiply, scale } from '../../basics/ratio';
import type { Purchase, Unsettled } from '../../ledger/portfolio';
import { finding, withFindings, type WithFindings } from '../../model/findings';
import type { Rulebook } from '../../model/rulebooks';
import type { Bond } from './bond';
import { couponOf, periodOn } from './coupons';
import { dailyFactor, discount, Discounter, presentValue, type CashFlow, type Worked } from './effective-rate';

export const mayBeAtCost = (bond: Bond, boughtOn: Day, { fairValueFrom }: Rulebook): boolean =>
  bond.measure === 'amortised-cost' && (fairValueFrom === undefined || boughtOn < fairValueFrom);

export const redemptionOf = (bond: Bond, nominal: Decimal): Decimal =>
  multiply(nominal, unitOf(bond.currency))
    .times(bond.redemptionPct ?? HUNDRED)
    .times(HUNDREDTH);

/** The coupons of `nominal` that go ex after the day. */
function couponsAfter(bond: Bond, nominal: Decimal, day: Day): (CashFlow & { exDate: Day })[] {
  const face = multiply(nominal, unitOf(bond.currency));
  const flows = [];
  for (let period = periodOn(bond, later(day, bond.issueDate ?? day)); period; period = periodOn(bond, period.end)) {
    if (period.exDate > day)
      flows.push({ date: period.end, exDate: period.exDate, amount: scale(face, couponOf(bond, period)) });
  }
  return flows;
}

function flowsAfter(bond: Bond, nominal: Decimal, day: Day): CashFlow[] {
  const date = required(bond.maturityDate, 'a maturity date');
  return [...couponsAfter(bond, nominal, day), { date: later(date, day), amount: redemptionOf(bond, nominal) }];
}

export function purchaseOf(
  bond: Bond,
  bought: Omit<Purchase, 'dailyFactor' | 'nominalBought'>,
): WithFindings<Purchase> {
  const { nominal, from, cost } = bought;
  const factor = isPositive(cost) ? dailyFactor(flowsAfter(bond, nominal, from), from, cost) : undefined;
  const purchase = { nominalBought: nominal, dailyFactor: factor ?? ONE, ...bought };
  if (factor) return withFindings(purchase);
  const message = `${bond.id} has no effective rate at a cost of ${cost.toString()} on ${from}. Check the price and the maturity date.`;
  return withFindings(purchase, [finding('unbookable', bond.id, message)]);
}

/** Sells the oldest first. The purchases that it does not reach stay the same objects. */
export function afterSale(purchases: readonly Purchase[], nominalSold: Decimal): Purchase[] {
  let left = nominalSold;
  return purchases.flatMap((purchase) => {
    if (left.isZero()) return purchase;
    const sold = lesser(left, purchase.nominal);
    left = left.minus(sold);
    return sold.eq(purchase.nominal) ? [] : [{ ...purchase, nominal: purchase.nominal.minus(sold) }];
  });
}

/** A holding of more purchases has each one's flows combined, which keeps its line short and its day quick. */
const MOST_PURCHASES_IN_FULL = 20;

/** Each takes some 2 kB. Past so many they are all made afresh. */
const MOST_DISCOUNTERS = 10_000;

const noDiscounters = (): { count: number; byBond: WeakMap<Bond, Map<string, Map<string, Discounter>>> } => ({
  count: 0,
  byBond: new WeakMap(),
});
let known = noDiscounters();

/** A purchase's flows stay the same until the next coupon goes ex, which changes their dates. */
function discountingCombined(bond: Bond, day: Day): (purchase: Purchase) => Worked {
  if (known.count > MOST_DISCOUNTERS) known = noDiscounters();
  const dates = flowsAfter(bond, ONE, day).map(({ date }) => date);
  const byDates = getOrCreate(known.byBond, bond, () => new Map<string, Map<string, Discounter>>());
  const byPurchase = getOrCreate(byDates, dates.join(), () => new Map<string, Discounter>());
  return ({ nominal, dailyFactor: factor }) =>
    getOrCreate(byPurchase, `${nominal.toString()} ${factor.toString()}`, () => {
      known.count++;
      return new Discounter(flowsAfter(bond, nominal, day), factor);
    }).on(day);
}

function costOf(bond: Bond, purchase: Purchase, day: Day, combined?: (purchase: Purchase) => Worked): Worked {
  const { nominal, nominalBought, cost, from } = purchase;
  if (day > from) return combined?.(purchase) ?? discount(flowsAfter(bond, nominal, day), day, purchase.dailyFactor);
  const value = cost.times(nominal).div(nominalBought);
  return { value, workings: `${cost.toString()} * ${nominal.toString()} / ${nominalBought.toString()}` };
}

export const carryingAmount = (bond: Bond, purchase: Purchase, day: Day): Decimal => costOf(bond, purchase, day).value;

/** Art. 7(4) of 2015: from the day on, these purchases are discounted at one new yield. */
export function atNewYield(bill: Bond, purchases: readonly Purchase[], factor: Decimal, day: Day): Purchase[] {
  const [first] = purchases;
  if (!first) return [];
  const nominal = sum(purchases, (purchase) => purchase.nominal);
  const from = addDays(day, -1);
  const cost = presentValue(flowsAfter(bill, nominal, from), from, factor);
  return [{ boughtOn: first.boughtOn, nominal, nominalBought: nominal, cost, from, dailyFactor: factor }];
}

/** The fund keeps a coupon that goes ex before its sale has settled, and the buyer does not pay for it. */
function couponsKept(bond: Bond, { nominal, settleDate }: Unsettled, day: Day): Worked[] {
  if (nominal.gt(ZERO)) return [];
  const kept = couponsAfter(bond, nominal.neg(), day).filter(({ exDate }) => exDate <= settleDate);
  return kept.map(({ amount }) => ({ value: amount, workings: amount.toString() }));
}

export function amortisedCost(
  bond: Bond,
  purchases: readonly Purchase[],
  unsettled: readonly Unsettled[],
  day: Day,
): Worked {
  const combined = purchases.length > MOST_PURCHASES_IN_FULL ? discountingCombined(bond, day) : undefined;
  const parts = [
    ...purchases.map((purchase) => costOf(bond, purchase, day, combined)),
    ...unsettled.flatMap((trade) => couponsKept(bond, trade, day)),
  ];
  return {
    value: sum(parts, ({ value }) => value),
    workings: parts.map(({ workings }) => workings).join(' + ') || '0',
  };
}
