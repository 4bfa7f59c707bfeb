/** A fund's dated records are filed by day, so that a day reads its own and no others. */
import { compareText, sortedBy } from '../../core/basics/collections';
import { addDays, type Day, daysAfter } from '../../core/basics/days';
import { joined, sorted } from '../../core/basics/lists';
import { localTime } from '../../core/basics/time-zones';
import type { Input } from '../../core/model/events';
import { type DayFacts, type FactsByDay, type Fund, NO_FACTS } from '../../core/model/fund';
import { ordersIn, withoutOrders } from './filed-orders';
import type { FundState } from './fund-state';
import type { Fact, FactsOfDate } from './sections';

export type FiledKind = keyof DayFacts;

/** An order matters from when it or its money first came. */
export function filingDate({ kind, record }: Input<FiledKind>, timeZone: string): Day {
  if (kind === 'orders') return localTime(Math.min(record.receivedAt, record.paidAt ?? Infinity), timeZone).day;
  return kind === 'trades' ? record.tradeDate : record.date;
}

/** A date's records of one kind, to change in place. The date must have been fetched. */
export function editFacts<K extends FiledKind>(state: FundState, date: Day, kind: K): Map<string, Fact<K>> {
  const facts = state.get('facts', date) ?? {};
  const records = (facts[kind] ?? new Map()) as Map<string, Fact<K>>;
  state.set('facts', date, facts[kind] ? facts : { ...facts, [kind]: records });
  return records;
}

function factsIn(ofDates: readonly (FactsOfDate | undefined)[]): DayFacts {
  const filed = ofDates.filter((facts) => facts !== undefined);
  if (filed.length === 0) return NO_FACTS;
  const all = <K extends FiledKind>(kind: K): DayFacts[K] =>
    filed.flatMap((facts) =>
      sortedBy<{ id: string }>(facts[kind]?.values() ?? [], ({ id }) => id),
    ) as unknown as DayFacts[K];
  return {
    trades: all('trades'),
    cash: all('cash'),
    'fee-accruals': all('fee-accruals'),
    decisions: all('decisions'),
    orders: joined(...filed.map((facts) => sorted(ordersIn(facts), (a, b) => compareText(a.id, b.id)))),
  };
}

const datesUpTo = (state: FundState, opened: Day): Day[] =>
  state.progress.earlyDates.filter((date) => date <= opened).sort();

/** The records that the opening balances stand for, oldest first. A fund that has no balances has none. */
export async function factsBeforeOpening(state: FundState, { opened, takenOn }: Fund): Promise<DayFacts> {
  const dates = takenOn ? datesUpTo(state, opened) : [];
  await state.fetch('facts', dates);
  return factsIn(dates.map((date) => state.get('facts', date)));
}

/** With no opening balances to stand for them, earlier records join the first day. */
async function byDay(
  state: FundState,
  fund: Fund,
  days: readonly Day[],
  read: (dates: readonly Day[]) => Promise<(FactsOfDate | undefined)[]>,
): Promise<FactsByDay> {
  const first = addDays(fund.opened, 1);
  const early = !fund.takenOn && days.includes(first) ? datesUpTo(state, fund.opened) : [];
  const filed = await read([...days, ...early]);
  const facts = new Map(
    days.map((day, index) => [day, factsIn([...(day === first ? filed.slice(days.length) : []), filed[index]])]),
  );
  return (day) => facts.get(day) ?? NO_FACTS;
}

/** The records of the days after `after`. */
export const factsBetween = (state: FundState, fund: Fund, after: Day, through: Day): Promise<FactsByDay> =>
  byDay(state, fund, daysAfter(after, through), async (dates) => {
    await state.fetch('facts', dates);
    return dates.map((date) => state.get('facts', date));
  });

/** The same of struck days, without their orders: those that dealt are in each day's record. */
export const pastFactsBetween = (state: FundState, fund: Fund, after: Day, through: Day): Promise<FactsByDay> =>
  byDay(state, fund, daysAfter(after, through), async (dates) =>
    (await state.readOnce('facts', dates)).map((facts) => facts && withoutOrders(facts)),
  );
