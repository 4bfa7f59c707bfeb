/** A row that is gone from its file is cancelled, but never in silence if a day has used it. */
import { BookError } from '../book/faults';
import { ALWAYS, type Day } from '../core/basics/days';
import type { Input } from '../core/model/events';
import { NO_FACTS } from '../core/model/fund';
import { fundOf, nameOf } from '../core/model/refusals';
import { termsOn } from '../core/model/terms';
import type { InProcessEngine } from '../engine/in-process';
import type { Received } from '../engine/intake/arrivals';
import { isQuoteKind } from '../engine/market/access';
import { filingDate, type FiledKind } from '../engine/state/facts';
import { FundState } from '../engine/state/fund-state';
import type { FundStatus } from '../engine/state/sections';
import type { RecordKey } from './identity';
import { changeTo, standingOf, type Revisions } from './records';

/** The first day that the record bears on. */
function firstDayOf(input: Received, { history }: FundStatus): Day {
  if (input.kind === 'funds' || input.kind === 'instruments') return input.record.from ?? ALWAYS;
  if (input.kind === 'corporate-actions') return input.record.exDate;
  return input.kind in NO_FACTS ? filingDate(input as Input<FiledKind>, termsOn(history, ALWAYS).timeZone) : ALWAYS;
}

async function hasUsed(status: FundStatus, input: Received, cameAfter: Day, engine: InProcessEngine): Promise<boolean> {
  const { fundId, lastStruck } = status;
  const day = firstDayOf(input, status);
  if (lastStruck === undefined || day > lastStruck) return false;
  if (input.kind !== 'instruments' && input.kind !== 'corporate-actions')
    return fundOf(input.kind, input.record) === fundId && lastStruck > cameAfter;
  const id = input.kind === 'instruments' ? input.record.id : engine.market.market.idOf(input.record.instrumentId);
  const [first, last = lastStruck] =
    (await (await FundState.open(fundId, engine.store)).load('holdingPeriods', id)) ?? [];
  return first !== undefined && day <= last && (input.kind === 'instruments' || first < day);
}

/** Throws a `BookError` that names those that a day has used, unless `evenIfUsed`. */
export async function cancelMissing(
  keys: readonly RecordKey[],
  revisions: Revisions,
  engine: InProcessEngine,
  evenIfUsed: boolean,
): Promise<void> {
  const statuses = engine.store.statuses();
  const faults: string[] = [];
  for (const key of keys) {
    const kept = revisions.get(key);
    const input = standingOf(kept)?.arrival;
    if (input && isQuoteKind(input.kind)) {
      revisions.changes.push(changeTo(input, 'stays'));
      continue;
    }
    if (kept && input && !evenIfUsed && !input.record.cancelled) {
      const uses = await Promise.all(statuses.map((status) => hasUsed(status, input, kept.cameAfter, engine)));
      const name = `${input.kind} ${nameOf(input.kind, input.record) ?? ''}`;
      if (uses.includes(true)) faults.push(`${input.where}: the row of ${name} is gone, and a struck day has used it.`);
    }
    revisions.cancel(key);
  }
  if (faults.length === 0) return;
  throw new BookError([
    ...faults,
    'Nothing was kept. Put the rows back, or cancel their records with --cancel-missing. ' +
      'To be rid of old rows, move their whole file out of the book, and give the new one another name.',
  ]);
}
