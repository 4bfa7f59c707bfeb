/** One try at one valuation day: gathers what the core needs from the state, and files what the core gives. */
import { sortedBy } from '../../core/basics/collections';
import { daysAfter, later, quarterStart } from '../../core/basics/days';
import { joined, type List } from '../../core/basics/lists';
import { bookDay, type Facts, type NewBooks } from '../../core/booking/books';
import { isCapitalItem } from '../../core/booking/items';
import { startAfterSplits } from '../../core/booking/splits';
import type { CheckedDay, Controls } from '../../core/checks/check';
import { checkNewDay } from '../../core/checks/checks';
import { refusalsBearingOn } from '../../core/checks/refusal-checks';
import { closeDay, type ClosedDay } from '../../core/closing/close-day';
import { type ClassActions, splitsAmong } from '../../core/ledger/class-actions';
import { type Close, startFrom, withMoreFindings } from '../../core/ledger/close';
import type { MarketDay } from '../../core/market/market';
import { type EventLists, mergeEvents, noEvents } from '../../core/model/events';
import { publishedFindings } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import type { Finding, Order, Trigger } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';
import { type DraftPrices, type HeldFund, strike, type StruckFund } from '../../core/strike';
import { testMarkets } from '../../core/valuation/holdings';
import { compensate, type Corrected } from '../corrections/compensating';
import { noteHoldings, subjectsOf } from '../corrections/exposure';
import { bookLateFacts } from '../corrections/late-facts';
import { followOpenPlan, withCorrectPrices } from '../corrections/open-plan';
import { openPlan, planSteps, publishPlan } from '../corrections/planning';
import { fileWeekStart } from '../corrections/rebooking';
import type { MarketAccess } from '../market/access';
import { enterMoves, investorsOf } from '../state/accounts';
import { factsBetween } from '../state/facts';
import type { FundState } from '../state/fund-state';
import type { HeldDay } from '../state/summaries';
import { digestOf } from '../state/versions';
import { summarise } from '../summaries/days';
import { heldDayOf } from '../summaries/held-day';
import { reportDay } from './accounting';
import { classActionsOf, publishPayouts, queuePayouts, reinvest } from './class-actions';
import { confirmedBy, fileSettlements } from './confirmations';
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
  readonly events?: EventLists;
  readonly closedOrderIds?: List<string>;
  readonly draft?: DraftPrices;
  readonly heldDay?: HeldDay;
}

/** What a day starts from, and what it has to book and to check. */
interface DayInput {
  readonly corrected: Corrected;
  readonly facts: Facts;
  readonly controls: Omit<Controls, 'books'>;
  /** The last close, without the late records. */
  readonly published: Close | undefined;
}

const digestOfRefusal = ({ record, id, where, message }: Refusal): string => digestOf([record, id, where, message]);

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

