/** One call of `navstrike strike`: takes in what is new in a book's files, strikes, and keeps both. */
import { existsSync, statSync } from 'node:fs';
import { orphansAmong } from '../book/book';
import {
  noRecords,
  noSuchBook,
  readContents,
  sizesOf,
  type BookOptions,
  type Contents,
  type FileRead,
} from '../book/contents';
import { BookError } from '../book/faults';
import { filesIn } from '../book/folder';
import { asTooLarge } from '../book/memory';
import type { Context } from '../book/row';
import { withinRoom } from '../book/run';
import { append } from '../core/basics/collections';
import { ALWAYS, later, type Day, type Instant } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import type { EventLists, InputKind } from '../core/model/events';
import type { Instrument, Rejection } from '../core/model/records';
import { rejectionsOf } from '../core/model/refusals';
import { InProcessEngine } from '../engine/in-process';
import { DEFAULT_POLICY, type Arrival, type Policy, type TriggerArrival } from '../engine/intake/arrivals';
import type { FundStatus } from '../engine/state/sections';
import { LIMITS } from '../records/limits';
import { applyCall, keepCall } from './calls';
import { Comparison, NOTHING_SEEN } from './comparison';
import { keepEvents } from './events';
import { KeptFunds } from './funds';
import { asVersion } from './identity';
import { keepMarket, keptMarket, latestPriceDate } from './market';
import { cancelMissing } from './missing';
import { Revisions, standingOf, type Change } from './records';
import { hasStore } from './store';
import { headOf, updateHead, withKept, type Kept } from './tables';

export interface StrikeOptions {
  /** By default the latest date of a price; each fund then stops before a day that would have a late price. */
  readonly date?: Day;
  /** Cancels the records whose rows are gone, even if a struck day has used them. */
  readonly cancelMissing?: boolean;
  /** Keeps nothing. */
  readonly draft?: boolean;
  readonly policy?: Policy;
}

export interface StrikeHooks {
  /** Gets this call's events, before they are kept. */
  readonly publish: (events: EventLists) => void;
  readonly onProgress?: (done: number, total: number) => void;
  /** Called when all is struck, and before it is kept or, for a draft, thrown away. */
  readonly beforeEnd?: (kept: Kept) => Promise<void>;
}

export interface StrikeReport {
  /** Undefined if no date was given, and the book has no price. */
  readonly through: Day | undefined;
  readonly files: readonly FileRead[];
  /** How many new records there were, by kind. */
  readonly added: Readonly<Partial<Record<InputKind, number>>>;
  readonly changes: readonly Change[];
  /** Of the rows in the files now, new or not. */
  readonly refusedRows: readonly Rejection[];
  readonly statuses: readonly FundStatus[];
}

/** The latest date that has begun for a fund of the book. */
function todayOf({ funds }: Context, now: Instant): Day {
  return [...funds.values()].map(({ timeZone }) => localTime(now, timeZone).day).reduce(later, ALWAYS);
}

/** The call's own trigger, after those that withdraw earlier ones for later dates. */
function triggersOf(kept: Kept, date: Day | undefined, stopAtLatePrice: true | undefined): TriggerArrival[] {
  if (date === undefined) return [];
  const { calls, openTriggers } = headOf(kept);
  const record = { id: `strike-${calls + 1}`, date, version: 1, cancelled: false, stopAtLatePrice };
  return [
    ...openTriggers.flatMap((old) =>
      old.record.date > date ? (asVersion(old, 2, { cancelled: true }) as TriggerArrival) : [],
    ),
    { kind: 'triggers', record, where: 'navstrike strike' },
  ];
}

function stillOpen(kept: Kept, triggers: readonly TriggerArrival[], statuses: readonly FundStatus[]): TriggerArrival[] {
  const latest = new Map([...headOf(kept).openTriggers, ...triggers].map((trigger) => [trigger.record.id, trigger]));
  return [...latest.values()].filter(
    ({ record: { cancelled, date } }) =>
      !cancelled &&
      statuses.some(({ lastStruck = ALWAYS, wantedThrough }) => wantedThrough !== undefined && lastStruck < date),
  );
}

function readFor(book: string, kept: Kept, engine: InProcessEngine, onProgress: BookOptions['onProgress']): Contents {
  const knownInstruments = [...kept('records').values(['', 'instruments', ''])].flatMap(
    (record) => (standingOf(record)?.arrival.record as Instrument | undefined) ?? [],
  );
  const knownTerms = engine.store.statuses().flatMap(({ history }) => history);
  const contents = readContents(book, { knownTerms, knownInstruments, onProgress });
  if (contents.context.funds.size === 0 && !contents.parts.some(({ rows }) => rows.length > 0)) throw noRecords(book);
  const unused = { as: undefined, remark: 'each call of strike is its own trigger' };
  return { ...contents, files: contents.files.map((file) => (file.as === 'triggers' ? { ...file, ...unused } : file)) };
}

