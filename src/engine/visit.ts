/** The one way in which a fund's state changes, for `run`, `serve` and `verify` alike. */
import { append } from '../core/basics/collections';
import { ALWAYS, daysAfter, later, type Day } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import { findingsOf, type Concern } from '../core/controls/findings';
import type { Fund } from '../core/day';
import { addEvents, countOf, noEvents, type Events } from '../core/events';
import type { Finding } from '../core/records';
import { nextValuationDay } from '../core/terms';
import { admit } from './admission';
import { attemptDay } from './attempt';
import { keyOf, Outage, type Cabinet } from './cabinet';
import type { MarketAccess } from './market/access';
import { pagesLeft } from './openings/pages';
import { enterAPage, fundOf } from './openings/taking-on';
import { screenFacts } from './screening';
import { headFrom, storedHead, type FundStatus } from './state';
import type { Arrival, Policy, Work } from './work';

/** A long catch-up goes out in parts, so that neither a transaction nor memory grows with it. */
const [DAYS_A_VISIT, EVENTS_A_VISIT] = [31, 25_000];

export interface Visit {
  readonly events: Events;
  readonly status: FundStatus;
}

/** Whether the fund needs another visit though nothing new has come, and nothing holds it. */
export const hasMoreToDo = ({ wantedThrough, pagesToEnter, holds }: FundStatus): boolean =>
  (wantedThrough ?? pagesToEnter) !== undefined && holds.length === 0;

const holding = ({ cabinet }: Work, day: Day, concern: Concern): Finding[] =>
  findingsOf(cabinet.fundId, day, new Map([['', concern]]), new Set());

/** A day is all or nothing. A fault of our own holds this fund, and no other. */
async function tryDay(work: Work, fund: Fund, day: Day, triggerId: string): Promise<readonly Finding[]> {
  const { head } = work;
  const lateDates = [...head.late.values()].flatMap(({ kind, date }) =>
    kind === 'fee-accruals' || kind === 'decisions' ? date : [],
  );
  await screenFacts(work, [...new Set([...lateDates, ...daysAfter(head.lastStruck ?? fund.opened, day)])]);
  const draft: Work = { ...work, cabinet: work.cabinet.draft(), head: { ...head }, events: noEvents() };
  let findings: readonly Finding[];
  try {
    findings = await attemptDay(draft, fund, day, triggerId);
  } catch (error) {
    if (error instanceof Outage || !(error instanceof Error)) throw error;
    return holding(work, day, {
      code: 'internal-fault',
      ref: undefined,
      message: `navstrike failed on this day: ${error.message}. Please report it.`,
    });
  }
  if (findings.some(({ severity }) => severity === 'hold')) return findings;
  work.cabinet.adopt(draft.cabinet);
  Object.assign(head, draft.head);
  addEvents(work.events, draft.events);
  return findings;
}

/** Publishes each finding of a day once, however often the day is tried. Gives the holds among them. */
function report({ head, events }: Work, findings: readonly Finding[]): Finding[] {
  const reported = new Set(head.reported);
  const fresh = findings.filter(({ eventId }) => !reported.has(eventId));
  append(events.findings, fresh);
  const holds = findings.filter(({ severity }) => severity === 'hold');
  head.reported = holds.length > 0 ? [...reported, ...fresh.map(({ eventId }) => eventId)] : [];
  return holds;
}

/** Strikes, in order, the valuation days that the triggers ask for, up to the first that is held. */
async function answerTriggers(work: Work): Promise<Finding[]> {
  const { head } = work;
  const [first] = head.triggers;
  if (!first) return [];
  const fund = await fundOf(work);
  if (!fund) {
    const message =
      'The fund has no opening balances, and its terms have no from date, so it has no first day. Send one of them.';
    return report(work, holding(work, first.date, { code: 'bad-opening', ref: undefined, message }));
  }
  for (let struck = 0; ; struck++) {
    const day = nextValuationDay(head.history, head.lastStruck ?? fund.opened);
    head.triggers = head.triggers.filter(({ date }) => date >= day);
    const [trigger] = head.triggers;
    const isFull = struck === DAYS_A_VISIT || (struck > 0 && countOf(work.events) >= EVENTS_A_VISIT);
    if (!trigger || isFull || pagesLeft(head).length > 0) return [];
    const holds = report(work, await tryDay(work, fund, day, trigger.id));
    if (holds.length > 0) return holds;
  }
}

function statusOf({ cabinet, head, events }: Work, holds: readonly Finding[]): FundStatus {
  const before = cabinet.get('status');
  const { history, opening, lastStruck, triggers } = head;
  const valuation = events.valuations.findLast(({ date }) => date === lastStruck);
  const previous = (classId: string): Decimal | undefined =>
    events['price-moves'].findLast((move) => move.classId === classId && move.date === lastStruck)?.previousPrice;
  const prices = events['unit-prices'].flatMap(({ date, classId, price }) =>
    date === lastStruck ? { classId, price, previous: previous(classId) } : [],
  );
  return {
    fundId: cabinet.fundId,
    history,
    opened: opening?.date,
    lastStruck,
    nav: valuation?.nav ?? before?.nav,
    prices: valuation ? prices : (before?.prices ?? []),
    wantedThrough: triggers.length > 0 ? triggers.map(({ date }) => date).reduce(later, ALWAYS) : undefined,
    holds,
    pagesToEnter: pagesLeft(head).length || undefined,
  };
}

async function admitted(
  cabinet: Cabinet,
  arrivals: readonly Arrival[],
  access: MarketAccess,
  policy: Policy,
): Promise<Work | undefined> {
  await cabinet.fetchKeys([keyOf('head'), keyOf('status')]);
  const work: Work = { cabinet, head: headFrom(cabinet.get('head')), events: noEvents(), access, policy };
  return (await admit(work, arrivals)) ? work : undefined;
}

/** As `visit`, but strikes nothing: for the first parts of more arrivals than fit in memory. */
export async function takeIn(...given: Parameters<typeof visit>): Promise<Events | undefined> {
  const work = await admitted(...given);
  work?.cabinet.set('head', '', storedHead(work.head));
  return work?.events;
}

/**
 * Takes a fund's arrivals in, and strikes what is asked for. The new state is in the cabinet's writes, for the caller to
 * keep together with the events. Undefined if the fund has no terms: then the arrivals are still the caller's to keep.
 */
export async function visit(
  cabinet: Cabinet,
  arrivals: readonly Arrival[],
  access: MarketAccess,
  policy: Policy,
): Promise<Visit | undefined> {
  const work = await admitted(cabinet, arrivals, access, policy);
  if (!work) return undefined;
  await enterAPage(work);
  const status = statusOf(work, await answerTriggers(work));
  cabinet.set('head', '', storedHead(work.head));
  cabinet.set('status', '', status);
  return { events: work.events, status };
}
