/** A confirmation bears on its item's due date too, which may be long before its own. */

import { getOrCreate } from '../../core/basics/collections';
import { addDays, ALWAYS, type Day, daysAfter, later, NEVER } from '../../core/basics/days';
import type { BookedDate } from '../../core/booking/bookings';
import { itemNamed } from '../../core/booking/items';
import type { PortfolioRecords } from '../../core/booking/portfolio';
import type { Close } from '../../core/ledger/close';
import { type Balance, keyOfBalance } from '../../core/ledger/ledger';
import type { Market, MarketDay } from '../../core/market/market';
import type { DayFacts, FundDay } from '../../core/model/fund';
import type { CashMovement } from '../../core/model/records';
import { firstKeptDay } from '../state/bounds';
import type { FundState } from '../state/fund-state';
import { idName } from '../state/ids';
import { recallIds } from '../state/old-ids';
import type { LateFact } from '../state/sections';
import { isStruck } from './pending';

/** How far back an item is looked for at first. Most are confirmed within days. */
const RECENT_DAYS = 10;

const isConfirm = ({ kind }: CashMovement): boolean => kind === 'confirm';

/** Notes that a cash record has come in the place of `old`. */
export function noteConfirm(
  state: FundState,
  old: CashMovement | undefined,
  now: CashMovement | undefined,
  id: string,
): void {
  const [was, is] = [old, now].map((movement) => (movement && isConfirm(movement) ? movement.ref : undefined));
  if (was === undefined && is === undefined) return;
  const confirms = state.editMap('confirms');
  if (now && is !== undefined) confirms.set(id, { ref: is, date: now.date });
  else confirms.delete(id);
  if (was === is || state.progress.lastStruck === undefined) return;
  const pending = state.editPending();
  pending.confirmed ??= new Map();
  for (const ref of [was, is]) if (ref !== undefined) pending.confirmed.set(ref, id);
}

/** Those that are dated on struck days are among the facts of those days. */
export function forgetUsedConfirms(state: FundState): void {
  const confirms = [...(state.get('confirms') ?? [])];
  const ahead = confirms.filter(([, { date }]) => !isStruck(state, date));
  if (ahead.length < confirms.length) state.set('confirms', '', ahead.length > 0 ? new Map(ahead) : undefined);
}

const latestDates = new WeakMap<object, Map<string, Day>>();

function withLatestDates(
  dates: Map<string, Day>,
  confirms: Iterable<{ ref?: string; date: Day }>,
  market: Market,
): Map<string, Day> {
  for (const { ref = '', date } of confirms) {
    const item = itemNamed(ref, market);
    dates.set(item, later(date, dates.get(item) ?? date));
  }
  return dates;
}

/** By the confirmations that are ahead, and those of the struck days `facts`. */
export function confirmedBy(
  state: FundState,
  market: Market,
  facts: readonly DayFacts[] = [],
): PortfolioRecords['isConfirmedFrom'] {
  const ahead = getOrCreate(latestDates, state.original ?? state, () =>
    withLatestDates(new Map(), state.get('confirms')?.values() ?? [], market),
  );
  const struck = withLatestDates(
    new Map(),
    facts.flatMap(({ cash }) => cash.filter(isConfirm)),
    market,
  );
  return (day, { ref }) => (ahead.get(ref) ?? struck.get(ref) ?? ALWAYS) >= day;
}

/** Files what a later confirmation or correction needs of a day. `added` are the investors' items that its last close lacks. */
export function fileSettlements(
  state: FundState,
  dates: readonly BookedDate[],
  added: readonly Balance[],
  { day, terms }: FundDay,
): void {
  const items = [...added, ...dates.flatMap(({ capitalItems }) => capitalItems)];
  const fellDue = terms.settlement === 'actual' ? [] : [...new Set(dates.flatMap((date) => date.fellDue))];
  const capitalItems = new Map(items.map((item) => [keyOfBalance(item), item]));
  state.set('settlements', day, items.length + fellDue.length > 0 ? { capitalItems, fellDue } : undefined);
}

/** The confirmations that have come, or gone, for items that fell due on a struck day. */
export async function lateConfirms(
  state: FundState,
  { portfolio, capital }: Close,
  { fund, market }: MarketDay,
): Promise<LateFact[]> {
  const { date: lastStruck } = portfolio;
  const wanted = new Map(Array.from(state.pending.confirmed ?? [], ([ref, id]) => [itemNamed(ref, market), id]));
  if (wanted.size === 0) return [];
  state.editPending().confirmed = undefined;
  for (const { ref, dueDate = NEVER } of [...portfolio.ledger.values(), ...capital.ledger.values()])
    if (dueDate > lastStruck && dueDate !== NEVER) wanted.delete(ref);
  await state.fetch(
    'ids',
    Array.from(wanted.keys(), (ref) => idName('trades', ref)),
  );
  const tradeDateOf = (ref: string): Day | undefined => state.get('ids', idName('trades', ref))?.[0];
  for (const ref of wanted.keys())
    if (portfolio.contracts.has(ref) || (tradeDateOf(ref) ?? ALWAYS) > lastStruck) wanted.delete(ref);

  const late: LateFact[] = [];
  const days = daysAfter(addDays(firstKeptDay(state, fund), -1), lastStruck).reverse();
  for (const some of [days.slice(0, RECENT_DAYS), days.slice(RECENT_DAYS)]) {
    for (const [index, settlements] of (wanted.size > 0 ? await state.readOnce('settlements', some) : []).entries()) {
      for (const ref of settlements?.fellDue.filter((name) => wanted.has(name)) ?? []) {
        late.push({ kind: 'cash', ref: wanted.get(ref) ?? ref, date: some[index] ?? lastStruck });
        wanted.delete(ref);
      }
    }
  }
  // What is left may have settled before the days that are kept, or before the due dates were noted.
  const inLedger = new Set(Array.from(portfolio.ledger.values(), ({ ref }) => ref));
  const isOpen = (ref: string): boolean =>
    inLedger.has(ref) || portfolio.positions.get(ref.replace(/@[\d-]+$/, ''))?.unpaid !== undefined;
  await recallIds(
    state,
    [...wanted.keys()].flatMap((ref) => (isOpen(ref) ? [] : idName('trades', ref))),
  );
  for (const [ref, id] of wanted) {
    const date = isOpen(ref) ? undefined : (tradeDateOf(ref) ?? /@(\d{4}-\d\d-\d\d)$/.exec(ref)?.[1]);
    if (date !== undefined && fund.opened < date && date <= lastStruck) late.push({ kind: 'cash', ref: id, date });
  }
  return late;
}
