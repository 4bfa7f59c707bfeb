import { addDays, daysAfter, earlier, weekOf, type Day } from '../../core/basics/days';
import type { Fund, FundDay } from '../../core/model/fund';
import type { FundState } from '../state/fund-state';
import { allPages } from '../state/opening-pages';

export const firstKeptDay = ({ progress }: FundState, { opened }: Fund): Day =>
  addDays(progress.keptAfter ?? opened, 1);

/**
 * Drops, a week at a time, the days that are too old to restate. Their records and portfolios are deleted. Their facts
 * are archived, since an older correction still has to be booked. What recognises a duplicate stays for good.
 */
export async function dropOldDays(state: FundState, keepDays: number, { fund, day: today }: FundDay): Promise<void> {
  const { progress, errors } = state;
  const { keptAfter = fund.opened } = progress;
  const week = weekOf(earlier(addDays(today, -keepDays), errors.planFrom ?? today));
  if (week <= weekOf(addDays(keptAfter, 3))) return;
  const next = (await state.load('portfolios', String(week)))?.date;
  if (next === undefined || next <= keptAfter) return;

  for (const day of daysAfter(keptAfter, next)) {
    state.archive('facts', day);
    state.archive('settlements', day);
    state.set('results', day, undefined);
    state.set('days', addDays(day, -1), undefined);
  }
  for (let old = weekOf(keptAfter); old < week; old++)
    for (const section of ['portfolios', 'standings'] as const) state.set(section, String(old), undefined);
  if (progress.keptAfter === undefined) for (const page of allPages(state)) state.archive('openingRows', page);
  state.update('progress', { keptAfter: next });
  state.update('errors', { closed: errors.closed.filter(({ to }) => to > next) });
}
