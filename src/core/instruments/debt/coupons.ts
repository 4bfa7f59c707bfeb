/** A bond's coupon periods, and the interest of each. */
import { getOrCreate, required } from '../../basics/collections';
import { addDays, addMonths, earlier, isMonthEnd, later, monthOf, yearOf, type Day } from '../../basics/days';
import { Decimal, ZERO } from '../../basics/decimal';
import { whole, type Ratio } from '../../basics/ratio';
import type { Instrument } from '../../model/records';
import { DAY_COUNTS, type Cycle } from './day-counts';

export interface CouponPeriod {
  readonly start: Day;
  /** The coupon's date. */
  readonly end: Day;
  /** From this day the coupon belongs to whoever held the bond before it. */
  readonly exDate: Day;
}

/** Regular coupon dates, without end, every so many months before and after `anchor`. */
export function cycleThrough(anchor: Day, perYear: number): Cycle {
  const months = 12 / perYear;
  const onMonthEnds = isMonthEnd(anchor);
  const nth = (count: number): Day => addMonths(anchor, count * months, onMonthEnds);
  let last: [Day, Day] | undefined;
  return {
    perYear,
    periodAround(day: Day): [Day, Day] {
      if (last && last[0] <= day && day < last[1]) return last;
      const guess = Math.floor((12 * (yearOf(day) - yearOf(anchor)) + monthOf(day) - monthOf(anchor)) / months);
      const count = nth(guess) <= day ? guess : guess - 1;
      return (last = [nth(count), nth(count + 1)]);
    },
  };
}

const cycles = new WeakMap<Instrument, Cycle>();

/** Dates count back from the maturity; with none, or a first coupon off that cycle, on from the first. */
function cycleOf(bond: Instrument): Cycle {
  return getOrCreate(cycles, bond, () => {
    const { maturityDate, firstCouponDate, couponsPerYear } = bond;
    const back = maturityDate === undefined ? undefined : cycleThrough(maturityDate, couponsPerYear);
    if (back && (!firstCouponDate || back.periodAround(firstCouponDate)[0] === firstCouponDate)) return back;
    return cycleThrough(required(firstCouponDate, 'a coupon date'), couponsPerYear);
  });
}

function findPeriod(bond: Instrument, day: Day): CouponPeriod | undefined {
  const { couponPct, issueDate, firstCouponDate, maturityDate } = bond;
  if (!couponPct || (issueDate && day < issueDate) || (maturityDate && day >= maturityDate)) return undefined;
  const cycle = cycleOf(bond);
  const [from, to] =
    firstCouponDate && day < firstCouponDate
      ? [issueDate ?? cycle.periodAround(addDays(firstCouponDate, -1))[0], firstCouponDate]
      : cycle.periodAround(day);
  const start = later(from, issueDate ?? from);
  const end = earlier(to, maturityDate ?? to);
  return day < start ? undefined : { start, end, exDate: later(addDays(end, -bond.exCouponDays), addDays(start, 1)) };
}

const lastPeriods = new WeakMap<Instrument, CouponPeriod>();

/** The period in which interest accrues on the day: from its start, up to but not including its end. */
export function periodOn(bond: Instrument, day: Day): CouponPeriod | undefined {
  const last = lastPeriods.get(bond);
  if (last && last.start <= day && day < last.end) return last;
  const period = findPeriod(bond, day);
  if (period) lastPeriods.set(bond, period);
  return period;
}

function interest(bond: Instrument, from: Day, to: Day): Ratio {
  const [numerator, denominator] = DAY_COUNTS[bond.dayCount](from, to, cycleOf(bond));
  return { times: (bond.couponPct ?? ZERO).times(numerator), over: new Decimal(100 * denominator) };
}

/** A period's coupon, for a nominal of one. */
export const couponOf = (bond: Instrument, { start, end }: CouponPeriod): Ratio => interest(bond, start, end);

const NONE = whole(ZERO);

function computeAccrual(bond: Instrument, day: Day): Ratio {
  const period = periodOn(bond, day);
  if (!period) return NONE;
  const accrued = interest(bond, period.start, day);
  if (day < period.exDate) return accrued;
  const coupon = couponOf(bond, period);
  return {
    times: accrued.times.times(coupon.over).minus(coupon.times.times(accrued.over)),
    over: accrued.over.times(coupon.over),
  };
}

const lastAccruals = new WeakMap<Instrument, { day: Day; accrual: Ratio }>();

/** Interest accrued up to, not including, the day, for a nominal of one. Once the coupon is ex it is negative. */
export function accrualOn(bond: Instrument, day: Day): Ratio {
  const last = lastAccruals.get(bond);
  if (last?.day === day) return last.accrual;
  const accrual = computeAccrual(bond, day);
  lastAccruals.set(bond, { day, accrual });
  return accrual;
}
