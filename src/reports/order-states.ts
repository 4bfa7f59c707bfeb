/** An order's state and its reason, in words. */

import { addDays, type Day, daysAfter, NEVER } from '../core/basics/days';
import { dealDateOf } from '../core/booking/order-book';
import type { OpenOrder } from '../core/ledger/open-orders';
import type { Order, OrderStatus } from '../core/model/records';
import { type TermsHistory, termsOn } from '../core/model/terms';
import { ordersIn } from '../engine/state/filed-orders';
import type { FundState } from '../engine/state/fund-state';
import { idName } from '../engine/state/ids';
import { recallIds } from '../engine/state/old-ids';
import type { Published } from './published';

export interface OrderState {
  readonly orderId: string;
  readonly investorId?: string;
  readonly state: string;
  readonly reason: string;
  /** The valuation day that gave it this state. */
  readonly date?: Day;
  /** While it is open. */
  readonly order?: Order;
}

const STATES: Record<OrderStatus['status'], string> = {
  accepted: 'Accepted',
  'waiting-for-payment': 'Waiting for payment',
  deferred: 'Deferred',
  settled: 'Dealt',
  cancelled: 'Cancelled',
  refused: 'Refused',
  'change-refused': 'Change refused',
};

const UNPAID = 'It deals once its money has come.';

export function stateAfter({
  orderId = '',
  investorId,
  status,
  reason,
  date,
  dealDate,
  refundDate,
}: OrderStatus): OrderState {
  const dealing =
    dealDate === undefined ? '' : `It ${status === 'settled' ? 'dealt' : 'is due to deal'} on ${dealDate}.`;
  const usual =
    status === 'waiting-for-payment' ? UNPAID : status === 'cancelled' ? 'A later version cancelled it.' : dealing;
  const refund = refundDate === undefined ? '' : ` Its money is due back on ${refundDate}.`;
  return { orderId, investorId, state: STATES[status], reason: (reason ?? usual) + refund, date };
}

/** Each order's last step. A change that was refused leaves the order as it was. */
export const lastSteps = (steps: readonly OrderStatus[]): OrderStatus[] => [
  ...new Map(steps.filter(({ status }) => status !== 'change-refused').map((step) => [step.orderId, step])).values(),
];

function stateOfOpen(
  { order, isVoid, refundDate, deferredUnits, isSuspended }: OpenOrder,
  history: TermsHistory,
): OrderState {
  const { id: orderId, investorId, cancelled } = order;
  const stated = (status: OrderStatus['status'], reason: string): OrderState => ({
    orderId,
    investorId,
    state: STATES[status],
    reason,
    order,
  });
  if (isVoid === true || cancelled)
    return stated(
      cancelled ? 'cancelled' : 'refused',
      refundDate === undefined ? 'Any money that comes for it goes back.' : `Its money is due back on ${refundDate}.`,
    );
  if (isSuspended) return stated('deferred', 'Dealing is suspended.');
  if (deferredUnits)
    return stated('deferred', `A gate has left ${deferredUnits.toString()} units for the next working day.`);
  const dealDate = dealDateOf(order, { fund: { history }, terms: termsOn(history, NEVER) });
  return dealDate === undefined
    ? stated('waiting-for-payment', UNPAID)
    : stated('accepted', `It is due to deal on ${dealDate}.`);
}

const NOT_YET_TAKEN = 'No struck day has taken it yet.';

const stateOfNew = (order: Order): OrderState => ({
  orderId: order.id,
  investorId: order.investorId,
  state: 'Received',
  reason: order.cancelled ? 'It is cancelled, from the next day that is struck.' : NOT_YET_TAKEN,
  order,
});

/** How far after the last day struck orders are looked for. */
const DAYS_AHEAD = 45;

/** Those that have not dealt, or whose money has not gone back. */
export async function openOrders(state: FundState): Promise<OrderState[]> {
  const { lastStruck, earlyDates } = state.progress;
  const dates = lastStruck === undefined ? earlyDates : daysAfter(lastStruck, addDays(lastStruck, DAYS_AHEAD));
  const filed = (await state.readOnce('facts', dates)).flatMap((facts) => [...ordersIn(facts)]);
  const booked = [...((await state.load('close'))?.orders.values() ?? [])].map((open) =>
    stateOfOpen(open, state.history),
  );
  const all = [...booked, ...[...state.pending.orders.values(), ...filed].map(stateOfNew)];
  return [...new Map(all.map((own) => [own.orderId, own])).values()];
}

/** Undefined if the fund knows no such order. */
export async function orderState(
  published: Published,
  fundId: string,
  orderId: string,
): Promise<OrderState | undefined> {
  const state = await published.state(fundId);
  await recallIds(state, [idName('orders', orderId)]);
  const known = state.get('ids', idName('orders', orderId));
  if (!known) return undefined;
  const [, isClosed, , date] = known;
  const open = isClosed ? undefined : (await openOrders(state)).find((own) => own.orderId === orderId);
  if (open) return open;
  const steps =
    date === undefined
      ? await published.read('order-statuses', fundId)
      : (await published.part('order-statuses', fundId, date, { from: 0, size: Infinity, only: orderId })).rows;
  const [last] = lastSteps(steps.filter((step) => step.orderId === orderId));
  return last ? stateAfter(last) : { orderId, state: 'Received', reason: NOT_YET_TAKEN };
}
