import {
  dateOf,
  dayOf,
  daysBetween,
  daysInYear,
  earlier,
  isMonthEnd,
  later,
  monthOf,
  yearOf,
  type Day,
} from '../../basics/days';
import type { Instrument } from '../../model/records';

/** A part of a year, in whole numbers, so that it is exact. */
export type YearFraction = readonly [numerator: number, denominator: number];

/** The regular coupon periods that a stretch of days lies in. Only ICMA and 30U/360 look at them. */
export interface Cycle {
  readonly perYear: number;
  readonly onMonthEnds: boolean;
  readonly periodAround: (day: Day) => readonly [start: Day, end: Day];
}

type DayCount = (from: Day, to: Day, cycle: Cycle) => YearFraction;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Adds up, for each period that the days touch, the days in it over what `lengthOf` says a year has there. */
function byPeriods(
  from: Day,
  to: Day,
  periodAround: Cycle['periodAround'],
  lengthOf: (start: Day, end: Day) => number,
): YearFraction {
  let numerator = 0;
  let denominator = 1;
  for (let day = from; day < to;) {
    const [start, end] = periodAround(day);
    const length = lengthOf(start, end);
    const common = (denominator * length) / gcd(denominator, length);
    const days = daysBetween(later(start, from), earlier(end, to));
    numerator = numerator * (common / denominator) + days * (common / length);
    denominator = common;
    day = end;
  }
  return [numerator, denominator];
}

/** `firstDate` and `lastDate` are the days of the month that the two ends count as. */
function thirties(from: Day, to: Day, firstDate: number, lastDate: number): YearFraction {
  const months = 12 * (yearOf(to) - yearOf(from)) + monthOf(to) - monthOf(from);
  return [30 * months + lastDate - Math.min(firstDate, 30), 360];
}

/** A closing 31st counts as the 30th only if the period began on the 30th or 31st. */
const bondBasis = (from: Day, to: Day, firstDate = dateOf(from), lastDate = dateOf(to)): YearFraction =>
  thirties(from, to, firstDate, firstDate >= 30 ? Math.min(lastDate, 30) : lastDate);

const isFebruaryEnd = (day: Day): boolean => monthOf(day) === 2 && isMonthEnd(day);

export const calendarYear = (day: Day): [Day, Day] => [dayOf(yearOf(day), 1, 1), dayOf(yearOf(day) + 1, 1, 1)];

export const DAY_COUNTS: Readonly<Record<Instrument['dayCount'], DayCount>> = {
  /** Each regular period is an equal part of a year; an odd one is measured by the regular ones that it touches. */
  'ACT/ACT-ICMA': (from, to, { perYear, periodAround }) =>
    byPeriods(from, to, periodAround, (start, end) => perYear * daysBetween(start, end)),
  /** Days in a leap year over 366, and the others over 365. */
  'ACT/ACT-ISDA': (from, to) => byPeriods(from, to, calendarYear, (start) => daysInYear(yearOf(start))),
  'ACT/365F': (from, to) => [daysBetween(from, to), 365],
  'ACT/360': (from, to) => [daysBetween(from, to), 360],
  /** Bond basis. */
  '30/360': (from, to) => bondBasis(from, to),
  /** Where coupons fall on month ends, a start on February's last day is the 30th, and then so is an end on one. */
  '30U/360': (from, to, { onMonthEnds }) =>
    onMonthEnds && isFebruaryEnd(from)
      ? bondBasis(from, to, 30, isFebruaryEnd(to) ? 30 : dateOf(to))
      : bondBasis(from, to),
  /** Eurobond basis: every 31st counts as the 30th. */
  '30E/360': (from, to) => thirties(from, to, dateOf(from), Math.min(dateOf(to), 30)),
};
