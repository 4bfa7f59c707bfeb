/** A book: a folder of plain files, read into the order in which its records became known. */
import { compareText, groupBy } from '../core/basics/collections';
import { ALWAYS, later, type Day, type Instant } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import type { InputKind } from '../core/model/events';
import { fundOf, type Refusal } from '../core/model/refusals';
import { unknownFund, type Arrival, type TriggerArrival } from '../engine/intake/arrivals';
import { noRecords, readContents, type BookOptions, type Contents, type FileRead } from './contents';
import { kindOfArrival, zoneOf, type Context, type Row } from './row';

/** What became known at one instant. Its triggers see all of it. */
export interface Step {
  readonly at: Instant;
  readonly arrivals: readonly Arrival[];
  readonly triggers: readonly TriggerArrival[];
}

export interface Book {
  readonly steps: readonly Step[];
  /** Rows of funds that have no terms anywhere. They are among the steps too, since terms may come after the book. */
  readonly orphans: readonly Refusal[];
  readonly files: readonly FileRead[];
}

function latestDate({ arrival }: Row, context: Context): Day {
  if (arrival.kind === 'orders')
    return localTime(arrival.record.receivedAt, zoneOf(context, arrival.record.fundId)).day;
  if (arrival.kind === 'trades') return arrival.record.tradeDate;
  if (arrival.kind === 'prices' && arrival.record.kind === 'index-ratio') return ALWAYS;
  return arrival.kind === 'prices' || arrival.kind === 'rates' || arrival.kind === 'fee-accruals'
    ? arrival.record.date
    : ALWAYS;
}

/** What a book, or a part of one, has that decides whether a trigger is implied, and for which date. */
export interface Reach {
  readonly hasFunds: boolean;
  readonly hasTriggers: boolean;
  readonly date: Day;
}

export function reachOf({ parts, context }: Contents): Reach {
  const has = (kind: InputKind): boolean =>
    parts.some(({ rows }) => rows.some(({ arrival }) => kindOfArrival(arrival) === kind));
  const hasTriggers = has('triggers');
  let date = ALWAYS;
  for (const { rows } of hasTriggers ? [] : parts) for (const row of rows) date = later(date, latestDate(row, context));
  return { hasFunds: has('funds'), hasTriggers, date };
}

/** A whole book with no triggers is struck through the latest date of a price, trade, order, rate or fee accrual. */
function impliedTrigger(reaches: readonly Reach[]): Row[] {
  if (reaches.some(({ hasTriggers }) => hasTriggers) || !reaches.some(({ hasFunds }) => hasFunds)) return [];
  const date = reaches.reduce((latest, reach) => later(latest, reach.date), ALWAYS);
  const record = { id: `through-${date}`, date, version: 1, cancelled: false };
  return date === ALWAYS ? [] : [{ arrival: { kind: 'triggers', record, where: 'the end of the book' } }];
}

function stepsOf(rows: readonly Row[]): Step[] {
  const instants = groupBy(
    rows,
    ({ arrival, recordedAt }) => recordedAt ?? (arrival.kind === 'triggers' ? Number.MAX_VALUE : -Infinity),
  );
  return [...instants]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([at, known]) => ({
      at,
      arrivals: known.map(({ arrival }) => arrival).filter(({ kind }) => kind !== 'triggers'),
      triggers: known
        .map(({ arrival }) => arrival)
        .filter((arrival) => arrival.kind === 'triggers')
        .sort((a, b) => compareText(a.record.date, b.record.date) || compareText(a.record.id, b.record.id)),
    }));
}

export function orphansAmong(arrivals: readonly Arrival[], funds: Pick<ReadonlySet<string>, 'has'>): Refusal[] {
  const refused = new Set(
    arrivals.flatMap((arrival) =>
      arrival.kind === 'refusal' && arrival.refusal.record === 'funds' ? arrival.refusal.id : [],
    ),
  );
  return arrivals.flatMap((arrival) => {
    if (arrival.kind === 'refusal' || arrival.kind === 'triggers') return [];
    const fundId = fundOf(arrival.kind, arrival.record);
    return fundId === undefined || funds.has(fundId) || refused.has(fundId) ? [] : unknownFund(arrival);
  });
}

/** `reaches` are those of all the parts that a book is read in. */
export function bookFrom(contents: Contents, reaches: readonly Reach[] = [reachOf(contents)]): Book {
  const { parts, files, context } = contents;
  const rows = parts.flatMap((part) => part.rows);
  return {
    steps: stepsOf([...rows, ...impliedTrigger(reaches)]),
    orphans: orphansAmong(
      rows.map(({ arrival }) => arrival),
      context.funds,
    ),
    files,
  };
}

/** `path` is a folder, or one file. Throws a `BookError` with all that keeps it from being read. */
export function readBook(path: string, options: BookOptions = {}): Book {
  const contents = readContents(path, options);
  if (contents.parts.every(({ rows }) => rows.length === 0)) throw noRecords(path);
  return bookFrom(contents);
}
