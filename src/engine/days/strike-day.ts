/** One try at one valuation day: gathers what the core needs from the state, and files what the core gives. */
import { required, sortedBy } from '../../core/basics/collections';
import { daysAfter, later, quarterStart } from '../../core/basics/days';
import { bookDay } from '../../core/booking/books';
import type { Controls } from '../../core/checks/check';
import { checkNewDay } from '../../core/checks/checks';
import { closeDay, type ClosedDay } from '../../core/closing/close-day';
import { startFrom, type Close } from '../../core/ledger/close';
import type { MarketDay } from '../../core/market/market';
import { mergeEvents, type Events } from '../../core/model/events';
import type { FundDay } from '../../core/model/fund';
import type { Finding, Order } from '../../core/model/records';
import type { Placed } from '../../core/model/refusals';
import { strike } from '../../core/strike';
import { testMarkets } from '../../core/valuation/holdings';
import { compensate, type Corrected } from '../corrections/compensating';
import { noteHoldings, subjectsOf } from '../corrections/exposure';
import { bookLateFacts } from '../corrections/late-facts';
import { fileWeekStart } from '../corrections/rebooking';
import type { MarketAccess } from '../market/access';
import { enterMoves, investorsOf } from '../state/accounts';
import { factsBetween, idName } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { countsOf, triggersExpecting } from './expectations';
import { takeOn, wholeRegisterOf } from './first-day';

export interface DayResult {
  readonly findings: readonly Finding[];
  /** Absent if the day is held. */
  readonly events?: Events;
}

/** The opening balances on the first day, and later the last close with the late records booked. */
async function startOf(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
): Promise<Corrected & { carried: readonly Placed<Order>[] }> {
  const close = await state.load('close');
  if (close) return { ...(await bookLateFacts(state, access, startFrom(close), marketDay)), carried: [] };
  return { ...(await takeOn(state, access, marketDay)), events: {} };
}

async function fileDay(
  state: FundState,
  last: Close,
  { close, record, moves, closedOrderIds }: ClosedDay,
  { day, fund, terms }: FundDay,
): Promise<void> {
  state.set('close', '', close);
  state.set('days', day, record);
  fileWeekStart(state, last.portfolio, day, fund.opened);
  enterMoves(state, moves);

  const names = closedOrderIds.map((id) => idName('orders', id));
  await state.fetch('ids', names);
  for (const name of names) {
    const [date, , versions] = required(state.get('ids', name), 'a known order');
    state.set('ids', name, [date, true, versions]);
  }
  const before = subjectsOf(last.portfolio, last.marks, terms.currency);
  if (!last.marks) await noteHoldings(state, new Set(), before, fund.opened, day);
  await noteHoldings(state, before, subjectsOf(close.portfolio, close.marks, terms.currency), last.portfolio.date, day);
  Object.assign(state.editPending(), { refused: new Map(), orders: new Map(), acceptances: [] });
}

/** If the day is held, what this wrote to `state` must be thrown away. */
export async function strikeDay(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  triggerId: string,
): Promise<DayResult> {
  const { fund, day } = marketDay;
  const { triggers, acceptances, refused, orders: lateOrders } = state.pending;
  const corrected = await startOf(state, access, marketDay);
  const since = corrected.start.close.capital.date;
  const expecting = triggersExpecting(triggers, marketDay);
  const byDay = await factsBetween(state, fund, since, expecting.map(({ date }) => date).reduce(later, day));
  const days = daysAfter(since, day).map(byDay);
  const decisions = days.flatMap((facts) => facts.decisions);
  const accepting = decisions.flatMap(({ kind, id }) => (kind === 'compensate' ? id : []));
  const { start, events: revisions } = await compensate(
    state,
    corrected.start,
    [...acceptances, ...accepting],
    marketDay,
  );
  const { close } = start;

  const orders = [
    ...corrected.carried,
    ...sortedBy(lateOrders.values(), ({ id }) => id),
    ...days.flatMap((facts) => facts.orders),
  ];
  const allOrders = [...[...close.orders.values()].map(({ order }) => order), ...orders];
  const traded = days.flatMap(({ trades }) => trades.flatMap(({ instrumentId }) => instrumentId ?? []));
  const [register] = await Promise.all([
    wholeRegisterOf(state, investorsOf(allOrders)),
    access.prefetch([...close.portfolio.positions.keys(), ...traded], day, day),
  ]);
  // Finding out in the strike itself that a quarter's prices are lacking would mean striking twice.
  if (since < quarterStart(day)) await access.compute(() => testMarkets(close.portfolio, marketDay));

  const controls: Controls = {
    counts: countsOf(expecting, byDay, allOrders, marketDay),
    refused: [...refused.values()],
    lastPrices: start.lastPrices,
    decisions,
    approved: byDay(day).decisions.flatMap(({ kind, ref = '' }) => (kind === 'approve' ? ref : [])),
  };
  const { findings, closed } = await access.compute(() => {
    const books = bookDay(start, { byDay, orders, register }, marketDay);
    const outcome = strike(books, (priced) => checkNewDay(priced, controls, marketDay), marketDay);
    return {
      findings: outcome.findings,
      closed: outcome.kind === 'struck' && closeDay(start, books, outcome, triggerId, marketDay),
    };
  });
  if (!closed) return { findings };
  await fileDay(state, close, closed, marketDay);
  state.update('progress', { lastStruck: day, marketCut: access.cut });
  return { findings, events: mergeEvents([corrected.events, revisions, closed.events]) };
}
