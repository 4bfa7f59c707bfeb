/** A fund's status after it has been processed. */

import { groupBy, required } from '../../core/basics/collections';
import { ALWAYS, type Day, later } from '../../core/basics/days';
import { sum, ZERO } from '../../core/basics/decimal';
import type { EventLists } from '../../core/model/events';
import { holdsThePrice } from '../../core/model/findings';
import type { Finding, Valuation } from '../../core/model/records';
import type { DraftPrices } from '../../core/strike';
import type { FundState } from '../state/fund-state';
import { pagesLeft } from '../state/opening-pages';
import type { FundStatus } from '../state/sections';
import type { LastDay } from '../state/summaries';
import { summariesBetween } from './days';
import { byUrgency } from './held-day';

const MOST_SHOWN = 5;

/** How the processing ended. */
export interface Ending extends Pick<FundStatus, 'stoppedBefore'> {
  readonly held?: { readonly findings: readonly Finding[]; readonly draft?: DraftPrices };
}

async function lastDayOf(state: FundState, events: EventLists, valuation: Valuation): Promise<LastDay> {
  const { date, doubt = ZERO } = valuation;
  const isOfTheDay = (row: { date: Day }): boolean => row.date === date;
  const previous = state.get('days', date)?.previous ?? date;
  const days = await summariesBetween(state, previous, date);
  const warnings = events.findings.filter((finding) => isOfTheDay(finding) && !holdsThePrice(finding));
  const breaches = events['limit-checks'].filter((check) => isOfTheDay(check) && check.status === 'breach');
  const kinds = [...groupBy(byUrgency(warnings), ({ code }) => code).values()];
  return {
    summary: required(days.at(-1), "a day's summary"),
    before: days.at(-2),
    doubt,
    warnings: kinds.flatMap((same) => same.slice(0, 1).map((largest) => ({ largest, count: same.length }))),
    breaches: breaches.slice(0, MOST_SHOWN),
  };
}

export async function statusAfter(
  state: FundState,
  events: EventLists,
  { held, stoppedBefore }: Ending,
): Promise<FundStatus> {
  const before = state.get('opening') && state.get('status');
  const { lastStruck, payouts } = state.progress;
  const { triggers } = state.pending;
  const valuation = events.valuations.findLast(({ date }) => date === lastStruck);
  const prices = events['unit-prices'].flatMap(({ date, classId, price }) =>
    date === lastStruck ? { classId, price } : [],
  );
  return {
    fundId: state.fundId,
    history: state.history,
    opened: state.get('opening')?.date,
    lastStruck,
    nav: valuation?.nav ?? before?.nav,
    prices: valuation ? prices : (before?.prices ?? []),
    lastDay: valuation ? await lastDayOf(state, events, valuation) : before?.lastDay,
    openPlan: state.get('plans')?.find(({ status }) => status === 'open'),
    wantedThrough: triggers.length > 0 ? triggers.map(({ date }) => date).reduce(later, ALWAYS) : undefined,
    holds: held?.findings.filter(holdsThePrice) ?? [],
    heldNav: held?.draft?.nav,
    heldPrices: held?.draft?.prices,
    heldDoubt: held && sum(held.findings, ({ atStake = ZERO }) => atStake),
    stoppedBefore,
    pagesToEnter: pagesLeft(state).length || undefined,
    pagesToPublish: payouts && payouts.pages - payouts.page,
    isVoided: state.get('voided') && lastStruck === undefined ? true : undefined,
  };
}
