/** Formats 1 and 2 kept five of today's sections in one value. A fund is upgraded when its state is next opened. */
import { addDays, type Day } from '../../core/basics/days';
import type { Refusal } from '../../core/model/refusals';
import type { TermsHistory } from '../../core/model/terms';
import {
  keyOf,
  recordKey,
  type FundOpening,
  type LateFact,
  type Pending,
  type PriceErrors,
  type Progress,
  type Section,
  type Sections,
} from './sections';

export const OLD_HEAD_KEY = 'h';

export interface OldHead
  extends
    Omit<Progress, 'keptAfter'>,
    Pick<Pending, 'triggers' | 'orders' | 'acceptances' | 'reported'>,
    Omit<PriceErrors, 'closed'> {
  readonly history: TermsHistory;
  readonly opening?: FundOpening;
  readonly horizon?: Day;
  readonly refused: readonly Refusal[];
  readonly late: readonly LateFact[];
  readonly closedErrors: PriceErrors['closed'];
}

/** The writes that replace it. */
export function upgradeHead(head: OldHead): Map<string, unknown> {
  const { lastStruck, marketCut, earlyDates, pages, triggers, orders, acceptances, reported } = head;
  const { epoch, unrestatedFrom, planFrom, horizon = '' } = head;
  // The correct books on file lack what the deals differ by. They are worked out again, if their days are all kept.
  const divergence =
    head.divergence && head.divergence.from > horizon
      ? { ...head.divergence, through: addDays(head.divergence.from, -1) }
      : head.divergence;
  const refused = new Map(head.refused.map((refusal) => [recordKey(refusal.record, refusal.id), refusal]));
  const late = new Map(head.late.map((fact) => [recordKey(fact.kind, fact.ref), fact]));
  const awaitsPrices = reported.some((findingId) => /\/(missing-price|stale-portfolio)\//.test(findingId));
  const sections: Partial<Sections> = {
    terms: head.history,
    opening: head.opening,
    progress: { lastStruck, marketCut, keptAfter: head.horizon, earlyDates, pages },
    pending: { triggers, refused, late, orders, acceptances, reported, awaitsPrices, misdated: [] },
    errors: { divergence, epoch, closed: head.closedErrors, unrestatedFrom, planFrom },
  };
  const writes = new Map<string, unknown>(
    Object.entries(sections).map(([section, value]) => [keyOf(section as Section), value]),
  );
  return writes.set(OLD_HEAD_KEY, undefined);
}
