/** A fund's terms over time, and the calendar that follows from them. */
import { required } from '../basics/collections';
import { addDays, ALWAYS, daysAfter, isWeekend, type Day } from '../basics/days';
import { round, type Decimal } from '../basics/decimal';
import { isHoliday } from './holidays';
import type { ClassTerms, FundTerms } from './records';
import { RULEBOOKS } from './rulebooks';

/** Entries in the order of their `from` dates. */
export type TermsHistory = readonly FundTerms[];

interface Dated {
  readonly from?: Day;
  readonly cancelled?: boolean;
}

export function inForce<T extends Dated>(history: readonly T[], day: Day): T | undefined {
  let index = history.length - 1;
  while (index >= 0 && (history[index]?.from ?? ALWAYS) > day) index--;
  return index < 0 ? undefined : history[index];
}

/** The history with `entry` in its place, instead of any entry from the same date. A cancelled one leaves none. */
export function withEntry<T extends Dated>(history: readonly T[], entry: T): T[] {
  const date = entry.from ?? ALWAYS;
  const before = history.filter(({ from = ALWAYS }) => from < date);
  return before.concat(
    entry.cancelled ? [] : [entry],
    history.filter(({ from = ALWAYS }) => from > date),
  );
}

/** The first entry also governs any days before it. */
export const termsOn = (history: TermsHistory, day: Day): FundTerms =>
  inForce(history, day) ?? required(history[0], "a fund's terms");

const ONE_CLASS: readonly ClassTerms[] = [{ id: 'A', exitFees: [] }];

export const classesOf = (terms: FundTerms): readonly ClassTerms[] =>
  terms.classes.length > 0 ? terms.classes : ONE_CLASS;

/** The class that a record means: the one that it names, or the fund's only one. */
export function classNamed(terms: FundTerms, classId: string | undefined): ClassTerms | undefined {
  const classes = classesOf(terms);
  if (classId === undefined) return classes.length === 1 ? classes[0] : undefined;
  return classes.find(({ id }) => id === classId);
}

export function describeUnknownClass(terms: FundTerms, classId: string | undefined): string {
  const known = classesOf(terms).map(({ id }) => id);
  const fault = classId === undefined ? 'classId is needed' : `there is no class "${classId}"`;
  return `${fault}: the fund has ${known.join(', ')}.`;
}

export const roundPrice = (terms: FundTerms, price: Decimal): Decimal =>
  round(price, terms.priceDecimals, terms.priceRounding);

export const roundUnits = (terms: Pick<FundTerms, 'unitDecimals' | 'unitRounding'>, units: Decimal): Decimal =>
  round(units, terms.unitDecimals, terms.unitRounding);

export function isWorkingDay(history: TermsHistory, day: Day): boolean {
  const { calendar, holidays } = termsOn(history, day);
  return !isWeekend(day) && !isHoliday(calendar, day) && !holidays.includes(day);
}

export function addWorkingDays(history: TermsHistory, day: Day, count: number): Day {
  let result = day;
  for (let left = count; left > 0;) {
    result = addDays(result, 1);
    if (isWorkingDay(history, result)) left--;
  }
  return result;
}

export function workingDayBefore(history: TermsHistory, day: Day): Day {
  let result = addDays(day, -1);
  while (!isWorkingDay(history, result)) result = addDays(result, -1);
  return result;
}

/** The working days after `after`, through `through`. */
export const countWorkingDays = (history: TermsHistory, after: Day, through: Day): number =>
  daysAfter(after, through).filter((day) => isWorkingDay(history, day)).length;

/** Art. 3(2). */
export function nextValuationDay(history: TermsHistory, after: Day): Day {
  let day = addDays(after, 1);
  while (!RULEBOOKS[termsOn(history, day).rulebook].isValuationDay(day)) day = addDays(day, 1);
  return day;
}

/** Whether the fund has closed before the day, which is then never struck. */
export const isClosedBefore = (history: TermsHistory, day: Day): boolean =>
  (termsOn(history, day).closedOn ?? day) < day;

export const isLastDay = (history: TermsHistory, day: Day): boolean =>
  isClosedBefore(history, nextValuationDay(history, day));
