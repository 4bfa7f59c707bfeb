/** A book: a folder of plain files, read into the order in which its records became known. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compareText, groupBy, sortedBy } from '../core/basics/collections';
import { ALWAYS, later, type Day } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import type { FundTerms } from '../core/model/records';
import { fundOf, type Refusal } from '../core/model/refusals';
import { unknownFund, type Arrival, type TriggerArrival } from '../engine/intake/arrivals';
import { INPUT_KINDS } from '../records/schemas';
import { BookConventions } from './conventions';
import { BookError } from './faults';
import { bookFile, isPassedOver, readFile, textOf, type BookFile } from './files';
import { zoneOf, type Context, type Row } from './row';
import { readSettings } from './settings';

/** What became known at one instant. Its triggers see all of it. */
export interface Step {
  readonly arrivals: readonly Arrival[];
  readonly triggers: readonly TriggerArrival[];
}

export interface Book {
  readonly steps: readonly Step[];
  /** Rows of funds that have no terms anywhere. They are among the steps too, since terms may come after the book. */
  readonly orphans: readonly Refusal[];
}

export interface BookOptions {
  /** Terms from elsewhere, oldest first, for a book that adds to what was sent before. */
  readonly knownTerms?: readonly FundTerms[];
  readonly onFile?: (done: number, total: number, name: string) => void;
}

function filesOf(path: string): BookFile[] {
  if (!existsSync(path))
    throw new BookError([`${path}: there is no such book. Start one with: navstrike init ${path}`]);
  const isFolder = statSync(path).isDirectory();
  const settings = join(dirname(path), 'book.yaml');
  const paths = isFolder ? readdirSync(path).map((name) => join(path, name)) : [...new Set([path, settings])];
  const files = paths
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
    .map(bookFile)
    .filter((file) => !isPassedOver(file));
  const place = ({ holds }: BookFile): number =>
    holds === 'book' ? -1 : holds ? INPUT_KINDS.indexOf(holds) : INPUT_KINDS.length;
  return sortedBy(files, ({ name }) => name).sort((a, b) => place(a) - place(b));
}

function latestDate({ arrival }: Row, context: Context): Day {
  if (arrival.kind === 'orders')
    return localTime(arrival.record.receivedAt, zoneOf(context, arrival.record.fundId)).day;
  if (arrival.kind === 'trades') return arrival.record.tradeDate;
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

function orphansAmong(rows: readonly Row[], { funds }: Context): Refusal[] {
  const refused = new Set(
    rows.flatMap(({ arrival }) =>
      arrival.kind === 'refusal' && arrival.refusal.record === 'funds' ? arrival.refusal.id : [],
    ),
  );
  return rows.flatMap(({ arrival }) => {
    if (arrival.kind === 'refusal' || arrival.kind === 'triggers') return [];
    const fundId = fundOf(arrival.kind, arrival.record);
    return fundId === undefined || funds.has(fundId) || refused.has(fundId) ? [] : unknownFund(arrival);
  });
}

function readFiles(
  files: readonly BookFile[],
  conventions: BookConventions,
  { knownTerms = [], onFile }: BookOptions,
): { rows: Row[]; context: Context } {
  const funds = new Map(knownTerms.map((terms) => [terms.id, terms]));
  const currencies = new Map<string, string>();
  let context: Context = { settings: {}, funds, currencies, conventions, faults: [] };
  const rows = files.flatMap((file, index) => {
    onFile?.(index, files.length, file.name);
    try {
      const twin = files.slice(0, index).find(({ holds }) => holds !== undefined && holds === file.holds);
      if (twin) throw new BookError([`${file.name}: ${twin.name} is there too. Keep one of them.`]);
      if (file.holds === 'book') context = { ...context, settings: readSettings(textOf(file, undefined), file.name) };
      const read = file.holds === 'book' ? [] : readFile(file, context);
      for (const { arrival } of read) {
        if (arrival.kind === 'funds') funds.set(arrival.record.id, arrival.record);
        if (arrival.kind !== 'instruments') continue;
        const { id, isin = id, currency } = arrival.record;
        currencies.set(isin, currency).set(id, currency);
      }
      return read;
    } catch (error) {
      if (!(error instanceof BookError)) throw error;
      context.faults.push(...error.faults);
      return [];
    }
  });
  return { rows, context };
}

/** `path` is a folder, or one file. Throws a `BookError` with all that keeps it from being read. */
export function readBook(path: string, options: BookOptions = {}): Book {
  const files = filesOf(path);
  const conventions = new BookConventions();
  const first = readFiles(files, conventions, options);
  const { rows, context } = conventions.isOutdated ? readFiles(files, conventions, options) : first;
  if (context.faults.length > 0) {
    const refused = rows.flatMap(({ arrival }) =>
      arrival.kind === 'refusal' ? `${arrival.refusal.where}: ${arrival.refusal.message}` : [],
    );
    throw new BookError([...context.faults, ...refused]);
  }
  if (rows.length === 0)
    throw new BookError([`${path}: it has no records. A book starts with funds.yaml; navstrike init writes one.`]);
  return { steps: stepsOf([...rows, ...impliedTrigger(rows, context)]), orphans: orphansAmong(rows, context) };
}
