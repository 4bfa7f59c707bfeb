import { required } from '../basics/collections';
import { closedFault } from '../booking/order-book';
import {
  type OrderBookUpdate,
  type OrderChange,
  refuseOrder,
  statusEvent,
  updateOrderBook,
} from '../booking/order-changes';
import type { Dealing } from '../dealing/deal';
import type { DueOrder, OrderBook } from '../ledger/open-orders';
import type { FundDay } from '../model/fund';
import { isLastDay } from '../model/terms';

/** Takes the day's orders off the book, or leaves what a gate deferred, and tells the transfer agent. On a fund's last day nothing is left to wait. */
export function closeOrders(
  orderBook: OrderBook,
  dues: readonly DueOrder[],
  { refused, deferred, deals }: Dealing,
  fundDay: FundDay,
): OrderBookUpdate {
  const { day } = fundDay;
  const dealt = new Set(deals.map(({ due }) => due));
  const changes = dues.map((due): OrderChange => {
    const { order } = due;
    const { id } = order;
    const fault = refused.get(due);
    if (fault) return refuseOrder(required(orderBook.get(id), 'an open order'), fault, fundDay);
    const isClosed = dealt.has(due);
    const deferredUnits = deferred.get(due);
    if (!deferredUnits)
      return { id, open: undefined, isClosed, events: statusEvent(order, day, 'settled', { dealDate: day }) };
    const reason = `${deferredUnits.toString()} units wait for the next working day.`;
    return {
      id,
      open: { order, deferredUnits },
      isClosed,
      events: statusEvent(order, day, 'deferred', { code: 'gate', reason }),
    };
  });
  if (!isLastDay(fundDay.fund.history, day)) return updateOrderBook(orderBook, changes);
  const fault = closedFault(fundDay.terms.closedOn ?? day);
  const waiting = [...updateOrderBook(orderBook, changes).orderBook.values()].filter(({ isVoid }) => !isVoid);
  return updateOrderBook(orderBook, [...changes, ...waiting.map((open) => refuseOrder(open, fault, fundDay))]);
}
