/** One try at one valuation day: gathers what the core needs, and files what it gives. */
import { certain, sortedBy } from '../core/basics/collections';
import { daysAfter, later, quarterStart, type Day } from '../core/basics/days';
import { localTime } from '../core/basics/time-zones';
import type { Count } from '../core/controls/checks';
import { fundDay, type FactsByDay, type Fund, type FundDay } from '../core/day';
import { addEvents } from '../core/events';
import type { Finding, Order, Trigger } from '../core/records';
import { startFrom, strike, type Start, type Struck } from '../core/strike';
import { nextValuationDay } from '../core/terms';
import { testMarkets } from '../core/valuation/holdings';
import { enterMoves, investorsOf } from './accounts';
import { compensate } from './corrections/compensating';
import { noteHoldings, subjectsOf } from './corrections/exposure';
import { bookLateFacts } from './corrections/late-facts';
import { fileWeekStart } from './corrections/rebooking';
import { factsBetween, seenName } from './filing';
import { takeOn, wholeRegisterOf } from './openings/taking-on';
import { retire } from './retention';
import { consult, type Work } from './work';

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
  const opened = close ? undefined : await takeOn(work, today);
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
    wholeRegisterOf(work, investorsOf(allOrders)),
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

  // Finding out in the strike itself that a quarter's prices are lacking would mean striking twice.
  if (since < quarterStart(day)) await consult(work, today, (on) => testMarkets(start.close.portfolio, on));
  const { result: outcome } = await consult(work, today, (on) => strike(start, facts, on));
  if (outcome.kind === 'struck') await fileDay(work, start, outcome, today);
  return outcome.findings;
}
