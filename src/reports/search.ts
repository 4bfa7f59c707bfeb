/** One search for funds, orders, investors and instruments. */

import { append, inChunks, sortedBy } from '../core/basics/collections';
import { ALWAYS } from '../core/basics/days';
import { addTo, type Decimal } from '../core/basics/decimal';
import { INSTRUMENT_KINDS } from '../core/instruments/kinds';
import { withUnitChanges } from '../core/ledger/class-actions';
import type { Move } from '../core/ledger/register';
import type { Rejection } from '../core/model/records';
import { termsOn } from '../core/model/terms';
import type { FundState } from '../engine/state/fund-state';
import type { FundStatus } from '../engine/state/sections';
import type { Address } from './address';
import { figure } from './figures';
import { lastSteps, openOrders, type OrderState, orderState, stateAfter } from './order-states';
import { latestRevisions, type Published } from './published';

export interface Hit {
  readonly kind: 'Fund' | 'Order' | 'Investor' | 'Instrument';
  readonly id: string;
  readonly fundId: string;
  /** What else it is found by, which is shown too. */
  readonly names: string;
  readonly text: string;
  readonly address: Address;
}

const fundHit = ({ fundId, history, lastStruck }: FundStatus): Hit => ({
  kind: 'Fund',
  id: fundId,
  fundId,
  names: termsOn(history, lastStruck ?? ALWAYS).name ?? '',
  text: lastStruck === undefined ? 'No day has been struck.' : `Last struck on ${lastStruck}.`,
  address: { fund: fundId },
});

const orderHit = (fund: string, { orderId, investorId = '', state, reason, date }: OrderState): Hit => ({
  kind: 'Order',
  id: orderId,
  fundId: fund,
  names: investorId,
  text: `${state}. ${reason}`,
  address: date === undefined ? { fund, view: 'orders' } : { fund, date, only: orderId },
});

const refusedOrders = (refusals: readonly Rejection[]): Hit[] =>
  refusals.flatMap(({ record, id, fundId = '', message }) =>
    record === 'orders' && id !== undefined
      ? { kind: 'Order', id, fundId, names: '', text: `Refused. ${message}`, address: { view: 'refusals' } }
      : [],
  );

/** By class. */
export function unitsHeld(moves: readonly Move[], { unitChanges }: FundState): [classId: string, units: Decimal][] {
  const held = new Map<string, Decimal>();
  for (const { classId, units } of withUnitChanges(moves, unitChanges)) addTo(held, classId, units);
  return [...held].filter(([, units]) => !units.isZero());
}

function investorHit(state: FundState, investor: string, moves: readonly Move[]): Hit {
  const held = unitsHeld(moves, state).map(([classId, units]) => `${figure(units)} units of class ${classId}`);
  const text = held.length > 0 ? `Holds ${held.join(', and ')}.` : 'Holds no units.';
  return {
    kind: 'Investor',
    id: investor,
    fundId: state.fundId,
    names: '',
    text,
    address: { fund: state.fundId, investor },
  };
}

const instrumentHit = (
  fund: string,
  id: string,
  { name, isin }: { name?: string; isin?: string },
  text: string,
): Hit => ({
  kind: 'Instrument',
  id,
  fundId: fund,
  names: [name, isin].filter(Boolean).join(', '),
  text,
  address: { fund, view: 'portfolio' },
});

const FUNDS_AT_ONCE = 50;

/** A fund is found by a part of its id or name, an instrument by its id or ISIN, and all else by its whole id. */
export async function search(published: Published, wanted: string): Promise<Hit[]> {
  const statuses = sortedBy(await published.statuses(), ({ fundId }) => fundId);
  const { market } = await published.market();
  const instrumentId = market.idOf(wanted);
  const instrument = market.termsOf(instrumentId).at(-1);
  async function inFund({ fundId }: FundStatus): Promise<Hit[]> {
    const state = await published.state(fundId);
    const [order, account, period] = await Promise.all([
      orderState(published, fundId, wanted),
      state.load('accounts', wanted),
      instrument && state.load('holdingPeriods', instrumentId),
    ]);
    const held =
      period && (period[1] === undefined ? `Held since ${period[0]}.` : `Held from ${period[0]} to ${period[1]}.`);
    return [
      ...(order ? [orderHit(fundId, order)] : []),
      ...(account ? [investorHit(state, wanted, account.moves)] : []),
      ...(instrument && held ? [instrumentHit(fundId, instrumentId, instrument, held)] : []),
    ];
  }
  const hits = statuses
    .map(fundHit)
    .filter(({ id, names }) => `${id} ${names}`.toLowerCase().includes(wanted.toLowerCase()));
  for (const some of inChunks(statuses, FUNDS_AT_ONCE)) append(hits, (await Promise.all(some.map(inFund))).flat());
  return [...hits, ...refusedOrders(await published.refusals()).filter(({ id }) => id === wanted)];
}

/** All that a report file can find, with up to `most` orders and as many investors of each fund. */
export async function searchIndex(published: Published, most: number): Promise<Hit[]> {
  const statuses = await published.statuses();
  const hits = [...statuses.map(fundHit), ...refusedOrders(await published.refusals())];
  for (const { fundId, lastStruck } of statuses) {
    const state = await published.state(fundId);
    for (const line of lastStruck === undefined
      ? []
      : latestRevisions(await published.read('valuation-lines', fundId, lastStruck)))
      if (INSTRUMENT_KINDS.has(line.kind))
        hits.push(instrumentHit(fundId, line.ref, line, `${figure(line.quantity)} held on ${line.date}.`));
    const steps = lastSteps((await published.read('order-statuses', fundId)).filter(({ date }) => date !== undefined));
    const orders = new Map(
      [...steps.slice(-most).map(stateAfter), ...(await openOrders(state)).slice(0, most)].map((own) => [
        own.orderId,
        own,
      ]),
    );
    for (const order of orders.values()) hits.push(orderHit(fundId, order));
    for (const [investor, moves] of (await published.accounts(fundId)).slice(0, most))
      hits.push(investorHit(state, investor, moves));
  }
  return hits;
}
