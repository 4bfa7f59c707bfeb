/** Dates and times as people write them. With dots the day comes first; with slashes or dashes the file must show it. */
import { dayNumber, MS_PER_DAY, type Day, type Instant } from '../../core/basics/days';
import { instantAt, localTime } from '../../core/basics/time-zones';

export type DateOrder = 'day-first' | 'month-first';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const YEAR_FIRST = /^(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))$/;
const DOTTED = /^(\d\d?)\.\s?(\d\d?)\.\s?(\d{4})\.?$/;
const SLASHED = /^(\d\d?)[/-](\d\d?)[/-](\d{4})$/;
const DAY_MONTH = /^(\d\d?)\.?[\s-]([a-z]{3})[a-z]*\.?,?[\s-](\d{4})$/i;
const MONTH_DAY = /^([a-z]{3})[a-z]*\.?\s(\d\d?),?\s(\d{4})$/i;
const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?$/i;
const WITH_TIME = /^(.*?\d\.?)(?:T|,? +)(\d\d?:\d\d[\d:.,]*(?: ?[ap]\.?m\.?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;

function dayFrom(year = '', month = '', date = ''): Day | undefined {
  const day = `${year}-${month.padStart(2, '0')}-${date.padStart(2, '0')}`;
  const instant = Date.parse(day);
  return !Number.isNaN(instant) && new Date(instant).toISOString().startsWith(day) ? day : undefined;
}

const monthNamed = (name = ''): string => String(MONTHS.indexOf(name.toLowerCase()) + 1);

export function orderShownBy(text: string): DateOrder | undefined {
  const [, first, second] = SLASHED.exec(WITH_TIME.exec(text)?.[1] ?? text) ?? [];
  if (Number(first) > 12) return 'day-first';
  return Number(second) > 12 ? 'month-first' : undefined;
}

function parseDateAlone(text: string, order: DateOrder | undefined): Day | null | undefined {
  let parts: RegExpExecArray | null;
  if ((parts = YEAR_FIRST.exec(text))) return dayFrom(parts[1], parts[2] ?? parts[4], parts[3] ?? parts[5]);
  if ((parts = DOTTED.exec(text))) return dayFrom(parts[3], parts[2], parts[1]);
  if ((parts = DAY_MONTH.exec(text))) return dayFrom(parts[3], monthNamed(parts[2]), parts[1]);
  if ((parts = MONTH_DAY.exec(text))) return dayFrom(parts[3], monthNamed(parts[1]), parts[2]);
  if (!(parts = SLASHED.exec(text))) return undefined;
  const dayFirst = dayFrom(parts[3], parts[2], parts[1]);
  const monthFirst = dayFrom(parts[3], parts[1], parts[2]);
  if (order) return order === 'day-first' ? dayFirst : monthFirst;
  return dayFirst && monthFirst && dayFirst !== monthFirst ? null : (dayFirst ?? monthFirst);
}

/** Milliseconds since midnight. A fraction of a millisecond counts as a whole one: it is after the cut-off. */
export function parseClock(text: string): number | undefined {
  const [, hour, minute, second = '0', fraction = '0', half] = CLOCK.exec(text) ?? [];
  if (hour === undefined || Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59)
    return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  const ms = Number(fraction.padEnd(3, '0').slice(0, 3)) + (/[1-9]/.test(fraction.slice(3)) ? 1 : 0);
  return ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000 + ms;
}

/** Null if it is ambiguous, and undefined if it is no date. A time of day is dropped: with an offset, in `zone`. */
export function parseDate(text: string, order: DateOrder | undefined, zone: string): Day | null | undefined {
  const [, date = text, time = '0:00', offset] = WITH_TIME.exec(text) ?? [];
  if (offset === undefined) return parseClock(time) === undefined ? undefined : parseDateAlone(date, order);
  const instant = parseInstant(text, order, zone);
  return typeof instant === 'number' ? localTime(instant, zone).day : instant;
}

/** As `parseDate`. With no offset it is read in `zone`. */
export function parseInstant(text: string, order: DateOrder | undefined, zone: string): Instant | null | undefined {
  const [, date = text, time = '0:00', offset] = WITH_TIME.exec(text) ?? [];
  const day = parseDateAlone(date, order);
  const sinceMidnight = parseClock(time);
  if (!day || sinceMidnight === undefined) return day === null ? null : undefined;
  const wallClock = dayNumber(day) * MS_PER_DAY + sinceMidnight;
  if (offset === undefined) return instantAt(wallClock, zone);
  const [, sign, hours = '0', minutes = '0'] = /^([+-])(\d\d):?(\d\d)?$/.exec(offset) ?? [];
  return wallClock - (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
