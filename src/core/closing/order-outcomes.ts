import { isPositive } from '../basics/decimal';
import type { List } from '../basics/lists';
import { closedFault } from '../booking/order-book';
import {
  type OrderBookUpdate,
  type OrderChange,
  refuseOrder,
  statusEvent,
  withPayment,
  workingOrderBook,
} from '../booking/order-changes';
import type { Dealing } from '../dealing/deal';
import type { DueOrder, OrderBook } from '../ledger/open-orders';
import type { FundDay } from '../model/fund';
import { isLastDay } from '../model/terms';

/** Takes the day's orders off the book, or leaves what a gate deferred, and tells the transfer agent. On a fund's last day nothing is left to wait. */
export function closeOrders(
  before: OrderBook,
  dues: List<DueOrder>,
  { refused, deferred }: Dealing,
  fundDay: FundDay,
): OrderBookUpdate {
  const { day } = fundDay;
  const outcomeOf = (due: DueOrder): OrderChange => {
    const { order } = due;
    const { id } = order;
    const fault = refused.get(id);
    if (fault) return refuseOrder(before.get(id) ?? withPayment({ order }, fundDay).open, fault, fundDay);
    const cut = deferred.get(id);
    if (!cut)
      return { id, open: undefined, isClosed: true, events: statusEvent(order, day, 'settled', { dealDate: day }) };
    const reason = `${cut.deferred.toString()} units wait for the next working day.`;
    return {
      id,
      open: { order, deferredUnits: cut.deferred },
      isClosed: isPositive(cut.units),
      events: statusEvent(order, day, 'deferred', { code: 'gate', reason }),
    };
  };
  const { orderBook, apply, finish } = workingOrderBook(before);
  for (const due of dues) apply(outcomeOf(due));
  if (isLastDay(fundDay.fund.history, day)) {
    const fault = closedFault(fundDay.terms.closedOn ?? day);
    for (const open of [...orderBook.values()]) if (!open.isVoid) apply(refuseOrder(open, fault, fundDay));
  }
  return finish();
}