const isOfATrigger = (arrival: Arrival): boolean =>
  (arrival.kind === 'refusal' ? arrival.refusal.record : arrival.kind) === 'triggers';

/** By fund, with the latest of all under the empty name. */
function lastStruckOf(statuses: readonly FundStatus[]): Map<string, Day> {
  const days = new Map(
    statuses.flatMap(({ fundId, lastStruck, isVoided }) =>
      (lastStruck ?? isVoided) ? [[fundId, lastStruck ?? ALWAYS]] : [],
    ),
  );
  return days.set('', [...days.values()].reduce(later, ALWAYS));
}

async function strikeIn(book: string, kept: Kept, options: StrikeOptions, hooks: StrikeHooks): Promise<StrikeReport> {
  const { policy = DEFAULT_POLICY, date } = options;
  const rejections: Rejection[] = [];
  const publish = withinRoom((events) => {
    keepEvents(kept, events);
    append(rejections, events.rejections);
    hooks.publish(events);
  });
  const engine = new InProcessEngine(publish, policy, new KeptFunds(kept), keptMarket(kept));
  const { parts, files, context } = readFor(book, kept, engine, (done, total) => hooks.onProgress?.(done, 2 * total));
  const at = Date.now();
  const lastDay = policy.allowFuture || context.funds.size === 0 ? LIMITS.lastDay : todayOf(context, at);
  if (date !== undefined && date > lastDay)
    throw new BookError([
      `${date} has not begun, and what is struck stays. For a simulation, add --future-days allow.`,
    ]);

  try {
    const { decisions, unstruck, calls } = headOf(kept);
    const revisions = new Revisions(kept('records'), lastStruckOf(engine.store.statuses()), unstruck);
    const rows = parts.map(({ file, rows: own }) => ({
      file,
      arrivals: own.flatMap(({ arrival }) => (isOfATrigger(arrival) ? [] : arrival)),
    }));
    const decided = { file: `decided before call ${calls + 1}`, arrivals: [...decisions.values()] };
    const comparison = new Comparison(
      [...rows, decided],
      kept('lastSeen').get() ?? NOTHING_SEEN,
      revisions,
      kept('records'),
    );
    await cancelMissing(comparison.compare(), revisions, engine, options.cancelMissing ?? false);

    const arrivals = revisions.arrivals();
    let triggers: TriggerArrival[] = [];
    const triggersFor = (): TriggerArrival[] =>
      (triggers = triggersOf(kept, date ?? latestPriceDate(kept, lastDay), date === undefined ? true : undefined));
    await applyCall(engine, arrivals, triggersFor, (share) => hooks.onProgress?.(1 + share, 2));

    const statuses = engine.store.statuses();
    comparison.noteRejections(rejections);
    engine.reject(
      orphansAmong(
        rows.flatMap((part) => part.arrivals),
        new Set(statuses.map(({ fundId }) => fundId)),
      ),
    );
    kept('lastSeen').set([], comparison.seen);
    keepMarket(kept, engine.market);
    keepCall(kept, { at, triggers, policy }, arrivals);
    const struck = lastStruckOf(statuses);
    updateHead(kept, {
      decisions: new Map(),
      openTriggers: stillOpen(kept, triggers, statuses),
      unstruck: revisions.unstruckFunds.filter((fundId) => !struck.has(fundId)),
    });
    await hooks.beforeEnd?.(kept);
    return {
      through: triggers.at(-1)?.record.date,
      files,
      added: Object.fromEntries([...revisions.added].filter(([, count]) => count > 0)),
      changes: revisions.changes,
      refusedRows: rejectionsOf(comparison.refusedRows).rejections,
      statuses,
    };
  } catch (error) {
    throw asTooLarge(error, sizesOf(files));
  }
}

/** Throws a `BookError`, and keeps nothing, if the book cannot be read or the store cannot be written. */
export async function strikeKept(book: string, options: StrikeOptions, hooks: StrikeHooks): Promise<StrikeReport> {
  if (!existsSync(book)) throw noSuchBook(book);
  if (!statSync(book).isDirectory()) throw new BookError([`${book}: it is a file. Name the folder of its book.`]);
  if (!hasStore(book) && filesIn(book).every(({ extension }) => !extension.startsWith('.y'))) throw noRecords(book);
  return withKept(book, options.draft ? 'try' : 'write', (kept) => strikeIn(book, kept, options, hooks));
}
