/** A bond's coupon periods, and the interest of each. */
import { getOrCreate, required } from '../../basics/collections';
import { addDays, addMonths, type Day, earlier, isMonthEnd, later, monthOf, NEVER, yearOf } from '../../basics/days';
import { Decimal, ZERO } from '../../basics/decimal';
import { plus, quotient, type Ratio, whole } from '../../basics/ratio';
import type { Bond } from './bond';
import { type Cycle, DAY_COUNTS } from './day-counts';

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
    onMonthEnds,
    periodAround(day: Day): [Day, Day] {
      if (last && last[0] <= day && day < last[1]) return last;
      const guess = Math.floor((12 * (yearOf(day) - yearOf(anchor)) + monthOf(day) - monthOf(anchor)) / months);
      const count = nth(guess) <= day ? guess : guess - 1;
      return (last = [nth(count), nth(count + 1)]);
    },
  };
}

const cycles = new WeakMap<Bond, Cycle>();

/** Whether the terms differ from the earlier ones' coupon dates at most by a maturity that is brought forward. */
function keepsDates(bond: Bond, earlierTerms: Bond): boolean {
  const { maturityDate = NEVER } = bond;
  const fields = ['couponsPerYear', 'firstCouponDate', 'penultimateCouponDate'] as const;
  const hadDates = (earlierTerms.maturityDate ?? earlierTerms.firstCouponDate) !== undefined;
  return (
    hadDates &&
    maturityDate <= (earlierTerms.maturityDate ?? NEVER) &&
    fields.every((field) => bond[field] === earlierTerms[field])
  );
}

/** Dates count back from the maturity or the coupon before it; with neither, or a first coupon off that cycle, on from the first. */
function cycleOf(bond: Bond): Cycle {
  return getOrCreate(cycles, bond, () => {
    if (bond.earlier && keepsDates(bond, bond.earlier)) return cycleOf(bond.earlier);
    const { maturityDate, firstCouponDate, penultimateCouponDate, couponsPerYear } = bond;
    if (penultimateCouponDate) return cycleThrough(penultimateCouponDate, couponsPerYear);
    const back = maturityDate === undefined ? undefined : cycleThrough(maturityDate, couponsPerYear);
    if (back && (!firstCouponDate || back.periodAround(firstCouponDate)[0] === firstCouponDate)) return back;
    return cycleThrough(required(firstCouponDate, 'a coupon date'), couponsPerYear);
  });
}

/** The regular period that has the day, or the odd first or last one. */
function datesAround(bond: Bond, day: Day): readonly [Day, Day] {
  const { issueDate, firstCouponDate, penultimateCouponDate, maturityDate } = bond;
  const cycle = cycleOf(bond);
  if (penultimateCouponDate && maturityDate && day >= penultimateCouponDate)
    return [penultimateCouponDate, maturityDate];
  if (firstCouponDate && day < firstCouponDate)
    return [issueDate ?? cycle.periodAround(addDays(firstCouponDate, -1))[0], firstCouponDate];
  const [from, to] = cycle.periodAround(day);
  return [later(from, firstCouponDate ?? from), to];
}

function findPeriod(bond: Bond, day: Day): CouponPeriod | undefined {
  const { couponPct, issueDate, maturityDate } = bond;
  if (!couponPct || (issueDate && day < issueDate) || (maturityDate && day >= maturityDate)) return undefined;
  const [from, to] = datesAround(bond, day);
  const start = later(from, issueDate ?? from);
  const end = earlier(to, maturityDate ?? to);
  return day < start ? undefined : { start, end, exDate: later(addDays(end, -bond.exCouponDays), addDays(start, 1)) };
}

const lastPeriods = new WeakMap<Bond, CouponPeriod>();

/** The period in which interest accrues on the day: from its start, up to but not including its end. */
export function periodOn(bond: Bond, day: Day): CouponPeriod | undefined {
  const last = lastPeriods.get(bond);
  if (last && last.start <= day && day < last.end) return last;
  const period = findPeriod(bond, day);
  if (period) lastPeriods.set(bond, period);
  return period;
}

function atRate(bond: Bond, pct: Decimal, from: Day, to: Day): Ratio {
  const [numerator, denominator] = DAY_COUNTS[bond.dayCount](from, to, cycleOf(bond));
  return { times: pct.times(numerator), over: new Decimal(100 * denominator) };
}

/** A rate that starts within the period applies from that day on: the days before it keep the rate that they had. */
function interest(bond: Bond, from: Day, to: Day): Ratio {
  let total = atRate(bond, bond.couponPct ?? ZERO, from, to);
  for (let terms = bond; terms.earlier && terms.from !== undefined && terms.from > from; terms = terms.earlier) {
    const before = (terms.earlier.couponPct ?? ZERO).minus(terms.couponPct ?? ZERO);
    if (!before.isZero()) total = plus(total, atRate(bond, before, from, earlier(terms.from, to)));
  }
  return total;
}

/** A period's coupon, for a nominal of one. Equal coupons are those of regular periods at one rate. */
export function couponOf(bond: Bond, { start, end }: CouponPeriod): Ratio {
  const { couponPct = ZERO, couponBasis, couponsPerYear } = bond;
  const byDays = interest(bond, start, end);
  if (couponBasis !== 'equal') return byDays;
  const [from, to] = cycleOf(bond).periodAround(start);
  const atOneRate = quotient(atRate(bond, couponPct, start, end)).eq(quotient(byDays));
  return from === start && to === end && atOneRate
    ? { times: couponPct, over: new Decimal(100 * couponsPerYear) }
    : byDays;
}

const NONE = whole(ZERO);

function computeAccrual(bond: Bond, day: Day): Ratio {
  const period = periodOn(bond, day);
  if (!period) return NONE;
  const accrued = interest(bond, period.start, day);
  if (day < period.exDate) return accrued;
  const coupon = couponOf(bond, period);
  return plus(accrued, { times: coupon.times.neg(), over: coupon.over });
}

const lastAccruals = new WeakMap<Bond, { day: Day; accrual: Ratio }>();

/** Interest accrued up to, not including, the day, for a nominal of one. Once the coupon is ex it is negative. */
export function accrualOn(bond: Bond, day: Day): Ratio {
  const last = lastAccruals.get(bond);
  if (last?.day === day) return last.accrual;
  const accrual = computeAccrual(bond, day);
  lastAccruals.set(bond, { day, accrual });
  return accrual;
}
