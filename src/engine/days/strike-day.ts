/** One try at one valuation day: gathers what the core needs from the state, and files what the core gives. */
import { required, sortedBy } from '../../core/basics/collections';
import { daysAfter, later, quarterStart } from '../../core/basics/days';
import { bookDay, type Facts } from '../../core/booking/books';
import type { Controls } from '../../core/checks/check';
import { checkNewDay } from '../../core/checks/checks';
import { refusalsBearingOn } from '../../core/checks/refusal-checks';
import { closeDay, type ClosedDay } from '../../core/closing/close-day';
import { startFrom, type Close } from '../../core/ledger/close';
import type { MarketDay } from '../../core/market/market';
import { mergeEvents, noEvents, type Events } from '../../core/model/events';
import { publishedFindings } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import type { Finding, Order, Trigger } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';
import { strike, type DraftPrices } from '../../core/strike';
import { testMarkets } from '../../core/valuation/holdings';
import { compensate, type Corrected } from '../corrections/compensating';
import { noteHoldings, subjectsOf } from '../corrections/exposure';
import { bookLateFacts } from '../corrections/late-facts';
import { followOpenPlan, withCorrectPrices } from '../corrections/open-plan';
import { publishPlan } from '../corrections/planning';
import { fileWeekStart } from '../corrections/rebooking';
import type { MarketAccess } from '../market/access';
import { enterMoves, investorsOf } from '../state/accounts';
import { factsBetween, idName } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { digestOf } from '../state/versions';
import { countsOf, triggersExpecting } from './expectations';
import { takeOn, wholeRegisterOf } from './first-day';
import { inputsIn, inputsOf, newReferenceData } from './new-records';

export interface DayRequest {
  readonly trigger: Trigger;
  readonly nearMisses: readonly Refusal[];
}

export interface DayResult {
  readonly findings: readonly Finding[];
  /** Absent if the day is held. */
  readonly events?: Events;
  readonly draft?: DraftPrices;
}

/** What a day starts from, and what it has to book and to check. */
interface DayInput {
  readonly corrected: Corrected;
  readonly facts: Facts;
  readonly controls: Omit<Controls, 'books'>;
}

const digestOfRefusal = ({ record, id, where, message }: Refusal): string => digestOf([record, id, where, message]);

/** The opening balances on the first day, and later the last close with the late records booked. */
async function startOf(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
): Promise<Corrected & { carried?: readonly Placed<Order>[] }> {
  const close = await state.load('close');
  if (!close) return { ...(await takeOn(state, access, marketDay)), events: noEvents() };
  return bookLateFacts(state, access, await withCorrectPrices(state, startFrom(close)), marketDay);
}

async function gather(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  { nearMisses }: DayRequest,
): Promise<DayInput> {
  const { fund, day, market } = marketDay;
  const { triggers, refused, awaitsPrices, misdated, orders: lateOrders } = state.pending;
  const { carried = [], ...before } = await startOf(state, access, marketDay);
  const since = before.start.close.capital.date;
  const expecting = triggersExpecting(triggers, marketDay);
  const byDay = await factsBetween(state, fund, since, expecting.map(({ date }) => date).reduce(later, day));
  const days = daysAfter(since, day).map(byDay);
  const corrected = await compensate(
    state,
    access,
    before,
    days.flatMap(({ decisions }) => decisions),
    marketDay,
  );
  const { close } = corrected.start;

  const orders = [
    ...carried,
    ...sortedBy(lateOrders.values(), ({ id }) => id),
    ...days.flatMap((facts) => facts.orders),
  ];
  const allOrders = [...[...close.orders.values()].map(({ order }) => order), ...orders];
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
    newRecords: [
      ...reference,
      ...corrected.records,
      ...inputsOf('trades', misdated),
      ...days.flatMap(inputsIn),
      ...inputsOf('orders', orders),
    ],
    approvals: byDay(day).decisions.filter(({ kind }) => kind === 'approve'),
    awaitsPrices,
  };
  return { corrected, facts: { byDay, orders, register }, controls };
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
  Object.assign(state.editPending(), { refused: new Map(), orders: new Map(), acceptances: [], misdated: [] });
}

/** If the day is held, what this wrote to `state` must be thrown away. */
export async function strikeDay(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  request: DayRequest,
): Promise<DayResult> {
  const { corrected, facts, controls: known } = await gather(state, access, marketDay, request);
  const { start } = corrected;
  const { outcome, closed, approved } = await access.compute(() => {
    const books = bookDay(start, facts, marketDay);
    const controls = { books, ...known };
    const result = strike(books, (priced) => checkNewDay(priced, controls, marketDay), marketDay);
    if (result.kind === 'held') return { outcome: result };
    const hasApprovals = controls.approvals.length > 0;
    return {
      outcome: result,
      closed: closeDay(start, books, result, request.trigger.id, marketDay),
      approved: hasApprovals ? refusalsBearingOn({ controls, marketDay, ...result }) : [],
    };
  });
  if (!closed) return { findings: outcome.findings, draft: outcome.draft };

  const lasting = approved.filter(({ about, code }) => about !== undefined || code === 'near-miss');
  if (lasting.length > 0)
    state.set('setAside', '', new Set([...(state.get('setAside') ?? []), ...lasting.map(digestOfRefusal)]));
  await fileDay(state, start.close, closed, marketDay);
  state.update('progress', { lastStruck: marketDay.day, marketCut: access.cut });
  const { result: restatements, findings } = await followOpenPlan(state, access, closed.close.portfolio, marketDay);
  const compensations = await publishPlan(state, access, marketDay);
  return {
    findings: [...outcome.findings, ...publishedFindings(state.fundId, marketDay.day, findings)],
    events: mergeEvents([corrected.events, { restatements, compensations }, closed.events]),
  };
}
