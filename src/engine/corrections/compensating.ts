import { groupBy, required } from '../../core/basics/collections';
import { acceptPlan, asCompensated } from '../../core/corrections/acceptance';
import { amended } from '../../core/corrections/amendments';
import { withMoreFindings, type DayStart } from '../../core/ledger/close';
import { mergeEvents, type Events } from '../../core/model/events';
import { finding } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import { enterMoves, registerOf } from '../state/accounts';
import type { FundState } from '../state/fund-state';

/** The day's start after a correction, and what that correction publishes. */
export interface Corrected {
  readonly start: DayStart;
  readonly events: Partial<Events>;
}

/** Art. 16(4)/19(6): carries out the open plan, publishes its days again, and closes the error. */
export async function compensate(
  state: FundState,
  start: DayStart,
  decisionIds: readonly string[],
  fundDay: FundDay,
): Promise<Corrected> {
  const plan = decisionIds.length > 0 ? await state.load('plan') : undefined;
  if (!plan) {
    const idle = decisionIds.map((id) =>
      finding('idle-decision', id, `Decision ${id} accepts a compensation plan, but none is open.`),
    );
    return { start: withMoreFindings(start, idle), events: {} };
  }
  const register = await registerOf(
    state,
    plan.claims.flatMap(({ units, investorId }) => (units ? investorId : [])),
  );
  const { amendments, moves, findings } = acceptPlan(plan, register, fundDay);
  enterMoves(state, moves);

  const claims = groupBy(plan.claims, ({ date }) => date);
  const days = [...plan.days.keys()];
  await state.fetch('days', days);
  await state.fetch('revisions', days);
  const events = mergeEvents(days.map((day) => required(state.get('revisions', day), 'a revision')));
  for (const day of days) {
    state.set('revisions', day, undefined);
    state.set('days', day, asCompensated(required(state.get('days', day), "a day's record"), claims.get(day) ?? []));
  }
  state.set('plan', '', undefined);
  const { closed, divergence } = state.errors;
  const error = { from: divergence?.from ?? fundDay.day, to: fundDay.day };
  state.update('errors', { closed: [...closed, error], divergence: undefined, planFrom: undefined });
  return { start: withMoreFindings(amended(start, amendments), findings), events };
}
