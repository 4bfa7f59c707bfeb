/** Art. 3(3)/3(4): which orders deal on a day, and the money that waits with the others. No price comes into it. */
import { compareText } from '../basics/collections';
import type { Day, Instant } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import { booked, type Money } from '../basics/money';
import { clockMs, localTime } from '../basics/time-zones';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import { eventId, type Events } from '../events';
import { publishRefusal, refusalOf, type Fault, type Placed } from '../intake/refusals';
import type { Entry } from '../ledger';
import type { Order, OrderStatus } from '../records';
import { addWorkingDays, classNamed, describeUnknownClass, isWorkingDay, termsOn } from '../terms';

export interface OpenOrder {
  readonly order: Placed<Order>;
  /** The money that the fund holds for it. */
  readonly paid?: Money;
  /** What a gate has left of it. */
  readonly deferredUnits?: Decimal;
  /** It was cancelled or refused, and stays only until its money has gone back. */
  readonly isVoid?: boolean;
  readonly refundDate?: Day;
  readonly isLate?: boolean;
  readonly isSuspended?: boolean;
}

export type OrderBook = ReadonlyMap<string, OpenOrder>;

export interface DueOrder {
  readonly order: Placed<Order>;
  readonly classId: string;
  /** Instead of what the order asks for: what a gate left of it, or let through. */
  readonly units?: Decimal;
  /** Units that a subscriber went without, and was compensated for in cash. */
  readonly forgone?: Decimal;
}

/** The order book while a day works on it. */
export interface OrderDesk {
  readonly open: Map<string, OpenOrder>;
  readonly events: Events;
  /** The money that came in and went back. */
  readonly payments: Entry[];
  /** Orders that can no longer be changed. */
  readonly closedIds: string[];
  readonly on: FundDay;
}

const completion = ({ kind, receivedAt, paidAt }: Order): Instant | undefined =>
  kind !== 'subscribe' ? receivedAt : paidAt === undefined ? undefined : Math.max(receivedAt, paidAt);

/** Undefined while a subscription is unpaid. */
function dealDateOf(order: Order, { fund: { history }, terms: { timeZone } }: FundDay): Day | undefined {
  const instant = completion(order);
  if (instant === undefined) return undefined;
  const { day, sinceMidnightMs } = localTime(instant, timeZone);
  const { cutOff, noticeDays } = termsOn(history, day);
  const isInTime = isWorkingDay(history, day) && (cutOff === undefined || sinceMidnightMs <= clockMs(cutOff));
  return addWorkingDays(history, day, (isInTime ? 0 : 1) + (order.kind === 'redeem' ? noticeDays : 0));
}

export function announce(
  desk: OrderDesk,
  order: Order,
  status: OrderStatus['status'],
  more: Partial<OrderStatus> = {},
): void {
  const { id: orderId, fundId, version, investorId } = order;
  const date = desk.on.day;
  const identity = eventId(fundId, date, orderId, version, status);
  desk.events['order-statuses'].push({
    orderId,
    fundId,
    version,
    investorId,
    date,
    status,
    ...more,
    eventId: identity,
  });
}

/** Brings the money held for an order into line with what the order says was paid by now. */
function withPayment(desk: OrderDesk, entry: OpenOrder): OpenOrder {
  const { order, paid } = entry;
  const { day, fund, terms } = desk.on;
  const paidOn =
    order.kind === 'subscribe' && order.paidAt !== undefined ? localTime(order.paidAt, terms.timeZone).day : undefined;
  const currency = classNamed(terms, order.classId)?.currency ?? terms.currency;
  const stated = paidOn !== undefined && paidOn <= day && order.amount ? booked(order.amount, currency) : undefined;
  const now = stated ?? (entry.isVoid ? paid : undefined);
  if (now?.currency === paid?.currency && (!now || paid?.amount.eq(now.amount))) return entry;
  // Cash that came in before the opening is in the opening balances; the liability is not.
  const debit = fund.takenOn && paidOn !== undefined && paidOn <= fund.opened ? 'capital' : 'cash';
  const about = { ref: order.id, cause: `orders ${order.id}` };
  if (paid) desk.payments.push({ debit: 'unit-payable', credit: debit, ...paid, ...about });
  if (now) desk.payments.push({ debit, credit: 'unit-payable', ...now, ...about });
  return { ...entry, paid: now };
}

