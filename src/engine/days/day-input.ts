/** Gathers from a fund's state what the core needs to strike a day. */
import { sortedBy } from '../../core/basics/collections';
import { daysAfter, later, quarterStart } from '../../core/basics/days';
import { joined, type List } from '../../core/basics/lists';
import type { Facts } from '../../core/booking/books';
import { startAfterSplits } from '../../core/booking/splits';
import type { Controls } from '../../core/checks/check';
import { splitsAmong } from '../../core/ledger/class-actions';
import { type Close, startFrom, withMoreFindings } from '../../core/ledger/close';
import type { MarketDay } from '../../core/market/market';
import { noEvents } from '../../core/model/events';
import type { Order } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';
import { testMarkets } from '../../core/valuation/holdings';
import { compensate, type Corrected } from '../corrections/compensating';
import { bookLateFacts } from '../corrections/late-facts';
import { withCorrectPrices } from '../corrections/open-plan';
import { confirmedBy } from '../intake/confirmations';
import { inputsIn, inputsOf, newReferenceData } from '../intake/new-records';
import type { MarketAccess } from '../market/access';
import { investorsOf } from '../state/accounts';
import { factsBetween } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { digestOf } from '../state/versions';
import { classActionsOf } from './class-actions';
import { countsOf, triggersExpecting } from './expectations';
import { takeOn, wholeRegisterOf } from './first-day';

/** What a day starts from, and what it has to book and to check. */
export interface DayInput {
  readonly corrected: Corrected;
  readonly facts: Facts;
  readonly controls: Omit<Controls, 'books'>;
  /** The last close, without the late records. */
  readonly published: Close | undefined;
}

export const digestOfRefusal = ({ record, id, where, message }: Refusal): string =>
  digestOf([record, id, where, message]);

/** The opening balances on the first day, and later the last close with the late records booked. */
async function startOf(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
): Promise<Corrected & { carried?: List<Placed<Order>> }> {
  const close = await state.load('close');
  if (!close) return { ...(await takeOn(state, access, marketDay)), events: noEvents() };
  return bookLateFacts(state, access, await withCorrectPrices(state, startFrom(close)), marketDay);
}

export async function gatherDay(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  nearMisses: readonly Refusal[],
): Promise<DayInput> {
  const { fund, day, market } = marketDay;
  const { triggers, refused, awaitsPrices, misdated, orders: lateOrders } = state.pending;
  const published = await state.load('close');
  const { carried = [], ...before } = await startOf(state, access, marketDay);
  const since = before.start.close.capital.date;
  const expecting = triggersExpecting(triggers, marketDay);
  const byDay = await factsBetween(state, fund, since, expecting.map(({ date }) => date).reduce(later, day));
  const days = daysAfter(since, day).map(byDay);
  const decisions = days.flatMap((facts) => facts.decisions);
  const compensated = await compensate(state, access, before, decisions, marketDay);
  const { result: actions, findings } = await classActionsOf(
    state,
    access,
    compensated.start.close.capital,
    decisions,
    before.late?.splits ?? [],
    marketDay,
  );
  const corrected = {
    ...compensated,
    start: withMoreFindings(startAfterSplits(compensated.start, actions.splits, marketDay.terms), findings),
  };
  const { close } = corrected.start;

  const orders = joined(
    carried,
    sortedBy(lateOrders.values(), ({ id }) => id),
    ...days.map((facts) => facts.orders),
  );
  const allOrders = joined(
    Array.from(close.orders.values(), ({ order }) => order),
    orders,
  );
  const traded = days.flatMap(({ trades }) =>
    trades.flatMap(({ instrumentId }) => (instrumentId === undefined ? [] : market.idOf(instrumentId))),
  );
  const [register, reference] = await Promise.all([
    wholeRegisterOf(state, investorsOf(allOrders)),
    newReferenceData(state, close, traded, marketDay),
    access.prefetch([...close.portfolio.positions.keys(), ...traded], day, day),
  ]);
  // Finding out in the strike itself that a quarter's prices are lacking would mean striking twice.
  if (since < quarterStart(day)) await access.compute(() => testMarkets(close.portfolio, marketDay));

  const setAside = state.get('setAside');
  const controls = {
    start: corrected.start,
    counts: countsOf(expecting, byDay, allOrders, marketDay),
    refused: [...refused.values(), ...nearMisses],
    isSetAside: (refusal: Refusal) => setAside?.has(digestOfRefusal(refusal)) ?? false,
    newRecords: [...reference, ...corrected.records, ...inputsOf('trades', misdated), ...days.flatMap(inputsIn)],
    newOrders: orders,
    approvals: byDay(day).decisions.filter(({ kind }) => kind === 'approve'),
    awaitsPrices,
  };
  const facts = {
    byDay,
    orders,
    register,
    actions,
    splits: splitsAmong(state.unitChanges),
    isConfirmedFrom: confirmedBy(state, market),
  };
  return { corrected, facts, controls, published };
}
