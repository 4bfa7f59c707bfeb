/** A date's orders are in a map, like its other records. Whenever that grows large, they move to a packed list. */
import type { Day } from '../../core/basics/days';
import { LONGEST_ARRAY } from '../../core/basics/list-sizes';
import { filtered, joined, type List, listOf } from '../../core/basics/lists';
import type { Order } from '../../core/model/records';
import type { Placed } from '../../core/model/refusals';
import type { FundState } from './fund-state';
import type { FactsOfDate } from './sections';

function packedIn({ packedOrders }: FactsOfDate): List<Placed<Order>> {
  if (!packedOrders) return [];
  const { list, removed } = packedOrders;
  return removed.size === 0 ? list : filtered(list, ({ id }) => !removed.has(id));
}

/** In no particular order. */
export const ordersIn = (facts: FactsOfDate = {}): List<Placed<Order>> =>
  joined(packedIn(facts), [...(facts.orders?.values() ?? [])]);

/** The date must have been fetched, here and below. */
export function packOrdersIfMany(state: FundState, date: Day): void {
  const facts = state.get('facts', date);
  if (!facts?.orders || facts.orders.size <= LONGEST_ARRAY) return;
  const list = joined(packedIn(facts), listOf([...facts.orders.values()]));
  state.set('facts', date, { ...facts, orders: new Map(), packedOrders: { list, removed: new Set<string>() } });
}

/** For an order that is filed under the date, and is not in its map. The date's facts must be being edited. */
export function removePackedOrder(state: FundState, date: Day, id: string): void {
  state.get('facts', date)?.packedOrders?.removed.add(id);
}

export const withoutOrders = (facts: FactsOfDate): FactsOfDate => ({
  ...facts,
  orders: undefined,
  packedOrders: undefined,
});
