/** A rule of the order book says what becomes of one order. This file makes those changes, and follows the order's money. */
import { append } from '../basics/collections';
import type { Day } from '../basics/days';
import { type List, ListBuilder } from '../basics/lists';
import { booked } from '../basics/money';
import { localTime } from '../basics/time-zones';
import type { Posting } from '../ledger/ledger';
import type { OpenOrder, OrderBook } from '../ledger/open-orders';
import { eventId, type EventLists, type Events } from '../model/events';
import type { FundDay } from '../model/fund';
import type { Order, OrderStatus, Rejection } from '../model/records';
import { refusalOf, rejectionOf, type Fault } from '../model/refusals';
import { addWorkingDays, classNamed } from '../model/terms';

export interface OrderChange {
  readonly id: string;
  /** What stays on the book, if anything. */
  readonly open: OpenOrder | undefined;
  /** The money that came in or went back. */
  readonly payments?: readonly Posting[];
  /** What the transfer agent is told. */
  readonly events?: Partial<Pick<Events, 'order-statuses' | 'rejections'>>;
  /** Whether the order can no longer be amended. */
  readonly isClosed?: boolean;
}

export interface OrderBookUpdate {
  readonly orderBook: OrderBook;
  readonly payments: List<Posting>;
  readonly events: Pick<EventLists, 'order-statuses' | 'rejections'>;
  readonly closedIds: List<string>;
}

/** A private copy of an order book, which takes changes one by one and then gives all that they came to. */
export function workingOrderBook(before: OrderBook): {
  orderBook: OrderBook;
  apply: (change: OrderChange) => void;
  finish: () => OrderBookUpdate;
} {
  const orderBook = new Map(before);
  const payments = new ListBuilder<Posting>();
  const statuses = new ListBuilder<OrderStatus>();
  const rejections: Rejection[] = [];
  const closedIds = new ListBuilder<string>();
  return {
    orderBook,
    apply(change) {
      const { id, open, events } = change;
      if (open) orderBook.set(id, open);
      else orderBook.delete(id);
      payments.addAll(change.payments ?? []);
      statuses.addAll(events?.['order-statuses'] ?? []);
      append(rejections, events?.rejections ?? []);
      if (change.isClosed) closedIds.add(id);
    },
    finish: () => ({
      orderBook,
      payments: payments.build(),
      events: { 'order-statuses': statuses.build(), rejections },
      closedIds: closedIds.build(),
    }),
  };
}

export function statusEvent(
  order: Order,
  date: Day,
  status: OrderStatus['status'],
  more: Partial<OrderStatus> = {},
): Partial<Events> {
  const { id: orderId, fundId, version, investorId } = order;
  const identity = eventId(fundId, date, orderId, version, status);
  return { 'order-statuses': [{ orderId, fundId, version, investorId, date, status, ...more, eventId: identity }] };
}

/** Brings the money held for an order into line with what the order says was paid by the day. */
export function withPayment(open: OpenOrder, { day, fund, terms }: FundDay): { open: OpenOrder; payments: Posting[] } {
  const { order, paid } = open;
  const paidOn =
    order.kind === 'subscribe' && order.paidAt !== undefined ? localTime(order.paidAt, terms.timeZone).day : undefined;
  const currency = classNamed(terms, order.classId)?.currency ?? terms.currency;
  const stated =
    paidOn !== undefined && paidOn <= day && order.amount
      ? { bankAccount: order.account, ...booked(order.amount, currency) }
      : undefined;
  const now = stated ?? (open.isVoid ? paid : undefined);
  const isSame = now?.currency === paid?.currency && now?.bankAccount === paid?.bankAccount;
  if (isSame && (!now || paid?.amount.eq(now.amount))) return { open, payments: [] };
  // Cash that came in before the opening is in the opening balances; the liability is not.
  const account = fund.takenOn && paidOn !== undefined && paidOn <= fund.opened ? 'opening' : 'cash';
  const about = { ref: order.id, cause: `orders ${order.id}` };
  const payments: Posting[] = [];
  if (paid) payments.push({ debit: 'unit-payable', credit: account, ...paid, ...about });
  if (now) payments.push({ debit: account, credit: 'unit-payable', ...now, ...about });
  return { open: { ...open, paid: now }, payments };
}

/** Money goes back `redemptionPayDays` after the first day struck that knows of both the money and the order's end. */
export function voidOrder(before: OpenOrder, fundDay: FundDay): OrderChange & { readonly refundDate: Day | undefined } {
  const { day, fund, terms } = fundDay;
  const { open, payments } = withPayment({ ...before, isVoid: true }, fundDay);
  const { order, paid } = open;
  const { id } = order;
  const refundDate = paid && (open.refundDate ?? addWorkingDays(fund.history, day, terms.redemptionPayDays));
  const isMoneyToCome = !paid && order.kind === 'subscribe' && order.paidAt !== undefined && order.amount !== undefined;
  if (isMoneyToCome || (refundDate !== undefined && refundDate > day))
    return { id, open: { ...open, refundDate }, payments, refundDate };
  if (!paid) return { id, open: undefined, payments, refundDate };
  const refund: Posting = { debit: 'unit-payable', credit: 'cash', ...paid, ref: id, cause: `refund of ${id}` };
  return { id, open: undefined, payments: [...payments, refund], refundDate, isClosed: true };
}

export function refuseOrder(open: OpenOrder, fault: Fault, fundDay: FundDay): OrderChange {
  const { order } = open;
  const change = voidOrder(open, fundDay);
  const step = { date: fundDay.day, refundDate: change.refundDate };
  return { ...change, events: rejectionOf(refusalOf('orders', order, fault, order.where), step) };
}
