/** One try at one valuation day: gathers what the core needs, and files what it gives. */
import { certain, sortedBy } from '../core/basics/collections';
import { daysAfter, later, type Day } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import type { Count } from '../core/controls/checks';
import { fundDay, NO_FACTS, type FactsByDay, type Fund, type FundDay } from '../core/day';
import { addEvents } from '../core/events';
import type { Placed } from '../core/intake/refusals';
import { openFund } from '../core/opening';
import type { Finding, Order, Trigger } from '../core/records';
import { startFrom, strike, type Start, type Struck } from '../core/strike';
import { nextValuationDay } from '../core/terms';
import { enterMoves, investorsOf, registerOf } from './accounts';
import { compensate } from './corrections/compensating';
import { noteHoldings, subjectsOf } from './corrections/exposure';
import { bookLateFacts } from './corrections/late-facts';
import { fileWeekStart, loadOpenings } from './corrections/rebooking';
import { earlyFacts, factsBetween, seenName } from './filing';
import { retire } from './retention';
import type { Work } from './work';

/** A pure step on a fresh copy of the day, since one that lacked a price is thrown away with what it raised. */
const consult = <T>({ access }: Work, today: FundDay, step: (on: FundDay) => T): Promise<{ result: T; on: FundDay }> =>
  access.consult(() => {
    const on = fundDay(today.fund, today.day, access.market, new Map(today.concerns));
    return { result: step(on), on };
  });

async function open(work: Work, today: FundDay): Promise<{ start: Start; carried: readonly Placed<Order>[] }> {
  const { cabinet, head } = work;
  const { fund } = today;
  const earlier = fund.takenOn ? await earlyFacts(cabinet, head, fund) : NO_FACTS;
  const openings = await loadOpenings(cabinet);
  const { result, on } = await consult(work, today, (first) => openFund(openings, earlier, first));
  for (const [key, concern] of on.concerns) today.concerns.set(key, concern);
  enterMoves(cabinet, result.moves, true);
  head.opening = { date: fund.opened, takenOn: fund.takenOn, capital: result.start.close.capital };
  head.earlyDates = head.earlyDates.filter((date) => date <= fund.opened);
  return { start: result.start, carried: earlier.orders };
}

/** What a trigger expects is checked with the last day that it strikes. Of two for one date, the later one counts. */
function expectations({ head }: Work, day: Day): Trigger[] {
  const next = nextValuationDay(head.history, day);
  const stated = head.triggers.filter(
    ({ date, expectedTrades, expectedOrders }) =>
      date >= day && date < next && (expectedTrades ?? expectedOrders) !== undefined,
  );
  return [...new Map(stated.map((trigger) => [trigger.date, trigger])).values()];
}

function countsOf(
  triggers: readonly Trigger[],
  factsOn: FactsByDay,
  orders: readonly Order[],
  today: FundDay,
): Count[] {
  return triggers.flatMap(({ date, expectedTrades = 0, expectedOrders = 0 }): Count[] => {
    const known = new Map(
      [...orders, ...daysAfter(today.day, date).flatMap((day) => factsOn(day).orders)].map((order) => [
        order.id,
        order,
      ]),
    );
    const received = [...known.values()].filter(
      ({ cancelled, receivedAt }) => !cancelled && localTime(receivedAt, today.terms.timeZone).day === date,
    );
    return [
      { kind: 'trades', date, expected: expectedTrades, found: factsOn(date).trades.length },
      { kind: 'orders', date, expected: expectedOrders, found: received.length },
    ];
  });
}

async function fileDay(
  work: Work,
  start: Start,
  { close, record, moves, closedOrderIds, events }: Struck,
  today: FundDay,
): Promise<void> {
  const { cabinet, head } = work;
  const { day, fund, terms } = today;
  const last = start.close;
  cabinet.set('close', '', close);
  cabinet.set('days', day, record);
  fileWeekStart(cabinet, last.portfolio, day, fund.opened);
  enterMoves(cabinet, moves);

  const names = closedOrderIds.map((id) => seenName('orders', id));
  await cabinet.fetch('seen', names);
  for (const name of names) {
    const [date, , versions] = certain(cabinet.get('seen', name), 'a seen order');
    cabinet.set('seen', name, [date, true, versions]);
  }
  const before = subjectsOf(last.portfolio, last.marks, terms.currency);
  if (!last.marks) await noteHoldings(cabinet, new Set(), before, fund.opened, day);
  await noteHoldings(
    cabinet,
    before,
    subjectsOf(close.portfolio, close.marks, terms.currency),
    last.portfolio.date,
    day,
  );

  Object.assign(head, {
    lastStruck: day,
    marketCut: work.access.cut,
    refused: new Map(),
    orders: new Map(),
    acceptances: [],
  });
  addEvents(work.events, events);
  await retire(work, fund.opened, day);
}

/** Gives the day's findings. If none of them is a hold, the day is struck and `work` has it; if not, throw `work` away. */
export async function attemptDay(work: Work, fund: Fund, day: Day, triggerId: string): Promise<readonly Finding[]> {
  const { cabinet, head, access } = work;
  const today = fundDay(fund, day, access.market);
  const close = await cabinet.load('close');
  const opened = close ? undefined : await open(work, today);
  let start = opened?.start ?? (await bookLateFacts(work, startFrom(certain(close, 'a close')), today));

  const since = start.close.capital.date;
  const expecting = expectations(work, day);
  const factsOn = await factsBetween(cabinet, head, fund, since, expecting.map(({ date }) => date).reduce(later, day));
  const days = daysAfter(since, day).map(factsOn);
  const accepting = days.flatMap(({ decisions }) =>
    decisions.flatMap(({ kind, id }) => (kind === 'compensate' ? id : [])),
  );
  start = await compensate(work, start, [...head.acceptances, ...accepting], today);

  const late = sortedBy(head.orders.values(), ({ id }) => id);
  const orders = [...(opened?.carried ?? []), ...late, ...days.flatMap((facts) => facts.orders)];
  const allOrders = [...[...start.close.orders.values()].map(({ order }) => order), ...orders];
  const traded = days.flatMap(({ trades }) => trades.flatMap(({ instrumentId }) => instrumentId ?? []));
  const [register] = await Promise.all([
    registerOf(cabinet, investorsOf(allOrders)),
    access.expect([...start.close.portfolio.positions.keys(), ...traded], day, day),
  ]);
  const facts = {
    on: factsOn,
    orders,
    register,
    counts: countsOf(expecting, factsOn, allOrders, today),
    refused: [...head.refused.values()],
    triggerId,
  };

  const { result: outcome } = await consult(work, today, (on) => strike(start, facts, on));
  if (outcome.kind === 'struck') await fileDay(work, start, outcome, today);
  return outcome.findings;
}
