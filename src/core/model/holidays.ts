import { getOrCreate } from '../basics/collections';
import { addDays, dayOf, yearOf, type Day } from '../basics/days';
import type { FundTerms } from './records';

/** The Gregorian computus, after Meeus. */
function easterSunday(year: number): Day {
  const golden = year % 19;
  const century = Math.floor(year / 100);
  const rest = year % 100;
  const lunar = Math.floor((century - Math.floor((century + 8) / 25) + 1) / 3);
  const moon = (19 * golden + century - Math.floor(century / 4) - lunar + 15) % 30;
  const toSunday = (32 + 2 * (century % 4) + 2 * Math.floor(rest / 4) - moon - (rest % 4)) % 7;
  const weeksBack = Math.floor((golden + 11 * moon + 22 * toSunday) / 451);
  return dayOf(year, 3, 22 + moon + toSunday - 7 * weeksBack);
}

const GOOD_FRIDAY = -2;
const EASTER_MONDAY = 1;
const CORPUS_CHRISTI = 60;

/** A year's holidays: "MM-DD", or days after Easter Sunday. */
const CALENDARS: Record<FundTerms['calendar'], (year: number) => (string | number)[]> = {
  HR: (year) => [
    ...['01-01', '01-06', EASTER_MONDAY, '05-01', CORPUS_CHRISTI, '06-22', '08-05', '08-15', '11-01', '12-25', '12-26'],
    ...(year < 2020 ? ['06-25', '10-08'] : ['05-30', '11-18']),
  ],
  TARGET: () => ['01-01', GOOD_FRIDAY, EASTER_MONDAY, '05-01', '12-25', '12-26'],
  WEEKDAYS: () => [],
};

const years = new Map<string, Set<Day>>();

export function isHoliday(calendar: FundTerms['calendar'], day: Day): boolean {
  const year = yearOf(day);
  const dated = (holiday: string | number): Day =>
    typeof holiday === 'number' ? addDays(easterSunday(year), holiday) : `${year}-${holiday}`;
  return getOrCreate(years, `${calendar}${year}`, () => new Set(CALENDARS[calendar](year).map(dated))).has(day);
}
