import { certain, groupBy } from '../../core/basics/collections';
import { raise } from '../../core/controls/findings';
import { acceptPlan, asCompensated } from '../../core/corrections/acceptance';
import { amended, amending } from '../../core/corrections/amendments';
import type { FundDay } from '../../core/day';
import { addEvents } from '../../core/events';
import type { Start } from '../../core/strike';
import { enterMoves, registerOf } from '../accounts';
import type { Work } from '../work';

/** Art. 16(4)/19(6): carries out the open plan, publishes its days again, and closes the error. */
export async function compensate(
  work: Work,
  start: Start,
  decisionIds: readonly string[],
  today: FundDay,
): Promise<Start> {
  const { cabinet, head } = work;
  if (decisionIds.length === 0) return start;
  const plan = await cabinet.load('plan');
  if (!plan) {
    for (const id of decisionIds)
      raise(today, 'idle-decision', id, `Decision ${id} accepts a compensation plan, but none is open.`);
    return start;
  }
  const amendments = amending(start.close.capital, today);
  const register = await registerOf(
    cabinet,
    plan.claims.flatMap(({ units, investorId }) => (units ? investorId : [])),
  );
  enterMoves(cabinet, acceptPlan(amendments, plan, register));

  const claims = groupBy(plan.claims, ({ date }) => date);
  await cabinet.fetch('days', plan.days.keys());
  await cabinet.fetch('revisions', plan.days.keys());
  for (const day of plan.days.keys()) {
    addEvents(work.events, certain(cabinet.get('revisions', day), 'a revision'));
    cabinet.set('revisions', day, undefined);
    cabinet.set('days', day, asCompensated(certain(cabinet.get('days', day), "a day's record"), claims.get(day) ?? []));
  }
  cabinet.set('plan', '', undefined);
  head.closedErrors = [...head.closedErrors, { from: head.divergence?.from ?? today.day, to: today.day }];
  [head.divergence, head.planFrom] = [undefined, undefined];
  return amended(start, amendments);
}