async function gather(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  { nearMisses }: DayRequest,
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

async function fileDay(
  state: FundState,
  last: Close,
  { close, record, moves }: ClosedDay,
  { day, fund, terms }: FundDay,
): Promise<void> {
  state.set('close', '', close);
  state.set('days', day, record);
  fileWeekStart(state, last.portfolio, day, fund.opened);
  await enterMoves(state, moves);
  const before = subjectsOf(last.portfolio, last.marks, terms.currency);
  if (!last.marks) await noteHoldings(state, new Set(), before, fund.opened, day);
  await noteHoldings(state, before, subjectsOf(close.portfolio, close.marks, terms.currency), last.portfolio.date, day);
  Object.assign(state.editPending(), { refused: new Map(), orders: new Map(), acceptances: [], misdated: [] });
}

/** Strikes the day. If it reinvests, it is struck a second time, once its prices have said how many units that buys. */
async function strikeWithReinvestments(
  state: FundState,
  access: MarketAccess,
  { corrected: { start, late }, facts, controls }: DayInput,
  marketDay: MarketDay,
): Promise<{ books: NewBooks; outcome: StruckFund | HeldFund }> {
  const strikeWith = (actions: ClassActions): Promise<{ books: NewBooks; outcome: StruckFund | HeldFund }> =>
    access.compute(() => {
      const books = bookDay(start, { ...facts, actions }, marketDay);
      return {
        books,
        outcome: strike(books, (priced) => checkNewDay(priced, { books, ...controls }, marketDay), marketDay),
      };
    });
  const first = await strikeWith(facts.actions);
  const booked = [
    ...(late?.distributions ?? []).flatMap(([distribution, sign]) => (sign > 0 ? distribution : [])),
    ...facts.actions.distributions,
  ];
  const reinvested = booked.filter(({ declared }) => declared?.isReinvested);
  if (first.outcome.kind === 'held' || reinvested.length === 0) return first;
  return strikeWith({
    ...facts.actions,
    reinvestments: await reinvest(state, reinvested, first.outcome.prices, marketDay),
  });
}

/** An approved refusal of the market, or near miss, never holds the fund again. */
async function setApprovedAside(state: FundState, access: MarketAccess, checked: CheckedDay): Promise<void> {
  const approved = checked.controls.approvals.length > 0 ? await access.compute(() => refusalsBearingOn(checked)) : [];
  const lasting = approved.filter(({ about, code }) => about !== undefined || code === 'near-miss');
  if (lasting.length > 0)
    state.set('setAside', '', new Set([...(state.get('setAside') ?? []), ...lasting.map(digestOfRefusal)]));
}

/** If the day is held, what this wrote to `state` must be thrown away. */
export async function strikeDay(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  request: DayRequest,
): Promise<DayResult> {
  const { day } = marketDay;
  const planBefore = await openPlan(state);
  const input = await gather(state, access, marketDay, request);
  const { corrected, controls, published } = input;
  const { start, late } = corrected;
  const { books, outcome: struck } = await strikeWithReinvestments(state, access, input, marketDay);
  const checked = { controls: { books, ...controls }, marketDay, ...struck };
  if (struck.kind === 'held') {
    const { findings, draft } = struck;
    return { findings, draft, heldDay: await access.compute(() => heldDayOf(checked, findings)) };
  }

  const { record, ...rest } = await access.compute(() => closeDay(start, books, struck, request.trigger.id, marketDay));
  const closed = { ...rest, record: { ...record, revision: 1 + (state.get('voided')?.revisions.get(day) ?? 0) } };
  await setApprovedAside(state, access, checked);
  await fileDay(state, start.close, closed, marketDay);
  const added = [...books.records.capitalLedger].filter(
    ([key, item]) => isCapitalItem(item) && published?.capital.ledger.get(key) !== item,
  );
  fileSettlements(
    state,
    books.dates,
    added.map(([, item]) => item),
    marketDay,
  );
  state.update('progress', { lastStruck: day, marketCut: access.cut });

  const beforeLateTrades = corrected.records.some(({ kind }) => kind === 'trades') ? published?.portfolio : undefined;
  const reported = await reportDay(state, access, { corrected, books, struck, closed, beforeLateTrades }, marketDay);
  await queuePayouts(
    state,
    [...(late?.distributions ?? []), ...books.actions.distributions.map((own) => [own, 1] as const)],
    books.actions,
    day,
  );
  const distributions = await publishPayouts(state);
  const { result: restatements, findings } = await followOpenPlan(state, access, closed.close.portfolio, marketDay);
  const compensations = await publishPlan(state, access, marketDay);
  const events = mergeEvents([
    corrected.events,
    { restatements, compensations, distributions },
    { 'plan-statuses': await planSteps(state, planBefore, corrected.accepted, marketDay) },
    closed.events,
    reported.result,
  ]);
  await summarise(state, events, state.pending.reported.length > 0 || controls.approvals.length > 0, marketDay);
  return {
    findings: [
      ...struck.findings,
      ...publishedFindings(state.fundId, day, [...closed.findings, ...reported.findings, ...findings]),
    ],
    events,
    closedOrderIds: closed.closedOrderIds,
  };
}
