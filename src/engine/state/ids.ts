import { required } from '../../core/basics/collections';
import { ALWAYS, type Day } from '../../core/basics/days';
import type { OrderStatus } from '../../core/model/records';
import { FundState } from './fund-state';
import { recallIds } from './old-ids';
import type { KnownId } from './sections';

/** The ids that a fund has seen, by which a duplicate or a new version is recognised. */
/** The letter that a kind's ids are kept under. They are part of the stored format. */
const ID_LETTERS = {
  trades: 't',
  cash: 'c',
  'fee-accruals': 'f',
  decisions: 'd',
  orders: 'o',
  triggers: 'T',
  openings: 'O',
  /** The investor who first used an id that investors choose. */
  'order-owners': 'I',
} as const;

/** A record's name in the section `ids`. */
export const idName = (kind: keyof typeof ID_LETTERS, id: string): string => ID_LETTERS[kind] + id;

/** Of an order's name, that under which its owner would be. */
export const ownerName = (name: string): string | undefined =>
  name.startsWith(ID_LETTERS.orders) ? idName('order-owners', name.slice(1)) : undefined;

export const UNKNOWN_ID: KnownId = [ALWAYS, false, []];

/** These records have dealt, so that no later version is taken. */
export async function closeIds(state: FundState, kind: 'orders' | 'decisions', ids: readonly string[]): Promise<void> {
  const names = ids.map((id) => idName(kind, id));
  await recallIds(state, names);
  for (const name of names) {
    const [date, , versions] = required(state.get('ids', name), 'a known id');
    state.set('ids', name, [date, true, versions]);
  }
}

/** Notes the day on which each order's latest step can be found. */
export async function noteSteps(state: FundState, steps: Iterable<OrderStatus>, day: Day): Promise<void> {
  const names = new Set<string>();
  for (const { orderId } of steps) if (orderId !== undefined) names.add(idName('orders', orderId));
  await state.fetch('ids', names);
  for (const name of names) {
    const known = state.get('ids', name);
    if (known) state.set('ids', name, [known[0], known[1], known[2], day]);
  }
}
