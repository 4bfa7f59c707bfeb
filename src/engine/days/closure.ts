/** A fund is struck through its `closedOn` and no further. The orders that no day will see are refused. */

import { append, sortedBy } from '../../core/basics/collections';
import { addDays, daysAfter } from '../../core/basics/days';
import { closedFault } from '../../core/booking/order-book';
import { type Refusal, refusalOf } from '../../core/model/refusals';
import { closedOnOf } from '../state/bounds';
import { ordersIn, withoutOrders } from '../state/filed-orders';
import type { FundState } from '../state/fund-state';

/** How far ahead of the closure orders are looked for. One that comes after it is refused as it comes. */
const DAYS_AHEAD = 400;

export async function refuseOrdersAfterClosure(state: FundState): Promise<Refusal[]> {
  const closedOn = closedOnOf(state);
  const { lastStruck, ordersRefusedAfter } = state.progress;
  if (closedOn === undefined || lastStruck === undefined || ordersRefusedAfter === lastStruck) return [];
  const days = daysAfter(lastStruck, addDays(lastStruck, DAYS_AHEAD));
  await state.fetch('facts', days);
  const orders = [...state.pending.orders.values()];
  for (const day of days) {
    const facts = state.get('facts', day);
    if (!facts?.orders) continue;
    append(orders, ordersIn(facts));
    state.set('facts', day, withoutOrders(facts));
  }
  state.editPending().orders = new Map();
  state.update('progress', { ordersRefusedAfter: lastStruck });
  return sortedBy(orders, ({ id }) => id).flatMap((order) =>
    order.cancelled ? [] : refusalOf('orders', order, closedFault(closedOn), order.where),
  );
}
