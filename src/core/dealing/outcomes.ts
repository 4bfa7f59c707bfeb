import { certain } from '../basics/collections';
import type { Dealing } from './deal';
import { announce, refuse, type DueOrder, type OrderDesk } from './order-book';

/** Takes the day's orders off the book, or leaves what a gate deferred, and tells the transfer agent. */
export function closeOrders(desk: OrderDesk, dues: readonly DueOrder[], { refused, deferred, deals }: Dealing): void {
  const dealt = new Set(deals.map(({ due }) => due));
  for (const due of dues) {
    const { order } = due;
    const entry = certain(desk.open.get(order.id), 'an open order');
    const [fault, deferredUnits] = [refused.get(due), deferred.get(due)];
    if (dealt.has(due)) desk.closedIds.push(order.id);
    if (fault) refuse(desk, entry, fault);
    else if (deferredUnits) {
      desk.open.set(order.id, { order, deferredUnits });
      announce(desk, order, 'deferred', {
        code: 'gate',
        reason: `${deferredUnits.toString()} units wait for the next working day.`,
      });
    } else {
      desk.open.delete(order.id);
      announce(desk, order, 'settled', { dealDate: desk.on.day });
    }
  }
}
