/** Books, with Node alone. All of these throw a `BookError` if the book cannot be read. */
import { readBook, type Book } from '../book/book';
import { parseDate } from '../book/cells/dates';
import { decisionMaker } from '../book/decisions';
import { BookError } from '../book/faults';
import { bookOfRecords } from '../book/plain-records';
import { runBook } from '../book/run';
import type { Events } from '../core/model/events';
import type { Decision, Finding } from '../core/model/records';
import { collecting } from '../engine/in-process';
import { DEFAULT_POLICY, type Policy } from '../engine/intake/arrivals';
import type { FundStatus } from '../engine/state/sections';
import type { Verification } from '../engine/verify';
import { verifyKept } from '../kept/calls';
import { keepDecision } from '../kept/decisions';
import { writeKeptOutputs, writeOutputs } from '../kept/outputs';
import { withBookPublished } from '../kept/published';
import { strikeKept, type StrikeOptions, type StrikeReport } from '../kept/strike';
import type { Kept } from '../kept/tables';
import { quoted } from '../records/limits';
import { Collection } from '../reports/collection';
import { type Published } from '../reports/published';
import type { Draft, Records } from './drafts';
import { reportsFrom, summaryOf, type FundSummary, type Reports } from './reports';

export interface BookResult {
  readonly events: Events;
  /** What still holds a day at the end. */
  readonly holds: readonly Finding[];
  readonly reports: Reports;
}

async function value(book: Book, folder?: string): Promise<BookResult> {
  const { events, publish } = collecting();
  const engine = await runBook(book, { publish });
  let published: Published | undefined;
  const collected = (): Published => {
    const collection = new Collection();
    collection.add(events);
    return collection.published(engine);
  };
  return {
    events,
    holds: engine.store.statuses().flatMap(({ holds }) => holds),
    reports: reportsFrom((_, report) => report((published ??= collected())), folder),
  };
}

/** What `navstrike run` does, without the output files. */
export const valueBook = async (path: string): Promise<BookResult> => value(readBook(path), path);

/** The same for records that are in memory. One that is not valid is among the `rejections`. */
export const valueRecords = async (records: Records): Promise<BookResult> => value(bookOfRecords(records));

export interface KeptBookOptions extends Pick<StrikeOptions, 'date' | 'cancelMissing' | 'draft'>, Partial<Policy> {
  /** With it, the output files and the report are written there. */
  readonly out?: string;
}

export interface StrikeResult extends Omit<StrikeReport, 'statuses'> {
  /** Those of this call. */
  readonly events: Events;
  readonly funds: readonly (FundSummary & Pick<FundStatus, 'stoppedBefore'>)[];
}

/** The reports are of what the book has published. Until its first `strike`, they value it afresh. */
export interface KeptBook extends Reports {
  /** What `navstrike strike` does. */
  strike(options?: KeptBookOptions): Promise<StrikeResult>;
  /** Keeps a decision for the next strike, and gives it with its id. */
  decide(decision: Draft<'decisions'>): Promise<Decision>;
  verify(fundId?: string): Promise<Verification>;
}

/** It holds nothing open between calls. */
export const openBook = (path: string): KeptBook => ({
  ...reportsFrom((fundId, report) => withBookPublished(path, fundId, report), path),
  async strike({ out, keepDays = DEFAULT_POLICY.keepDays, allowFuture = false, ...options } = {}) {
    if (options.date !== undefined && parseDate(options.date, undefined, 'UTC') !== options.date)
      throw new BookError([`date is ${quoted(options.date)}; write it like 2025-03-31.`]);
    const { events, publish } = collecting();
    const beforeEnd =
      options.draft && out !== undefined ? (kept: Kept): Promise<void> => writeOutputs(kept, path, out) : undefined;
    const { statuses, ...report } = await strikeKept(
      path,
      { ...options, policy: { keepDays, allowFuture } },
      { publish, beforeEnd },
    );
    if (!options.draft && out !== undefined) await writeKeptOutputs(path, out);
    return {
      ...report,
      events,
      funds: statuses.map((status) => ({ ...summaryOf(status), stoppedBefore: status.stoppedBefore })),
    };
  },
  decide: async (decision) => (await keepDecision(path, decision.fundId ?? '', decisionMaker(decision))).record,
  verify: (fundId) => verifyKept(path, fundId),
});
