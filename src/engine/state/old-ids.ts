import { groupBy, required } from '../../core/basics/collections';
import { addDays, ALWAYS, later, type Day } from '../../core/basics/days';
import { FundState } from './fund-state';
import type { OldIdPage } from './sections';

/**
 * The ids of records that are older than the kept days. They lie in pages, which the stream keeps in Kafka alone. Each
 * page is listed with its least and greatest ids, so that where ids rise with time a new one needs no page to be read.
 */

/** An id that so many pages might have is in no order. It is looked for only if its record may be an old one. */
const PAGES_OF_UNORDERED_IDS = 4;

/** Ids are compared within one kind and length, so that 9 comes before 10. */
const groupOf = (name: string): string => `${name.charAt(0)}${name.length}`;

function rangesOf(names: Iterable<string>): OldIdPage['ranges'] {
  const ranges: Record<string, [string, string]> = {};
  for (const name of names) {
    const [least, greatest] = ranges[groupOf(name)] ?? [name, name];
    ranges[groupOf(name)] = [name < least ? name : least, name > greatest ? name : greatest];
  }
  return ranges;
}

function mightHave({ ranges }: OldIdPage, name: string): boolean {
  const range = ranges[groupOf(name)];
  return range !== undefined && range[0] <= name && name <= range[1];
}

function isInNoOrder(pages: readonly OldIdPage[], name: string): boolean {
  let count = 0;
  return pages.some((page) => mightHave(page, name) && ++count === PAGES_OF_UNORDERED_IDS);
}

/** As `state.fetch('ids', names)`, and from the pages too. What is found there is written back only if it changes. */
export async function recallIds(
  state: FundState,
  names: readonly string[],
  mayBeOld: (index: number) => boolean = () => true,
): Promise<void> {
  await state.fetch('ids', names);
  const { greatestOldIds } = state.progress;
  const isCandidate = (name: string): boolean =>
    name <= (greatestOldIds?.[groupOf(name)] ?? '') && !state.get('ids', name);
  if (!greatestOldIds || !names.some(isCandidate)) return;
  const pages = (await state.load('oldIdPages')) ?? [];
  let wanted = names.filter((name, index) => isCandidate(name) && (mayBeOld(index) || !isInNoOrder(pages, name)));
  // An id that has changed since it first left is in a later page too.
  for (const page of pages.toReversed()) {
    if (!wanted.some((name) => mightHave(page, name))) continue;
    const [ids] = await state.readOnce('oldIds', [page.through]);
    for (const name of wanted) state.assume('ids', name, required(ids, 'a page of ids').get(name));
    wanted = wanted.filter((name) => !state.get('ids', name));
  }
}

/**
 * Notes ids that the facts of no kept date will lead to: of records that were amended, cancelled, refused or very late.
 * Each stays at hand until the latest date that any of its versions had is no longer kept.
 */
export async function noteLooseIds(
  state: FundState,
  dated: readonly (readonly [name: string, date: Day])[],
): Promise<void> {
  const { keptAfter } = state.progress;
  const first = keptAfter === undefined ? ALWAYS : addDays(keptAfter, 1);
  const byName = groupBy(dated, ([name]) => name);
  await state.fetch('lastDates', byName.keys());
  const moved = [...byName].flatMap(([name, own]) => {
    const before = state.get('lastDates', name);
    const date = own.reduce((latest, [, next]) => later(latest, next), later(before ?? ALWAYS, first));
    state.set('lastDates', name, date);
    return date === before ? [] : { name, date };
  });
  const byDate = groupBy(moved, ({ date }) => date);
  await state.fetch('looseIds', byDate.keys());
  for (const [date, own] of byDate)
    state.set('looseIds', date, [...(state.get('looseIds', date) ?? []), ...own.map(({ name }) => name)]);
}

/** Moves these ids, which must have been fetched, to a new page. */
export async function retireIds(state: FundState, names: readonly string[], through: Day): Promise<void> {
  if (names.length === 0) return;
  const ranges = rangesOf(names);
  const greatestOldIds = { ...state.progress.greatestOldIds };
  for (const [group, [, greatest]] of Object.entries(ranges))
    if (greatest > (greatestOldIds[group] ?? '')) greatestOldIds[group] = greatest;
  state.set('oldIds', through, new Map(names.map((name) => [name, required(state.get('ids', name), 'a known id')])));
  state.set('oldIdPages', '', [...((await state.load('oldIdPages')) ?? []), { through, ranges }]);
  state.update('progress', { greatestOldIds });
  for (const name of names) state.set('ids', name, undefined);
}