/** Money goes back `redemptionPayDays` after the first day struck that knows of both the money and the end. */
function awaitRefund(desk: OrderDesk, before: OpenOrder): Day | undefined {
  const { day, fund, terms } = desk.on;
  const entry = withPayment(desk, { ...before, isVoid: true });
  const { order, paid } = entry;
  const refundDate = paid && (entry.refundDate ?? addWorkingDays(fund.history, day, terms.redemptionPayDays));
  const isMoneyToCome = !paid && order.kind === 'subscribe' && order.paidAt !== undefined && order.amount !== undefined;
  if (isMoneyToCome || (refundDate !== undefined && refundDate > day))
    desk.open.set(order.id, { ...entry, refundDate });
  else {
    desk.open.delete(order.id);
    if (paid)
      desk.payments.push({
        debit: 'unit-payable',
        credit: 'cash',
        ...paid,
        ref: order.id,
        cause: `refund of ${order.id}`,
      });
    if (paid) desk.closedIds.push(order.id);
  }
  return refundDate;
}

export function refuse(desk: OrderDesk, entry: OpenOrder, fault: Fault): void {
  const { order } = entry;
  const refundDate = awaitRefund(desk, entry);
  publishRefusal(desk.events, refusalOf('orders', order, fault, order.where), { date: desk.on.day, refundDate });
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

function isInOpeningBalances(order: Order, dealDate: Day | undefined, { fund }: FundDay): boolean {
  if (!fund.takenOn || dealDate === undefined || dealDate > fund.opened) return false;
  return order.cancelled || !termsOn(fund.history, dealDate).suspended || !termsOn(fund.history, fund.opened).suspended;
}

function receive(desk: OrderDesk, order: Placed<Order>, lastStruck: Day | undefined): void {
  const { on } = desk;
  const known = desk.open.get(order.id);
  const dealDate = dealDateOf(order, on);
  if (!known && isInOpeningBalances(order, dealDate, on)) {
    announce(desk, order, order.cancelled ? 'cancelled' : 'settled', {
      reason: 'It is in the opening balances.',
      dealDate,
    });
    desk.closedIds.push(order.id);
    return;
  }
  const hasPassed = (day: Day | undefined): boolean =>
    day !== undefined && lastStruck !== undefined && day <= lastStruck;
  const entry = { order, paid: known?.paid, isLate: hasPassed(dealDate) && !known?.isSuspended };
  const fault = unknownClass(order, on);
  if (order.cancelled)
    announce(desk, order, 'cancelled', { refundDate: awaitRefund(desk, { ...entry, refundDate: known?.refundDate }) });
  else if (fault) refuse(desk, entry, fault);
  else {
    desk.open.set(order.id, entry);
    announce(desk, order, dealDate === undefined ? 'waiting-for-payment' : 'accepted', { dealDate });
  }
}

function dueToday(desk: OrderDesk, entry: OpenOrder): DueOrder | undefined {
  const { on } = desk;
  const { order } = entry;
  const dealDate = dealDateOf(order, on);
  if (dealDate === undefined || dealDate > on.day || !isWorkingDay(on.fund.history, on.day)) return undefined;
  if (on.terms.suspended) {
    if (!entry.isSuspended) announce(desk, order, 'deferred', { code: 'suspended', reason: 'Dealing is suspended.' });
    desk.open.set(order.id, { ...entry, isSuspended: true });
    return undefined;
  }
  const classId = classNamed(on.terms, order.classId)?.id;
  if (classId === undefined || (order.kind === 'switch' && !classNamed(on.terms, order.toClassId))) {
    const fault = unknownClass(order, on);
    if (fault) refuse(desk, entry, fault);
    return undefined;
  }
  if (entry.isLate) {
    raise(
      on,
      'late-order',
      order.id,
      `Order ${order.id} was due on ${dealDate}, which was struck before it came. It deals on ${on.day}.`,
    );
  }
  return { order, classId, units: entry.deferredUnits };
}

/** Takes in new orders and versions, books their money, and gives those that deal today: by completion, then by id. */
export function takeOrders(
  desk: OrderDesk,
  incoming: readonly Placed<Order>[],
  lastStruck: Day | undefined,
): DueOrder[] {
  for (const order of incoming) receive(desk, order, lastStruck);
  const due: DueOrder[] = [];
  for (const entry of [...desk.open.values()]) {
    if (entry.isVoid) awaitRefund(desk, entry);
    else {
      const current = withPayment(desk, entry);
      desk.open.set(entry.order.id, current);
      const order = dueToday(desk, current);
      if (order) due.push(order);
    }
  }
  const time = ({ order }: DueOrder): Instant => completion(order) ?? 0;
  return due.sort((a, b) => time(a) - time(b) || compareText(a.order.id, b.order.id));
}
