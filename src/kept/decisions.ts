/** A decision for a kept book waits in its store for the next `strike`. */
import { readContents } from '../book/contents';
import { BookError } from '../book/faults';
import { eventId, type Input } from '../core/model/events';
import type { FundStatus } from '../engine/state/sections';
import { quoted } from '../records/limits';
import { hasStore } from './store';
import { headOf, updateHead, withKept } from './tables';

/** `decisionFor` is given the fund's status, if it has one. */
export async function keepDecision(
  book: string,
  fundId: string,
  decisionFor: (status: FundStatus | undefined) => Input<'decisions'>,
): Promise<Input<'decisions'>> {
  if (!hasStore(book) && !readContents(book).context.funds.has(fundId)) throw noSuchFund(fundId);
  return withKept(book, 'write', (kept) => {
    const status = kept('statuses').get(fundId);
    if (!status && !readContents(book).context.funds.has(fundId)) throw noSuchFund(fundId);
    const input = decisionFor(status);
    const decisions = new Map(headOf(kept).decisions);
    updateHead(kept, {
      decisions: decisions.set(eventId(fundId, input.record.id), { ...input, where: 'navstrike decide' }),
    });
    return Promise.resolve(input);
  });
}

const noSuchFund = (fundId: string): BookError =>
  new BookError([`There is no fund ${quoted(fundId)}. Nothing was kept.`]);
