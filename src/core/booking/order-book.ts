/** Art. 3(3)/3(4): which orders deal on a day, and the money that waits with the others. No price comes into it. */
import { append, compareText } from '../basics/collections';
import type { Day, Instant } from '../basics/days';
import { joined, type List, mapped, sorted } from '../basics/lists';
import { clockMs, localTime } from '../basics/time-zones';
import type { DueOrder, OpenOrder, OrderBook } from '../ledger/open-orders';
import { finding, type RuleFinding } from '../model/findings';
import type { Fund, FundDay } from '../model/fund';
import type { FundTerms, Order } from '../model/records';
import type { Fault, Placed } from '../model/refusals';
import { addWorkingDays, classNamed, describeUnknownClass, isWorkingDay, termsOn } from '../model/terms';
import {
  type OrderBookUpdate,
  type OrderChange,
  refuseOrder,
  statusEvent,
  voidOrder,
  withPayment,
  workingOrderBook,
} from './order-changes';

const completion = ({ kind, receivedAt, paidAt }: Order): Instant | undefined =>
  kind !== 'subscribe' ? receivedAt : paidAt === undefined ? undefined : Math.max(receivedAt, paidAt);

/** Undefined while a subscription is unpaid. */
export function dealDateOf(
  order: Order,
  { fund: { history }, terms: { timeZone } }: Pick<FundDay, 'terms'> & { readonly fund: Pick<Fund, 'history'> },
): Day | undefined {
  const instant = completion(order);
  if (instant === undefined) return undefined;
  const { day, sinceMidnightMs } = localTime(instant, timeZone);
  const { cutOff, noticeDays } = termsOn(history, day);
  const isInTime = isWorkingDay(history, day) && (cutOff === undefined || sinceMidnightMs <= clockMs(cutOff));
  return addWorkingDays(history, day, (isInTime ? 0 : 1) + (order.kind === 'redeem' ? noticeDays : 0));
}

/** A class that later terms launch is known: its orders wait for it. */
function unknownClass({ classId, toClassId, kind }: Order, { fund, day, terms }: FundDay): Fault | undefined {
  const ahead = [terms, ...fund.history.filter(({ from = day }) => from > day)];
  for (const id of kind === 'switch' ? [classId, toClassId] : [classId]) {
    if (!ahead.some((entry) => classNamed(entry, id)))
      return { code: 'unknown-class', message: describeUnknownClass(terms, id) };
  }
  return undefined;
}

/** Whether an order has dealt by the opening, or was cancelled by then. */
export function isInOpeningBalances(order: Order, fundDay: FundDay): boolean {
  const { fund } = fundDay;
  const dealDate = dealDateOf(order, fundDay);
  if (!fund.takenOn || dealDate === undefined || dealDate > fund.opened) return false;
  return order.cancelled || !termsOn(fund.history, dealDate).suspended || !termsOn(fund.history, fund.opened).suspended;
}

/** A new order, or the next version of one that is `known`. */
function receive(
  order: Placed<Order>,
  known: OpenOrder | undefined,
  lastStruck: Day | undefined,
  fundDay: FundDay,
): OrderChange {
  const { id, cancelled } = order;
  const { day } = fundDay;
  const dealDate = dealDateOf(order, fundDay);
  if (!known && isInOpeningBalances(order, fundDay)) {
    const events = statusEvent(order, day, cancelled ? 'cancelled' : 'settled', {
      reason: 'It is in the opening balances.',
      dealDate,
    });
    return { id, open: undefined, events, isClosed: true };
  }
  const hasPassed = dealDate !== undefined && lastStruck !== undefined && dealDate <= lastStruck;
  const open = { order, paid: known?.paid, isLate: hasPassed && !known?.isSuspended };
  if (cancelled) {
    const change = voidOrder({ ...open, refundDate: known?.refundDate }, fundDay);
    return { ...change, events: statusEvent(order, day, 'cancelled', { refundDate: change.refundDate }) };
  }
  const fault = unknownClass(order, fundDay);
  if (fault) return refuseOrder(open, fault, fundDay);
  return {
    id,
    open,
    events: statusEvent(order, day, dealDate === undefined ? 'waiting-for-payment' : 'accepted', { dealDate }),
  };
}

