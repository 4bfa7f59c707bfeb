/** What each order comes to in units, and whether the investor has them. */
import { required } from '../basics/collections';
import { isPositive, lesser, percentOf, round, ZERO, type Decimal } from '../basics/decimal';
import { type List, mapped } from '../basics/lists';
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
  readonly gross: Decimal;
  readonly charge: Decimal;
}

/** A redemption, a switch or a transfer. */
export interface Withdrawal {
  readonly side: 'out';
  readonly due: DueOrder;
  readonly units: Decimal;
  /** The gross, where the order names it. */
  readonly amount: Decimal | undefined;
  readonly deferred: Decimal;
}

export type DealRequest = Subscription | Withdrawal;

export interface Requests {
  readonly requests: List<DealRequest>;
  /** By the order's id. */
  readonly refused: ReadonlyMap<string, Fault>;
}

export const classOf = ({ classId }: DueOrder, { classes }: DealingDay): PricedClass =>
  required(classes.get(classId), 'a priced class');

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
  return { side: 'in', due, gross, charge };
}

/** Units are counted as they stood before the day's subscriptions; those given up or received earlier in the day count. */
export function requestsOf(dues: List<DueOrder>, pricesOf: PricesOfClass, dealingDay: DealingDay): Requests {
  const { register, fundDay } = dealingDay;
  const refused = new Map<string, Fault>();
  const available = new Map<string, Decimal>();
  const keyOf = (classId: string, investorId: string): string => `${classId.length} ${classId}${investorId}`;
  const heldBy = (classId: string, id: string): Decimal =>
    available.get(keyOf(classId, id)) ?? unitsOf(register(id), classId);

  const requests = mapped(dues, (due): DealRequest | undefined => {
    const { order, classId } = due;
    const priced = classOf(due, dealingDay);
    if (order.kind === 'subscribe') return subscriptionOf(due, priced);
    const held = heldBy(classId, order.investorId);
    const amount = due.units ? undefined : order.amount && money(order.amount, priced.currency);
    const asked =
      due.units ??
      order.units ??
      (amount ? round(amount.div(priceFor(due, priced, pricesOf(priced))), fundDay.terms.unitDecimals, 'up') : held);
    const units = due.hasDealt ? lesser(asked, held) : asked;
    if (units.gt(held) || !isPositive(units)) {
      const message = `It needs ${asked.isZero() ? 'some' : asked.toString()} units of class ${classId}, and the investor held ${held.toString()}.`;
      refused.set(order.id, { code: 'insufficient-units', message });
      return undefined;
    }
    available.set(keyOf(classId, order.investorId), held.minus(units));
    if (order.kind === 'transfer') {
      const taker = required(order.toInvestorId, 'toInvestorId');
      available.set(keyOf(classId, taker), heldBy(classId, taker).plus(units));
    }
    return { side: 'out', due, units, amount: units === asked ? amount : undefined, deferred: ZERO };
  });
  return { requests, refused };
}
