import type { Book } from '../book/book';
import type { FileRead } from '../book/contents';
import type { OutputFiles } from '../book/output-files';
import { ownFundsOf, type BookPart } from '../book/parts';
import { runBook, type RunOptions } from '../book/run';
import type { EventLists } from '../core/model/events';
import type { Rejection } from '../core/model/records';
import { countInOpening } from '../engine/days/first-day';
import { DEFAULT_POLICY } from '../engine/intake/arrivals';
import { FundState } from '../engine/state/fund-state';
import type { FundStatus } from '../engine/state/sections';
import { Collection } from '../reports/collection';
import { fundPagesOf, REPORT_LIMITS, type FundPages } from '../reports/pages/report';
import type { Published } from '../reports/published';
import { Outcome, type EventsNoted } from './outcome';

export interface RunTask {
  readonly book: string;
  readonly out: string;
  readonly keepDays: number;
}

/** What is left to tell and to show of a book, or of a part of one, once its outputs are written. */
export interface ValuedPart {
  readonly files: readonly FileRead[];
  readonly outcome: EventsNoted;
  readonly statuses: readonly FundStatus[];
  readonly refusals: readonly Rejection[];
  readonly inOpeningBalances: number;
  readonly pages: FundPages;
}

export async function valuePart(
  book: Book,
  task: RunTask,
  files: OutputFiles,
  { part, ...options }: Pick<RunOptions, 'onProgress' | 'afterStep'> & { readonly part?: BookPart },
): Promise<ValuedPart & { readonly published: Published }> {
  const isOwn = part && ownFundsOf(part);
  const collection = new Collection(REPORT_LIMITS.rows / (part ? new Set(part.indexOfFund.values()).size : 1));
  const outcome = new Outcome();
  const publish = (all: EventLists): void => {
    // Every part refuses the same records of the market.
    const events = isOwn ? { ...all, rejections: all.rejections.filter(({ fundId }) => isOwn(fundId)) } : all;
    for (const take of [files.write, collection.add, outcome.add]) take(events);
  };
  const engine = await runBook(book, { policy: { ...DEFAULT_POLICY, keepDays: task.keepDays }, publish, ...options });
  const published = collection.published(engine);
  const statuses = engine.store.statuses();
  let inOpeningBalances = 0;
  for (const { fundId } of statuses)
    inOpeningBalances += await countInOpening(await FundState.open(fundId, engine.store));
  return {
    published,
    files: book.files,
    outcome: outcome.tally,
    statuses,
    refusals: await published.refusals(),
    inOpeningBalances,
    pages: await fundPagesOf(published, collection, { kind: 'run', book: task.book }, part?.indexOfFund.size),
  };
}