/** An order expires if it is not complete by its `expiresAt`, or has not dealt by the end of that day. */
function expiry(order: Order, { day, terms }: FundDay): Fault | undefined {
  const { expiresAt } = order;
  if (expiresAt === undefined) return undefined;
  const lastDay = localTime(expiresAt, terms.timeZone).day;
  if (day <= lastDay && (completion(order) ?? expiresAt) <= expiresAt) return undefined;
  return { code: 'expired', message: `The order expired on ${lastDay}, before it could deal. Send a new one.` };
}

export const closedFault = (closedOn: Day): Fault => ({
  code: 'closed',
  message: `The fund closes on ${closedOn}, and the order cannot deal by then.`,
});

const closedBefore = (dealDate: Day | undefined, { closedOn }: FundTerms): Fault | undefined =>
  closedOn !== undefined && dealDate !== undefined && dealDate > closedOn ? closedFault(closedOn) : undefined;

interface Review extends OrderChange {
  readonly due?: DueOrder;
  readonly findings?: readonly RuleFinding[];
}

/** What the day does with an order on the book: it goes on waiting, is refused, or is due. */
function review(before: OpenOrder, fundDay: FundDay): Review {
  if (before.isVoid) return voidOrder(before, fundDay);
  const expired = expiry(before.order, fundDay);
  if (expired) return refuseOrder(before, expired, fundDay);
  const closure = closedBefore(dealDateOf(before.order, fundDay), fundDay.terms);
  if (closure) return refuseOrder(before, closure, fundDay);
  const { day, fund, terms } = fundDay;
  const { open, payments } = withPayment(before, fundDay);
  const { order } = open;
  const { id } = order;
  const dealDate = dealDateOf(order, fundDay);
  if (dealDate === undefined || dealDate > day || !isWorkingDay(fund.history, day)) return { id, open, payments };
  if (terms.suspended) {
    const deferred = statusEvent(order, day, 'deferred', { code: 'suspended', reason: 'Dealing is suspended.' });
    return { id, open: { ...open, isSuspended: true }, payments, events: open.isSuspended ? undefined : deferred };
  }
  const classId = classNamed(terms, order.classId)?.id;
  if (classId === undefined || (order.kind === 'switch' && !classNamed(terms, order.toClassId))) {
    const fault = unknownClass(order, fundDay);
    return fault ? refuseOrder(before, fault, fundDay) : { id, open, payments };
  }
  const due = { order, classId, units: open.deferredUnits };
  if (!open.isLate) return { id, open, payments, due };
  const message = `Order ${id} was due on ${dealDate}, which was struck before it came. It deals on ${day}.`;
  return { id, open, payments, due, findings: [finding('late-order', id, message)] };
}

export interface TakenOrders extends OrderBookUpdate {
  /** Those that deal on the day: by completion, then by id. */
  readonly due: List<DueOrder>;
  readonly findings: readonly RuleFinding[];
}

/**
 * Takes in new orders and versions, one for each id, and books the money of all that are open. A new order that is due
 * at once, as most are, is never put on the book.
 */
export function takeOrders(
  before: OrderBook,
  incoming: List<Placed<Order>>,
  lastStruck: Day | undefined,
  fundDay: FundDay,
): TakenOrders {
  const { orderBook, apply, finish } = workingOrderBook(before);
  const arrived = mapped(incoming, (order) => {
    const known = before.get(order.id);
    const change = receive(order, known, lastStruck, fundDay);
    apply(known ? change : { ...change, open: undefined });
    return known ? undefined : change.open;
  });
  const findings: RuleFinding[] = [];
  const due = mapped(joined([...orderBook.values()], arrived), (open) => {
    const change = review(open, fundDay);
    apply(change.due && !before.has(change.id) ? { ...change, open: undefined } : change);
    append(findings, change.findings ?? []);
    return change.due;
  });
  const time = ({ order }: DueOrder): Instant => completion(order) ?? 0;
  return {
    ...finish(),
    due: sorted(due, (a, b) => time(a) - time(b) || compareText(a.order.id, b.order.id)),
    findings,
  };
}
