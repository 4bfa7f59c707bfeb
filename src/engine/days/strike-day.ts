/** One try at one valuation day: has the core strike and close it, and files what the core gives. */
import type { List } from '../../core/basics/lists';
import { bookDay, type NewBooks } from '../../core/booking/books';
import { isCapitalItem } from '../../core/booking/items';
import type { CheckedDay } from '../../core/checks/check';
import { checkNewDay } from '../../core/checks/checks';
import { refusalsBearingOn } from '../../core/checks/refusal-checks';
import { closeDay, type ClosedDay } from '../../core/closing/close-day';
import type { ClassActions } from '../../core/ledger/class-actions';
import type { Close } from '../../core/ledger/close';
import type { Portfolio } from '../../core/ledger/portfolio';
import type { InvestorMove } from '../../core/ledger/register';
import type { MarketDay } from '../../core/market/market';
import { type EventLists, mergeEvents } from '../../core/model/events';
import { publishedFindings, type RuleFinding } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import type { Finding, Trigger } from '../../core/model/records';
import type { Refusal } from '../../core/model/refusals';
import { type DraftPrices, type HeldFund, strike, type StruckFund } from '../../core/strike';
import type { Corrected, LateRecords } from '../corrections/compensating';
import { noteHoldings, subjectsOf } from '../corrections/exposure';
import { followOpenPlan } from '../corrections/open-plan';
import { openPlan, planSteps, publishPlan } from '../corrections/planning';
import { fileWeekStart } from '../corrections/rebooking';
import { fileSettlements } from '../intake/confirmations';
import type { MarketAccess } from '../market/access';
import { enterMoves } from '../state/accounts';
import type { FundState } from '../state/fund-state';
import type { HeldDay } from '../state/summaries';
import { summarise } from '../summaries/days';
import { heldDayOf } from '../summaries/held-day';
import { reportDay } from './accounting';
import { publishPayouts, queuePayouts, reinvest } from './class-actions';
import { type DayInput, digestOfRefusal, gatherDay } from './day-input';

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

/** What is still needed of a day once it has been closed. A large day's books and lines are not, and leave memory. */
interface StruckDay extends Required<Pick<DayResult, 'findings' | 'events' | 'closedOrderIds'>> {
  /** Found after the strike, and not published yet. */
  readonly warnings: readonly RuleFinding[];
  readonly moves: List<InvestorMove>;
  readonly portfolio: Portfolio;
  readonly actions: ClassActions;
  readonly distributions: LateRecords['distributions'];
  readonly accepted: Corrected['accepted'];
  readonly hasApprovals: boolean;
}

async function fileDay(
  state: FundState,
  last: Close,
  { close, record }: ClosedDay,
  { day, fund, terms }: FundDay,
): Promise<void> {
  state.set('close', '', close);
  state.set('days', day, record);
  fileWeekStart(state, last.portfolio, day, fund.opened);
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

async function strikeAndClose(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  request: DayRequest,
): Promise<StruckDay | DayResult> {
  const { day } = marketDay;
  const input = await gatherDay(state, access, marketDay, request.nearMisses);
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
  return {
    findings: struck.findings,
    warnings: [...closed.findings, ...reported.findings],
    events: mergeEvents([corrected.events, closed.events, reported.result]),
    closedOrderIds: closed.closedOrderIds,
    moves: closed.moves,
    portfolio: closed.close.portfolio,
    actions: books.actions,
    distributions: [...(late?.distributions ?? []), ...books.actions.distributions.map((own) => [own, 1] as const)],
    accepted: corrected.accepted,
    hasApprovals: controls.approvals.length > 0,
  };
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
  const struck = await strikeAndClose(state, access, marketDay, request);
  if (!('moves' in struck)) return struck;

  await enterMoves(state, struck.moves);
  await queuePayouts(state, struck.distributions, struck.actions, day);
  const distributions = await publishPayouts(state);
  const { result: restatements, findings } = await followOpenPlan(state, access, struck.portfolio, marketDay);
  const compensations = await publishPlan(state, access, marketDay);
  const steps = await planSteps(state, planBefore, struck.accepted, marketDay);
  const events = mergeEvents([struck.events, { restatements, compensations, distributions, 'plan-statuses': steps }]);
  await summarise(state, events, state.pending.reported.length > 0 || struck.hasApprovals, marketDay);
  return {
    findings: [...struck.findings, ...publishedFindings(state.fundId, day, [...struck.warnings, ...findings])],
    events,
    closedOrderIds: struck.closedOrderIds,
  };
}
