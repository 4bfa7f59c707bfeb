/** A book: a folder of plain files, read into the order in which its records became known. */
import { compareText, groupBy } from '../core/basics/collections';
import { ALWAYS, later, type Day } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import { fundOf, type Refusal } from '../core/model/refusals';
import { unknownFund, type Arrival, type TriggerArrival } from '../engine/intake/arrivals';
import { noRecords, readContents, type BookOptions, type Contents, type FileRead } from './contents';
import { zoneOf, type Context, type Row } from './row';

/** What became known at one instant. Its triggers see all of it. */
export interface Step {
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

/** A whole book with no triggers is struck through the latest date of a price, trade, order, rate or fee accrual. */
function impliedTrigger(rows: readonly Row[], context: Context): Row[] {
  const kinds = new Set(
    rows.map(({ arrival }) => (arrival.kind === 'refusal' ? arrival.refusal.record : arrival.kind)),
  );
  if (kinds.has('triggers') || !kinds.has('funds')) return [];
  const date = rows.reduce((latest, row) => later(latest, latestDate(row, context)), ALWAYS);
  const record = { id: `through-${date}`, date, version: 1, cancelled: false };
  return date === ALWAYS ? [] : [{ arrival: { kind: 'triggers', record, where: 'the end of the book' } }];
}

function stepsOf(rows: readonly Row[]): Step[] {
  const instants = groupBy(
    rows,
    ({ arrival, recordedAt }) => recordedAt ?? (arrival.kind === 'triggers' ? Infinity : -Infinity),
  );
  return [...instants]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, known]) => ({
      arrivals: known.flatMap(({ arrival }) => (arrival.kind === 'triggers' ? [] : arrival)),
      triggers: known
        .flatMap(({ arrival }) => (arrival.kind === 'triggers' ? arrival : []))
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

export function bookFrom({ parts, files, context }: Contents): Book {
  const rows = parts.flatMap((part) => part.rows);
  return {
    steps: stepsOf([...rows, ...impliedTrigger(rows, context)]),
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
