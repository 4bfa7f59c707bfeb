/** FundsXML gives a bond's coupon and its accrued interest, but no day count and no ex-coupon period. */
import type { Cells } from '../../book/writing';
import { addDays, daysBetween, type Day } from '../../core/basics/days';
import { isNegative, isPositive, ZERO, type Decimal } from '../../core/basics/decimal';
import { money } from '../../core/basics/money';
import { scale } from '../../core/basics/ratio';
import { accrualOn, couponOf, periodOn } from '../../core/instruments/debt/coupons';
import { DAY_COUNTS } from '../../core/instruments/debt/day-counts';
import type { Instrument } from '../../core/model/records';

export interface StatedBond {
  readonly terms: Pick<
    Instrument,
    'currency' | 'couponPct' | 'couponsPerYear' | 'issueDate' | 'firstCouponDate' | 'maturityDate'
  >;
  readonly nominal: Decimal;
  readonly accrued: Decimal;
}

export interface FittedBond {
  /** Undefined if no convention gives the stated interest. */
  readonly conventions: Cells | undefined;
  /** A coupon that is ex on the day, and so among the file's receivables. */
  readonly exCoupon?: { readonly amount: Decimal; readonly dueDate: Day };
  /** A coupon of the day itself, which is in the file's cash and will be booked again. */
  readonly paidCoupon: Decimal;
}

/** Takes the first day count that gives the stated interest. Negative interest means that the coupon is ex. */
export function fitBond({ terms, nominal, accrued }: StatedBond, day: Day): FittedBond {
  const plain: Instrument = {
    id: '',
    kind: 'bond',
    measure: 'fair-value',
    dayCount: 'ACT/ACT-ICMA',
    exCouponDays: 0,
    ...terms,
  };
  const period = periodOn(plain, day);
  // One day more than is left, so that it was already ex at the opening.
  const exCouponDays = period && isNegative(accrued) && isPositive(nominal) ? daysBetween(day, period.end) + 1 : 0;
  const candidates = (Object.keys(DAY_COUNTS) as Instrument['dayCount'][]).map((dayCount) => ({
    ...plain,
    dayCount,
    exCouponDays,
  }));
  const inMoney = (ratio: Parameters<typeof scale>[1]): Decimal => money(scale(nominal, ratio), terms.currency);
  const fitting = candidates.find((bond) => inMoney(accrualOn(bond, day)).minus(accrued).abs().lte('0.01'));
  const bond = fitting ?? plain;
  const last = periodOn(bond, addDays(day, -1));
  return {
    conventions: fitting && { dayCount: fitting.dayCount, exCouponDays: exCouponDays || undefined },
    exCoupon:
      fitting && period && exCouponDays > 0
        ? { amount: inMoney(couponOf(bond, period)), dueDate: period.end }
        : undefined,
    paidCoupon: last?.end === day ? inMoney(couponOf(bond, last)) : ZERO,
  };
}
