/** A `void` decision: the fund was taken on wrongly, and starts again from its next opening rows. */

import { addDays, ALWAYS, type Day, daysAfter, weekOf } from '../../core/basics/days';
import type { List } from '../../core/basics/lists';
import type { EventLists, OutputKind } from '../../core/model/events';
import { type Fault, type Refusal, refusalOf } from '../../core/model/refusals';
import { accountsOnPage, countHolderPages } from '../state/accounts';
import { ordersIn } from '../state/filed-orders';
import { type FundState, NOTHING_PENDING } from '../state/fund-state';
import { idName, UNKNOWN_ID } from '../state/ids';
import { allPages, FIRST_PAGE } from '../state/opening-pages';
import { compareVersion } from '../state/versions';
import type { Arrival, Received } from './arrivals';
import { noteConfirm } from './confirmations';

/** How far past the last day struck records are looked for, in case the new opening date is later than theirs. */
const DAYS_AHEAD = 400;

const HAS_DEALT: Fault = {
  code: 'already-dealt',
  message: 'An order has dealt, so the fund can no longer be voided. Correct its records instead.',
};

const IS_TOO_OLD: Fault = {
  code: 'already-dealt',
  message: "The fund's first days are no longer kept, so it can no longer be voided. Correct its records instead.",
};

export const isVoid = (arrival: Arrival): arrival is Received<'decisions'> =>
  arrival.kind === 'decisions' && arrival.record.kind === 'void' && !arrival.record.cancelled;

async function dropOpeningRows(state: FundState): Promise<void> {
  for (const page of allPages(state)) {
    const [rows] = page === FIRST_PAGE ? [] : await state.readOnce('openingRows', [page]);
    for (const identity of rows?.keys() ?? []) state.set('ids', idName('openings', identity), undefined);
    state.set('openingRows', page, undefined);
  }
}

async function dropAccounts(state: FundState): Promise<void> {
  for (let page = 0, pages = state.get('opening') ? await countHolderPages(state) : 0; page < pages; page++) {
    for (const [investorId] of await accountsOnPage(state, page)) state.set('accounts', investorId, undefined);
    state.set('holders', String(page), undefined);
  }
}

/** Leaves the fund's terms and its other records, and what each of its days was last published as. */
async function startAgain(state: FundState, days: readonly Day[]): Promise<void> {
  const { earlyDates, lastStruck } = state.progress;
  const { count = 0, revisions: earlier } = state.get('voided') ?? {};
  const revisions = new Map(earlier);
  for (const { date } of state.get('status')?.holds ?? []) revisions.set(date, revisions.get(date) ?? 0);
  for (const day of days) {
    const record = state.get('days', day);
    if (record) revisions.set(day, record.revision);
    for (const section of ['days', 'revisions', 'results', 'settlements'] as const) state.set(section, day, undefined);
    for (const section of ['portfolios', 'standings', 'summaries'] as const)
      state.set(section, String(weekOf(day)), undefined);
  }
  const dates = lastStruck === undefined ? [] : [...days, ...daysAfter(lastStruck, addDays(lastStruck, DAYS_AHEAD))];
  await state.fetch('facts', dates);
  const filed = dates.filter((date) => state.get('facts', date));
  for (const date of filed)
    for (const movement of state.get('facts', date)?.cash?.values() ?? [])
      noteConfirm(state, undefined, movement, movement.id);

  const filedIds = new Set(filed.flatMap((date) => Array.from(ordersIn(state.get('facts', date)), ({ id }) => id)));
  const open = [...((await state.load('close'))?.orders.values() ?? [])]
    .map(({ order }) => order)
    .filter(({ id }) => !filedIds.has(id));
  const { orders, refused } = state.pending;
  await dropAccounts(state);
  await dropOpeningRows(state);
  for (const section of [
    'opening',
    'close',
    'errors',
    'plan',
    'plans',
    'unitChanges',
    'accounting',
    'breaches',
  ] as const)
    state.set(section, '', undefined);
  state.set('pending', '', {
    ...NOTHING_PENDING,
    late: new Map(),
    orders: new Map([...open.map((order) => [order.id, order] as const), ...orders]),
    refused: new Map([...refused].filter(([, { record }]) => record !== 'openings' && record !== 'funds')),
  });
  state.set('progress', '', { earlyDates: [...new Set([...earlyDates, ...filed])] });
  state.set('voided', '', { count: count + 1, revisions });
}

/** Gives its refusal, which holds nothing; or whether it has acted. */
export async function takeVoid(state: FundState, { record, where }: Received<'decisions'>): Promise<Refusal | boolean> {
  const name = idName('decisions', record.id);
  const known = await state.load('ids', name);
  const comparison = compareVersion((known ?? UNKNOWN_ID)[2], record);
  if (comparison.is === 'duplicate') return false;
  state.set('ids', name, [known?.[0] ?? ALWAYS, known?.[1] ?? false, comparison.versions]);
  if (comparison.is !== 'newest')
    return comparison.is === 'conflict' && refusalOf('decisions', record, comparison.fault, where);

  const { lastStruck, keptAfter } = state.progress;
  const opened = state.get('opening')?.date;
  const days =
    opened !== undefined && lastStruck !== undefined && keptAfter === undefined ? daysAfter(opened, lastStruck) : [];
  await state.fetch('days', days);
  if (keptAfter !== undefined) return refusalOf('decisions', record, IS_TOO_OLD, where);
  if (days.some((day) => state.get('days', day)?.dealt.length)) return refusalOf('decisions', record, HAS_DEALT, where);
  await startAgain(state, days);
  return true;
}

/** A day that is struck again after a void has events of the same names as before. These get ids of their own. */
export function withOwnIds<E extends Partial<EventLists>>(state: FundState, day: Day, events: E): E {
  const { count = 0, revisions } = state.get('voided') ?? {};
  const last = revisions?.get(day);
  if (last === undefined) return events;
  const renamed = (Object.entries(events) as [OutputKind, List<{ eventId: string }>][]).map(([kind, rows]) => [
    kind,
    Array.from(rows, (row) =>
      'revision' in row
        ? row
        : { ...row, eventId: `${row.eventId}/after-void-${count}`, ...(kind === 'journal' && { revision: last + 1 }) },
    ),
  ]);
  return Object.fromEntries(renamed) as E;
}
