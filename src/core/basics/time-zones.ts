import { DateTime, IANAZone } from 'luxon';
import { getOrCreate } from './collections';
import { dayOfNumber, MS_PER_DAY, type Day, type Instant } from './days';

export interface LocalTime {
  readonly day: Day;
  readonly sinceMidnightMs: number;
}

export const isTimeZone = (zone: string): boolean => IANAZone.create(zone).isValid;

/** Zones change their offset only on a quarter of an hour, so one slow look-up serves all of it. */
const QUARTER_HOUR = 900_000;
const offsets = new Map<string, Map<number, number>>();

function offsetMs(instant: Instant, zone: string): number {
  const known = getOrCreate(offsets, zone, () => new Map<number, number>());
  return getOrCreate(known, Math.floor(instant / QUARTER_HOUR), () => IANAZone.create(zone).offset(instant) * 60_000);
}

export function localTime(instant: Instant, zone: string): LocalTime {
  const local = instant + offsetMs(instant, zone);
  const number = Math.floor(local / MS_PER_DAY);
  return { day: dayOfNumber(number), sinceMidnightMs: local - number * MS_PER_DAY };
}

/** The instant at which a zone's clocks show what UTC's show at `wallClock`. In the repeated hour, the first. */
export function instantAt(wallClock: number, zone: string): Instant {
  const offset = offsetMs(wallClock - MS_PER_DAY, zone);
  if (offset === offsetMs(wallClock + MS_PER_DAY, zone)) return wallClock - offset;
  const before = wallClock - offset;
  if (offsetMs(before, zone) === offset) return before;
  return DateTime.fromMillis(wallClock, { zone: 'utc' }).setZone(zone, { keepLocalTime: true }).toMillis();
}

/** "HH:MM" as milliseconds since midnight. */
export const clockMs = (time: string): number => (Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5))) * 60_000;
