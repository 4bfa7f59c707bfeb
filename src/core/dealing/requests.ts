/** What each order comes to in units, and whether the investor has them. */
import { required } from '../basics/collections';
import { isPositive, lesser, percentOf, round, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import type { DueOrder } from '../ledger/open-orders';
import { unitsOf, type Register } from '../ledger/register';
import type { DayRates } from '../market/rates';
import type { FundDay } from '../model/fund';
import type { Fault } from '../model/refusals';
import type { PricedClass } from '../pricing/prices';

/** What the day's orders deal against. */
export interface DealingDay {
  readonly fundDay: FundDay;
  readonly classes: ReadonlyMap<string, PricedClass>;
  readonly rates: DayRates;
  readonly register: Register;
}

/** What orders deal at, in the class's currency. */
export interface DealingPrices {
  readonly issue: Decimal;
  readonly redemption: Decimal;
  /** Swung, but with no spread: no money enters or leaves the fund. */
  readonly switch: Decimal;
}

export type PricesOfClass = (priced: PricedClass) => DealingPrices;

export interface Subscription {
  readonly side: 'in';
  readonly due: DueOrder;
  readonly priced: PricedClass;
  readonly gross: Decimal;
  readonly charge: Decimal;
}

/** A redemption, a switch or a transfer. */
export interface Withdrawal {
  readonly side: 'out';
  readonly due: DueOrder;
  readonly priced: PricedClass;
  readonly units: Decimal;
  /** The gross, where the order names it. */
  readonly amount: Decimal | undefined;
  readonly deferred: Decimal;
}

export type DealRequest = Subscription | Withdrawal;

export interface Requests {
  readonly requests: readonly DealRequest[];
  readonly refused: ReadonlyMap<DueOrder, Fault>;
}

export function priceFor({ order }: DueOrder, priced: PricedClass, prices: DealingPrices): Decimal {
  return {
    subscribe: prices.issue,
    redeem: prices.redemption,
    switch: prices.switch,
    transfer: priced.denominatedPrice,
  }[order.kind];
}

export const share = (amount: Decimal, pct: Decimal, currency: string): Decimal =>
  pct.isZero() ? ZERO : money(percentOf(amount, pct), currency);

function subscriptionOf(due: DueOrder, priced: PricedClass): Subscription {
  const gross = money(required(due.order.amount, 'an amount'), priced.currency);
  const charge = share(gross, priced.terms.entryFeePct ?? ZERO, priced.currency);
  return { side: 'in', due, priced, gross, charge };
}

/** Units are counted as they stood before the day's subscriptions; those given up or received earlier in the day count. */
export function requestsOf(
  dues: readonly DueOrder[],
  pricesOf: PricesOfClass,
  { classes, register, fundDay }: DealingDay,
): Requests {
  const requests: DealRequest[] = [];
  const refused = new Map<DueOrder, Fault>();
  const available = new Map<string, Decimal>();
  const keyOf = (classId: string, investorId: string): string => `${classId.length} ${classId}${investorId}`;
  const heldBy = (classId: string, id: string): Decimal =>
    available.get(keyOf(classId, id)) ?? unitsOf(register(id), classId);

  for (const due of dues) {
    const { order, classId } = due;
    const priced = required(classes.get(classId), 'a priced class');
    if (order.kind === 'subscribe') {
      requests.push(subscriptionOf(due, priced));
      continue;
    }
    const held = heldBy(classId, order.investorId);
    const amount = due.units ? undefined : order.amount && money(order.amount, priced.currency);
    const asked =
      due.units ??
      order.units ??
      (amount ? round(amount.div(priceFor(due, priced, pricesOf(priced))), fundDay.terms.unitDecimals, 'up') : held);
    const units = due.hasDealt ? lesser(asked, held) : asked;
    if (units.gt(held) || !isPositive(units)) {
      const message = `It needs ${asked.isZero() ? 'some' : asked.toString()} units of class ${classId}, and the investor held ${held.toString()}.`;
      refused.set(due, { code: 'insufficient-units', message });
      continue;
    }
    available.set(keyOf(classId, order.investorId), held.minus(units));
    if (order.kind === 'transfer') {
      const taker = required(order.toInvestorId, 'toInvestorId');
      available.set(keyOf(classId, taker), heldBy(classId, taker).plus(units));
    }
    requests.push({ side: 'out', due, priced, units, amount: units === asked ? amount : undefined, deferred: ZERO });
  }
  return { requests, refused };
}
