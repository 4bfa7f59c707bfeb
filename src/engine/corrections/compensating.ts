import { getOrCreate, required } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { ListBuilder } from '../../core/basics/lists';
import { acceptPlan, asCompensated } from '../../core/corrections/acceptance';
import { type Claim, owingUnits } from '../../core/corrections/claims';
import { type CompensationPlan, firstFoundOn } from '../../core/corrections/plan';
import { type Split, splitsAmong } from '../../core/ledger/class-actions';
import { type DayStart, withMoreFindings } from '../../core/ledger/close';
import type { MarketDay } from '../../core/market/market';
import { type EventLists, type Input, mergeEvents } from '../../core/model/events';
import { finding } from '../../core/model/findings';
import type { Decision } from '../../core/model/records';
import type { MarketAccess } from '../market/access';
import { enterMoves, registerOf } from '../state/accounts';
import type { FundState } from '../state/fund-state';
import { idName } from '../state/ids';
import type { PriceErrors } from '../state/sections';
import type { CaughtUp } from './catching-up';
import { followOpenPlan } from './open-plan';
import { openPlan, publishPlan } from './planning';
import type { Rebooked } from './rebooking';

/** The day's start after the corrections so far, and what they publish. */
export interface Corrected {
  readonly start: DayStart;
  readonly events: EventLists;
  /** The records that they have brought in, which no day has used before. */
  readonly records: readonly Input[];
  readonly late?: LateRecords;
  readonly accepted?: CompensationPlan;
}

/** What late records leave for the day that books them. */
export interface LateRecords extends Pick<CaughtUp, 'distributions'> {
  readonly rebooked: Rebooked;
  readonly cause: string;
  readonly splits: readonly Split[];
}

/** The `compensate` decisions that the day books: those that came late, and its own. */
async function acceptancesOf(
  state: FundState,
  decisions: readonly Decision[],
): Promise<Pick<Decision, 'id' | 'date'>[]> {
  const { acceptances: late } = state.pending;
  await state.fetch(
    'ids',
    late.map((id) => idName('decisions', id)),
  );
  return [
    ...late.map((id) => ({ id, date: required(state.get('ids', idName('decisions', id)), 'a known decision')[0] })),
    ...decisions.filter(({ kind }) => kind === 'compensate'),
  ];
}

function whyIdle(
  date: Day,
  plan: CompensationPlan | undefined,
  { divergence, unrestatedFrom }: PriceErrors,
  lastStruck: Day,
): string | undefined {
  if (!plan) return 'none is open';
  if (date < firstFoundOn(plan))
    return `it is dated ${date}, and the open plan was found on ${firstFoundOn(plan)}. Decide again`;
  if (unrestatedFrom !== undefined || divergence?.through !== lastStruck)
    return 'some days could not be restated, so the plan is not complete. Send what they lack, and decide again';
  return undefined;
}

/** Files the plan's days as corrected, and closes the error. Gives their revisions. */
async function closeError(state: FundState, plan: CompensationPlan, today: Day): Promise<EventLists> {
  const claims = new Map<Day, ListBuilder<Claim>>();
  for (const claim of plan.claims) getOrCreate(claims, claim.date, () => new ListBuilder<Claim>()).add(claim);
  const days = [...plan.days.keys()];
  await Promise.all([state.fetch('days', days), state.fetch('revisions', days)]);
  const events = mergeEvents(days.map((day) => required(state.get('revisions', day), 'a revision')));
  for (const day of days) {
    state.set('revisions', day, undefined);
    const record = required(state.get('days', day), "a day's record");
    state.set('days', day, asCompensated(record, claims.get(day)?.build() ?? []));
  }
  state.set('plan', '', undefined);
  const { closed, divergence } = state.errors;
  state.update('errors', {
    closed: [...closed, { from: divergence?.from ?? today, to: today }],
    divergence: undefined,
    planFrom: undefined,
  });
  return events;
}

/** Art. 16(4)/19(6): carries out the open plan, if one of the day's decisions accepts it. */
export async function compensate(
  state: FundState,
  access: MarketAccess,
  before: Corrected,
  decisions: readonly Decision[],
  today: MarketDay,
): Promise<Corrected> {
  const acceptances = await acceptancesOf(state, decisions);
  if (acceptances.length === 0) return before;
  const { portfolio } = before.start.close;
  const followed = await followOpenPlan(state, access, portfolio, today);
  const open = await openPlan(state);
  const idle = acceptances.flatMap(({ id, date }) => {
    const reason = whyIdle(date, open, state.errors, portfolio.date);
    return reason === undefined
      ? []
      : finding('idle-decision', id, `Decision ${id} accepts a compensation plan, but ${reason}.`);
  });
  const start = withMoreFindings(before.start, [...followed.findings, ...idle]);
  const events = mergeEvents([before.events, { restatements: followed.result }]);
  if (idle.length === acceptances.length) return { ...before, start, events };

  const compensations = await publishPlan(state, access, today);
  const plan = required(state.get('plan'), 'an open plan');
  const last = required(await state.load('days', portfolio.date), "the last day's record");
  const revisions = await closeError(state, plan, today.day);
  // Units that are corrected on the day of a split are split too.
  const isSplit = decisions.some(({ kind }) => kind === 'split') || (before.late?.splits.length ?? 0) > 0;
  const register = await registerOf(state, owingUnits(plan.claims));
  const units = { register, splits: splitsAmong(state.unitChanges), day: isSplit ? portfolio.date : today.day };
  const accepted = acceptPlan(start, plan, last, units, today.terms);
  await enterMoves(state, accepted.moves);
  return {
    ...before,
    start: accepted.start,
    accepted: plan,
    events: mergeEvents([events, { compensations }, revisions]),
  };
}
