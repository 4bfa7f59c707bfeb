import { required } from '../../core/basics/collections';
import { addDays, type Day, daysAfter, earlier, NEVER, weekOf } from '../../core/basics/days';
import { type Fund, type FundDay, NO_FACTS } from '../../core/model/fund';
import type { FiledKind } from '../state/facts';
import { ordersIn } from '../state/filed-orders';
import type { FundState } from '../state/fund-state';
import { idName, ownerName } from '../state/ids';
import { noteLooseIds, retireIds } from '../state/old-ids';
import { allPages } from '../state/opening-pages';
import type { FactsOfDate } from '../state/sections';

const namesIn = (facts: FactsOfDate = {}): string[] =>
  (Object.keys(NO_FACTS) as FiledKind[]).flatMap((kind) =>
    Array.from<{ id: string }, string>(kind === 'orders' ? ordersIn(facts) : (facts[kind]?.values() ?? []), ({ id }) =>
      idName(kind, id),
    ),
  );

/** An order's id stays at hand while the order is open, and for good if its investor chose it. */
async function retireIdsOf(state: FundState, days: readonly Day[], { opened }: Fund, through: Day): Promise<void> {
  const filed = (await state.readOnce('facts', days)).flatMap((facts) => namesIn(facts));
  const loose = new Set((await state.readOnce('looseIds', days)).flatMap((names) => names ?? []));
  const names = [...new Set([...filed, ...loose])];
  await state.fetch('ids', [...names, ...names.flatMap((name) => ownerName(name) ?? [])]);
  const isLoose = (name: string): boolean => loose.has(name) || (state.get('ids', name)?.[2].length ?? 0) > 1;
  await state.fetch('lastDates', names.filter(isLoose));
  const isDue = (name: string): boolean => {
    const owner = ownerName(name);
    if (!state.get('ids', name) || (owner !== undefined && state.get('ids', owner))) return false;
    return !isLoose(name) || (state.get('lastDates', name) ?? NEVER) <= through;
  };
  const open = new Set(Array.from((await state.load('close'))?.orders.keys() ?? [], (id) => idName('orders', id)));
  const due = names.filter(isDue);
  const leaving = due.filter((name) => !open.has(name));
  for (const name of leaving.filter(isLoose)) {
    const [date] = required(state.get('ids', name), 'a known id');
    if (opened < date && date <= through) state.archive('facts', date);
    state.set('lastDates', name, undefined);
  }
  for (const day of loose.size > 0 ? days : []) state.set('looseIds', day, undefined);
  await retireIds(state, leaving, through);
  await noteLooseIds(
    state,
    due.flatMap((name) => (open.has(name) ? [[name, addDays(through, 1)] as const] : [])),
  );
}

/**
 * Drops, a week at a time, the days that are too old to restate. Their records and portfolios are deleted. Their facts
 * and ids are archived, since an older correction still has to be booked, and an old duplicate dropped.
 */
export async function dropOldDays(state: FundState, keepDays: number, { fund, day: today }: FundDay): Promise<void> {
  const { progress, errors } = state;
  const { keptAfter = fund.opened } = progress;
  const week = weekOf(earlier(addDays(today, -keepDays), errors.planFrom ?? today));
  if (week <= weekOf(addDays(keptAfter, 3))) return;
  const next = (await state.load('portfolios', String(week)))?.date;
  if (next === undefined || next <= keptAfter) return;

  await retireIdsOf(state, daysAfter(keptAfter, next), fund, next);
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
