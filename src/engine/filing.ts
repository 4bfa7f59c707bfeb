/** A fund's dated records are filed by day, so that a day reads its own and no others. */
import { sortedBy } from '../core/basics/collections';
import { addDays, daysAfter, type Day } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import { NO_FACTS, type DayFacts, type FactsByDay, type Fund } from '../core/day';
import type { Input } from '../core/events';
import type { Cabinet } from './cabinet';
import type { Folder, Head } from './state';

export type FiledKind = keyof DayFacts;

/** The letter that a kind's ids are seen under. They are part of the stored format. */
const SEEN_LETTERS = {
  trades: 't',
  cash: 'c',
  'fee-accruals': 'f',
  decisions: 'd',
  orders: 'o',
  triggers: 'T',
  openings: 'O',
} as const;

export const seenName = (kind: keyof typeof SEEN_LETTERS, id: string): string => SEEN_LETTERS[kind] + id;

/** An order matters from when it or its money first came. */
export function filingDate({ kind, record }: Input<FiledKind>, timeZone: string): Day {
  if (kind === 'orders') return localTime(Math.min(record.receivedAt, record.paidAt ?? Infinity), timeZone).day;
  return kind === 'trades' ? record.tradeDate : record.date;
}

/** The folder's records of one kind, to change. The date must have been fetched. */
export function drawerOf<K extends FiledKind>(cabinet: Cabinet, date: Day, kind: K): Map<string, DayFacts[K][number]> {
  const folder = cabinet.get('facts', date) ?? {};
  const drawer = folder[kind] ?? new Map<string, DayFacts[K][number]>();
  cabinet.set('facts', date, folder[kind] ? folder : { ...folder, [kind]: drawer });
  return drawer;
}

function factsIn(folders: readonly (Folder | undefined)[]): DayFacts {
  if (folders.every((folder) => !folder)) return NO_FACTS;
  const all = <K extends FiledKind>(kind: K): DayFacts[K] =>
    folders.flatMap((folder) =>
      sortedBy<{ id: string }>(folder?.[kind]?.values() ?? [], ({ id }) => id),
    ) as unknown as DayFacts[K];
  return {
    trades: all('trades'),
    cash: all('cash'),
    'fee-accruals': all('fee-accruals'),
    decisions: all('decisions'),
    orders: all('orders'),
  };
}

/** The records dated up to the opening, oldest first. */
export async function earlyFacts(cabinet: Cabinet, head: Head, { opened }: Fund): Promise<DayFacts> {
  const dates = head.earlyDates.filter((date) => date <= opened).sort();
  await cabinet.fetch('facts', dates);
  return factsIn(dates.map((date) => cabinet.get('facts', date)));
}

/** The records of the days after `after`. With no opening balances to stand for them, earlier ones join the first day. */
export async function factsBetween(
  cabinet: Cabinet,
  head: Head,
  fund: Fund,
  after: Day,
  through: Day,
): Promise<FactsByDay> {
  const early = fund.takenOn || after > fund.opened ? [] : head.earlyDates.filter((date) => date <= fund.opened).sort();
  const days = daysAfter(after, through);
  await cabinet.fetch('facts', [...early, ...days]);
  const datesOf = (day: Day): Day[] => (day === addDays(fund.opened, 1) ? [...early, day] : [day]);
  const facts = new Map(days.map((day) => [day, factsIn(datesOf(day).map((date) => cabinet.get('facts', date)))]));
  return (day) => facts.get(day) ?? NO_FACTS;
}
