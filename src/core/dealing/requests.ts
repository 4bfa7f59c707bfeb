/** What each order comes to in units, and whether the investor has them. */
import { certain } from '../basics/collections';
import { isPositive, lesser, percentOf, round, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import type { FundDay } from '../day';
import type { Fault } from '../intake/refusals';
import type { PricedClass } from '../pricing';
import type { DueOrder } from './order-book';
import { unitsOf, type Register } from './register';

/** What orders deal at, in the class's currency. */
export interface DealingPrices {
  readonly issue: Decimal;
  readonly redemption: Decimal;
  /** Swung, but with no spread: no money enters or leaves the fund. */
  readonly switch: Decimal;
}

export interface Subscription {
  readonly side: 'in';
  readonly due: DueOrder;
  readonly of: PricedClass;
  readonly gross: Decimal;
  readonly charge: Decimal;
}

/** A redemption, a switch or a transfer. */
export interface Withdrawal {
  readonly side: 'out';
  readonly due: DueOrder;
  readonly of: PricedClass;
  readonly units: Decimal;
  /** The gross, where the order names it. */
  readonly amount: Decimal | undefined;
  readonly deferred: Decimal;
}

export type Request = Subscription | Withdrawal;

export interface Floor {
  readonly classes: ReadonlyMap<string, PricedClass>;
  readonly register: Register;
  /** A day worked out again: what really dealt deals again, as far as the investor then has the units. */
  readonly isReplay: boolean;
  readonly on: FundDay;
}

export function priceFor({ order }: DueOrder, of: PricedClass, prices: DealingPrices): Decimal {
  return { subscribe: prices.issue, redeem: prices.redemption, switch: prices.switch, transfer: of.denominatedPrice }[
    order.kind
  ];
}

/** Units are counted as they stood before the day's subscriptions; those given up or received earlier in the day count. */
export function requestsOf(
  dues: readonly DueOrder[],
  pricesOf: (of: PricedClass) => DealingPrices,
  { classes, register, isReplay, on }: Floor,
): { requests: Request[]; refused: Map<DueOrder, Fault> } {
  const requests: Request[] = [];
  const refused = new Map<DueOrder, Fault>();
  const available = new Map<string, Decimal>();
  const keyOf = (classId: string, investorId: string): string => `${classId.length} ${classId}${investorId}`;
  const heldBy = (classId: string, id: string): Decimal =>
    available.get(keyOf(classId, id)) ?? unitsOf(register(id), classId);

  for (const due of dues) {
    const { order, classId } = due;
    const of = certain(classes.get(classId), 'a priced class');
    const stated = order.amount && money(order.amount, of.currency);
    if (order.kind === 'subscribe') {
      const gross = certain(stated, 'an amount');
      requests.push({
        side: 'in',
        due,
        of,
        gross,
        charge: money(percentOf(gross, of.terms.entryFeePct ?? ZERO), of.currency),
      });
      continue;
    }
    const held = heldBy(classId, order.investorId);
    const amount = due.units ? undefined : stated;
    const asked =
      due.units ??
      order.units ??
      (amount ? round(amount.div(priceFor(due, of, pricesOf(of))), on.terms.unitDecimals, 'up') : held);
    const units = isReplay ? lesser(asked, held) : asked;
    if (units.gt(held) || !isPositive(units)) {
      const message = `It needs ${asked.isZero() ? 'some' : asked.toString()} units of class ${classId}, and the investor held ${held.toString()}.`;
      refused.set(due, { code: 'insufficient-units', message });
      continue;
    }
    available.set(keyOf(classId, order.investorId), held.minus(units));
    if (order.kind === 'transfer') {
      const taker = certain(order.toInvestorId, 'toInvestorId');
      available.set(keyOf(classId, taker), heldBy(classId, taker).plus(units));
    }
    requests.push({ side: 'out', due, of, units, amount: units === asked ? amount : undefined, deferred: ZERO });
  }
  return { requests, refused };
}
