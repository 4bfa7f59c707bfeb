/** The one way in which a fund's state changes, for `run`, `serve` and `verify` alike. */
import { type Day, daysAfter } from '../core/basics/days';
import { isHeldForPrices } from '../core/checks/checks';
import { type MarketDay, marketDayOf } from '../core/market/market';
import { countOf, type EventLists, mergeEvents } from '../core/model/events';
import { finding, holdsThePrice, publishedFindings, type RuleFinding } from '../core/model/findings';
import type { Fund } from '../core/model/fund';
import type { Finding } from '../core/model/records';
import { rejectionsOf } from '../core/model/refusals';
import { isClosedBefore, nextValuationDay } from '../core/model/terms';
import { publishPayouts } from './days/class-actions';
import { refuseOrdersAfterClosure } from './days/closure';
import { enterNextPage, fundIn } from './days/first-day';
import { dropOldDays } from './days/retention';
import { type DayRequest, type DayResult, strikeDay } from './days/strike-day';
import type { Arrival, Policy } from './intake/arrivals';
import { refuseFactsOfUnknownClasses } from './intake/classes';
import { forgetUsedConfirms } from './intake/confirmations';
import { nearMissesOf } from './intake/near-misses';
import { takeIn } from './intake/take-in';
import { withOwnIds } from './intake/void';
import type { MarketAccess } from './market/access';
import type { FundState } from './state/fund-state';
import { closeIds, noteSteps } from './state/ids';
import { pagesLeft } from './state/opening-pages';
import type { FundStatus } from './state/sections';
import { Outage } from './state/store';
import { bareHeldDay } from './summaries/held-day';
import { type Ending, statusAfter } from './summaries/status';

/** A long catch-up goes out in parts, so that neither a transaction nor memory grows with it. */
const MOST_DAYS_AT_ONCE = 31;
const MOST_EVENTS_AT_ONCE = 25_000;

export interface FundInput {
  /** What has come for the fund since it was last processed, with the triggers last. */
  readonly arrivals: readonly Arrival[];
  /** All that waits under each id that is this fund's but for letter case or spaces. */
  readonly lookalikes: readonly (readonly Arrival[])[];
}

export interface FundResult {
  readonly events: EventLists;
  readonly status: FundStatus;
}

const heldBy = (fundId: string, day: Day, cause: RuleFinding): DayResult => ({
  findings: publishedFindings(fundId, day, [cause]),
});

const latePricesIn = ({ findings }: DayResult): string[] =>
  findings.flatMap(({ code, ref = '' }) => (code === 'late-price' ? ref : []));

/** A day is all or nothing. A fault of our own holds this fund, and no other. */
async function tryDay(
  state: FundState,
  access: MarketAccess,
  marketDay: MarketDay,
  request: DayRequest,
  { keepDays }: Policy,
): Promise<DayResult | Required<Pick<FundStatus, 'stoppedBefore'>>> {
  const draft = state.draft();
  try {
    const result = await strikeDay(draft, access, marketDay, request);
    const latePrices = request.trigger.stopAtLatePrice ? latePricesIn(result) : [];
    if (latePrices.length > 0) return { stoppedBefore: { date: marketDay.day, latePrices } };
    if (!result.events) return result;
    // Only now, so that a large day's ids and its books are not in memory together.
    await closeIds(draft, 'orders', result.closedOrderIds ?? []);
    await noteSteps(draft, result.events['order-statuses'], marketDay.day);
    await dropOldDays(draft, keepDays, marketDay);
    state.adopt(draft);
    return result;
  } catch (error) {
    if (error instanceof Outage || !(error instanceof Error)) throw error;
    const message = `navstrike failed on this day: ${error.message}. Please report it.`;
    return heldBy(state.fundId, marketDay.day, finding('internal-fault', undefined, message));
  }
}

/** Each finding of a day is published once, however often the day is tried. */
function unreported(state: FundState, findings: readonly Finding[]): Finding[] {
  const reported = new Set(state.pending.reported);
  const fresh = findings.filter(({ eventId }) => !reported.has(eventId));
  const isHeld = findings.some(holdsThePrice);
  const pending = state.editPending();
  pending.reported = isHeld ? [...reported, ...fresh.map(({ eventId }) => eventId)] : [];
  pending.awaitsPrices = isHeld && (pending.awaitsPrices || isHeldForPrices(findings));
  return fresh;
}

