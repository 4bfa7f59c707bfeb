import { inChunks, required } from '../../core/basics/collections';
import { ALWAYS, type Day } from '../../core/basics/days';
import { type List, mapped } from '../../core/basics/lists';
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

const IDS_AT_ONCE = 4000;

/** A part at a time, so that of a large day only the new values stay in memory. */
async function changeIds(
  state: FundState,
  names: Iterable<string>,
  change: (known: KnownId | undefined) => KnownId | undefined,
): Promise<void> {
  for (const some of inChunks(names, IDS_AT_ONCE)) {
    const found = await state.readOnce('ids', some);
    await recallIds(
      state,
      some.filter((_, index) => !found[index]),
    );
    for (const [index, name] of some.entries()) {
      const changed = change(found[index] ?? state.get('ids', name));
      if (changed) state.set('ids', name, changed);
    }
  }
}

/** These records have dealt, so that no later version is taken. */
export function closeIds(state: FundState, kind: 'orders' | 'decisions', ids: List<string>): Promise<void> {
  return changeIds(
    state,
    mapped(ids, (id) => idName(kind, id)),
    (known) => {
      const [date, , versions] = required(known, 'a known id');
      return [date, true, versions];
    },
  );
}

/** Notes the day on which each order's latest step can be found. */
export function noteSteps(state: FundState, steps: List<OrderStatus>, day: Day): Promise<void> {
  const names = mapped(steps, ({ orderId }) => (orderId === undefined ? orderId : idName('orders', orderId)));
  return changeIds(state, names, (known) => known && [known[0], known[1], known[2], day]);
}
