import { getOrCreate } from './collections';

/** A calendar date, `2025-03-31`. Days compare and sort as text. */
export type Day = string;

/** Milliseconds since 1970, UTC. */
export type Instant = number;

export const MS_PER_DAY = 86_400_000;

/** Sorts before every date. */
export const ALWAYS: Day = '';

/** Sorts after every date. */
export const NEVER: Day = 'never';

const numbers = new Map<Day, number>();
const days = new Map<number, Day>();

/** Days since 1970-01-01. */
export const dayNumber = (day: Day): number =>
  numbers.get(day) ?? getOrCreate(numbers, day, () => Date.parse(day) / MS_PER_DAY);

export const dayOfNumber = (number: number): Day =>
  days.get(number) ?? getOrCreate(days, number, () => new Date(number * MS_PER_DAY).toISOString().slice(0, 10));

export const addDays = (day: Day, count: number): Day => dayOfNumber(dayNumber(day) + count);
export const daysBetween = (from: Day, to: Day): number => dayNumber(to) - dayNumber(from);

export const earlier = (a: Day, b: Day): Day => (a < b ? a : b);
export const later = (a: Day, b: Day): Day => (a > b ? a : b);

/** The days after `after`, through `through`. */
export function daysAfter(after: Day, through: Day): Day[] {
  const list: Day[] = [];
  for (let number = dayNumber(after) + 1; number <= dayNumber(through); number++) list.push(dayOfNumber(number));
  return list;
}

export const yearOf = (day: Day): number => Number(day.slice(0, 4));
export const monthOf = (day: Day): number => Number(day.slice(5, 7));
export const dateOf = (day: Day): number => Number(day.slice(8));

/** A month or date out of range rolls over. */
export const dayOf = (year: number, month: number, date: number): Day =>
  dayOfNumber(Date.UTC(year, month - 1, date) / MS_PER_DAY);

/** Weeks begin on Monday; 1970-01-01 was a Thursday. */
export const weekOf = (day: Day): number => Math.floor((dayNumber(day) + 3) / 7);
export const isWeekend = (day: Day): boolean => dayNumber(day) + 3 - 7 * weekOf(day) >= 5;

export const isMonthEnd = (day: Day): boolean => addDays(day, 1).endsWith('-01');
export const isYearEnd = (day: Day): boolean => day.endsWith('-12-31');

export const daysInYear = (year: number): number => daysBetween(dayOf(year, 1, 1), dayOf(year + 1, 1, 1));

export const quarterStart = (day: Day): Day => dayOf(yearOf(day), monthOf(day) - ((monthOf(day) - 1) % 3), 1);

/** Keeps the date where the month has it, else takes the month's end. */
export function addMonths(day: Day, count: number, toMonthEnd = false): Day {
  const end = dayOf(yearOf(day), monthOf(day) + count + 1, 0);
  return toMonthEnd || dateOf(day) > dateOf(end) ? end : end.slice(0, 8) + day.slice(8);
}