/** The dates whose trades, fee accruals and decisions the day is the first to use. */
function datesNewTo({ progress, pending }: FundState, fund: Fund, day: Day): Day[] {
  const late = [...pending.late.values()].flatMap(({ kind, date }) =>
    kind === 'trades' || kind === 'fee-accruals' || kind === 'decisions' ? date : [],
  );
  return [...new Set([...late, ...daysAfter(progress.lastStruck ?? fund.opened, day)])];
}

const NO_FIRST_DAY = finding(
  'bad-opening',
  undefined,
  'The fund has no first day. Send its opening balances or, unless it has been voided, terms with a from date.',
);

interface Answer extends Ending {
  readonly parts: readonly Partial<EventLists>[];
  readonly held?: DayResult;
}

/** Strikes, in order, the valuation days that the triggers ask for, up to the first that is held. */
async function answerTriggers(
  state: FundState,
  { lookalikes }: FundInput,
  access: MarketAccess,
  policy: Policy,
): Promise<Answer> {
  const [first] = state.pending.triggers;
  if (!first) return { parts: [] };
  const { fund, refusals } = await fundIn(state);
  const parts: Partial<EventLists>[] = [rejectionsOf(refusals)];
  const reported = (day: Day, result: DayResult): DayResult => {
    parts.push(
      withOwnIds(state, day, result.events ?? {}),
      withOwnIds(state, day, { findings: unreported(state, result.findings) }),
    );
    return result;
  };
  if (!fund) return { parts, held: reported(first.date, heldBy(state.fundId, first.date, NO_FIRST_DAY)) };
  const nearMisses = await nearMissesOf(state, lookalikes);

  for (let days = 0; ; days++) {
    const day = nextValuationDay(fund.history, state.progress.lastStruck ?? fund.opened);
    const pending = state.editPending();
    pending.triggers = isClosedBefore(fund.history, day) ? [] : pending.triggers.filter(({ date }) => date >= day);
    const [trigger] = pending.triggers;
    const isFull = days === MOST_DAYS_AT_ONCE || (days > 0 && countOf(...parts) >= MOST_EVENTS_AT_ONCE);
    if (!trigger || isFull || pagesLeft(state).length > 0 || state.progress.payouts) return { parts };
    parts.push(rejectionsOf(await refuseFactsOfUnknownClasses(state, datesNewTo(state, fund, day))));
    const result = await tryDay(state, access, marketDayOf(fund, day, access.market), { trigger, nearMisses }, policy);
    if ('stoppedBefore' in result) {
      const others = pending.triggers.filter(({ stopAtLatePrice }) => !stopAtLatePrice);
      state.editPending().triggers = others;
      if (others.length === 0) return { parts, ...result };
    } else if (!reported(day, result).events) return { parts, held: result };
  }
}

function fileHeldDay(state: FundState, held: DayResult | undefined): void {
  const [first] = held?.findings ?? [];
  const bare = first && bareHeldDay(first.date, [first]);
  if (bare ?? state.get('status')?.holds[0]) state.set('held', '', held?.heldDay ?? bare);
}

/**
 * Takes a fund's arrivals in, and strikes what is asked for. The new state is in `state.writes`, for the caller to keep
 * together with the events. Undefined if the fund has no terms: then the arrivals are still the caller's to keep.
 */
export async function processFund(
  state: FundState,
  input: FundInput,
  access: MarketAccess,
  policy: Policy,
): Promise<FundResult | undefined> {
  const refusals = await takeIn(state, input.arrivals, policy);
  if (!refusals) return undefined;
  await enterNextPage(state);
  const distributions = await publishPayouts(state);
  const answer = await answerTriggers(state, input, access, policy);
  forgetUsedConfirms(state);
  const closed = await refuseOrdersAfterClosure(state);
  const events = mergeEvents([rejectionsOf(refusals), { distributions }, ...answer.parts, rejectionsOf(closed)]);
  fileHeldDay(state, answer.held);
  const status = await statusAfter(state, events, answer);
  state.set('status', '', status);
  return { events, status };
}
