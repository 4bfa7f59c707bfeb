/** Works the portfolio out again, with the late records in their places. */
import { certain } from '../../core/basics/collections';
import { daysAfter, weekOf, type Day } from '../../core/basics/days';
import type { DayRecord } from '../../core/corrections/day-record';
import { onDay, type FactsByDay, type FundDay } from '../../core/day';
import { bookPortfolio } from '../../core/portfolio/booking';
import { openPortfolio } from '../../core/portfolio/opening';
import type { Portfolio } from '../../core/portfolio/portfolio';
import type { Cabinet } from '../cabinet';
import { earlyFacts, factsBetween } from '../filing';
import { FIRST_PAGE, rowsOn } from '../openings/pages';
import type { Work } from '../work';
import { noteHoldings } from './exposure';

export interface PastDay {
  readonly day: Day;
  readonly record: DayRecord;
  readonly portfolio: Portfolio;
}

/** Files the portfolio of the last close before each week, from where a later correction can start. */
export function fileWeekStart(cabinet: Cabinet, portfolio: Portfolio, day: Day, opened: Day): void {
  if (portfolio.date === opened || weekOf(portfolio.date) !== weekOf(day))
    cabinet.set('portfolios', String(weekOf(day)), portfolio);
}

/** The struck days from `from` on, each with its record. */
export async function struckDays({ cabinet, head }: Work, from: Day): Promise<[Day, DayRecord][]> {
  const days = [from, ...daysAfter(from, head.lastStruck ?? from)];
  await cabinet.fetch('days', days);
  return days.flatMap((day): [Day, DayRecord][] => {
    const record = cabinet.get('days', day);
    return record ? [[day, record]] : [];
  });
}

async function fromTheOpening(work: Work, through: Day, on: FundDay): Promise<Portfolio> {
  const { cabinet, head } = work;
  const { fund } = on;
  const { trades } = await earlyFacts(cabinet, head, fund);
  const { portfolio } = openPortfolio(
    await rowsOn(work, FIRST_PAGE),
    fund.takenOn ? trades : [],
    onDay(on, fund.opened),
  );
  return bookPortfolio(portfolio, await factsBetween(cabinet, head, fund, fund.opened, through), onDay(on, through))
    .portfolio;
}

/** `days` are struck days up to the last. `isOlder` says that a late record is dated before the first of them can reach. */
export async function rebook(
  work: Work,
  days: readonly [Day, DayRecord][],
  isOlder: boolean,
  on: FundDay,
): Promise<{ past: PastDay[]; factsOn: FactsByDay }> {
  const { cabinet, head } = work;
  const [first, { previous }] = certain(days[0], 'a struck day');
  const filed = certain(await cabinet.load('portfolios', String(weekOf(first))), "the week's first portfolio");
  const weekStart = isOlder ? await fromTheOpening(work, filed.date, on) : filed;
  cabinet.set('portfolios', String(weekOf(first)), weekStart);
  const factsOn = await factsBetween(cabinet, head, on.fund, weekStart.date, certain(head.lastStruck, 'a last day'));

  let { portfolio } = bookPortfolio(weekStart, factsOn, onDay(on, previous));
  let held = new Set(isOlder ? [] : portfolio.positions.keys());
  const past: PastDay[] = [];
  for (const [day, record] of days) {
    fileWeekStart(cabinet, portfolio, day, on.fund.opened);
    ({ portfolio } = bookPortfolio(portfolio, factsOn, onDay(on, day)));
    const now = new Set(portfolio.positions.keys());
    await noteHoldings(cabinet, held, now, record.previous, day);
    held = now;
    past.push({ day, record, portfolio });
  }
  return { past, factsOn };
}
