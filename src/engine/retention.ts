import { addDays, daysAfter, earlier, weekOf, type Day } from '../core/basics/days';
import { allPages } from './openings/pages';
import type { Work } from './work';

/**
 * Lets go, a week at a time, of the days that are too old to restate. Their records and portfolios are deleted. Their
 * facts are archived, since an older correction still has to be booked. What recognises a duplicate stays for good.
 */
export async function retire({ cabinet, head, policy }: Work, opened: Day, today: Day): Promise<void> {
  const keepFrom = earlier(addDays(today, -policy.keepDays), head.planFrom ?? today);
  const horizon = head.horizon ?? opened;
  const week = weekOf(keepFrom);
  if (week <= weekOf(addDays(horizon, 3))) return;
  const next = (await cabinet.load('portfolios', String(week)))?.date;
  if (next === undefined || next <= horizon) return;

  for (const day of daysAfter(horizon, next)) {
    cabinet.archive('facts', day);
    cabinet.set('days', addDays(day, -1), undefined);
  }
  for (let old = weekOf(horizon); old < week; old++) cabinet.set('portfolios', String(old), undefined);
  if (head.horizon === undefined) for (const page of allPages(head)) cabinet.archive('openings', page);
  head.horizon = next;
  head.closedErrors = head.closedErrors.filter(({ to }) => to > next);
}
