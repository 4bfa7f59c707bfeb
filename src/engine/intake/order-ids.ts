/** Where investors choose their orders' ids, two may choose the same. The second order is then `<investorId>/<id>`. */
import type { Order } from '../../core/model/records';
import type { FundState } from '../state/fund-state';
import { idName } from '../state/ids';
import type { Arrival } from './arrivals';

const ownId = ({ investorId, id }: Order): string => `${investorId}/${id}`;

/** Gives each order the id that it is kept under. A later version finds it by its investor, with or without `idPerInvestor`. */
export async function withOwnOrderIds(state: FundState, arrivals: readonly Arrival[]): Promise<readonly Arrival[]> {
  const mayShare = ({ idPerInvestor, version }: Order): boolean => idPerInvestor !== undefined || version > 1;
  const orders = arrivals.flatMap((arrival) =>
    arrival.kind === 'orders' && mayShare(arrival.record) ? arrival.record : [],
  );
  if (orders.length === 0) return arrivals;
  await state.fetch(
    'ids',
    orders.flatMap(({ id, investorId }) => [idName('order-owners', id), idName('order-owners', `${investorId}/${id}`)]),
  );

  const ownerOf = (id: string): string | undefined => state.get('ids', idName('order-owners', id))?.[0];
  return arrivals.map((arrival) => {
    if (arrival.kind !== 'orders' || !mayShare(arrival.record)) return arrival;
    const { record: order } = arrival;
    const { investorId, idPerInvestor } = order;
    const isTaken = idPerInvestor
      ? (ownerOf(order.id) ?? investorId) !== investorId
      : ownerOf(ownId(order)) === investorId;
    const id = isTaken ? ownId(order) : order.id;
    if (idPerInvestor) state.set('ids', idName('order-owners', id), [investorId, false, []]);
    return { ...arrival, record: { ...order, id, idPerInvestor: undefined } };
  });
}
