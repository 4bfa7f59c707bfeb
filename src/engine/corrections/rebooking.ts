/** Works the portfolio out again, with the late records in their places. */

import { append, required } from '../../core/basics/collections';
import { addDays, type Day, daysAfter, earlier, weekOf } from '../../core/basics/days';
import type { BookedDate } from '../../core/booking/bookings';
import { openPortfolio } from '../../core/booking/opening';
import { type BookedPortfolio, bookPortfolio } from '../../core/booking/portfolio';
import type { DayRecord } from '../../core/closing/day-record';
import type { KeptCapital } from '../../core/ledger/capital';
import type { Ledger } from '../../core/ledger/ledger';
import type { Portfolio } from '../../core/ledger/portfolio';
import { type MarketDay, movedTo } from '../../core/market/market';
import type { RuleFinding } from '../../core/model/findings';
import type { FactsByDay } from '../../core/model/fund';
import { nextValuationDay } from '../../core/model/terms';
import { confirmedBy, fileSettlements } from '../intake/confirmations';
import type { MarketAccess } from '../market/access';
import { factsBeforeOpening, pastFactsBetween } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { FIRST_PAGE, rowsOn } from '../state/opening-pages';
import { noteHoldings } from './exposure';

export interface PastDay {
  readonly day: Day;
  readonly record: DayRecord;
  readonly portfolio: Portfolio;
}

export interface Rebooked {
  /** The close before the week that the late records begin in, and the days since. */
  readonly start: Portfolio;
  readonly days: readonly (PastDay & { readonly dates: readonly BookedDate[] })[];
  /** If a record is dated before the days that are kept: the opening, and what the dates up to `start` booked. */
  readonly older?: { readonly opening: Portfolio; readonly dates: readonly BookedDate[] };
  /** Those of the days that were asked for. */
  readonly past: readonly PastDay[];
  readonly factsOn: FactsByDay;
  readonly findings: readonly RuleFinding[];
}

/** Whether a correction of the day's week starts from the close of `since`. */
export const startsAWeek = (since: Day, day: Day, opened: Day): boolean =>
  since === opened || weekOf(since) !== weekOf(day);

export function fileWeekStart(state: FundState, portfolio: Portfolio, day: Day, opened: Day): void {
  if (startsAWeek(portfolio.date, day, opened)) state.set('portfolios', String(weekOf(day)), portfolio);
}

/** The struck days from `from` on, each with its record. */
async function struckDays(state: FundState, from: Day): Promise<[Day, DayRecord][]> {
  const days = [from, ...daysAfter(from, state.progress.lastStruck ?? from)];
  await state.fetch('days', days);
  return days.flatMap((day): [Day, DayRecord][] => {
    const record = state.get('days', day);
    return record ? [[day, record]] : [];
  });
}

/** The investors' side as it really was at a close. */
export async function capitalOn(state: FundState, day: Day): Promise<KeptCapital> {
  return ((await state.load('days', day)) ?? required(state.get('opening'), 'an opening')).capital;
}

/** Books one struck day again. `ledger` is the investors' at the close before it. */
type BookAgain = (portfolio: Portfolio, ledger: KeptCapital['ledger'], day: Day) => Promise<BookedPortfolio>;

/** Of the days that are no longer kept, the investors' items that the portfolio used are on file, and the fees are taken as they are now. */
async function fromTheOpening(
  state: FundState,
  access: MarketAccess,
  bookAgain: BookAgain,
  through: MarketDay,
): Promise<BookedPortfolio & { opening: Portfolio }> {
  const { fund } = through;
  const rows = await rowsOn(state, FIRST_PAGE);
  const before = await factsBeforeOpening(state, fund);
  const opened = await access.compute(() => openPortfolio(rows, before, movedTo(through, fund.opened)));
  const fees = new Map(
    [...(await capitalOn(state, through.day)).ledger].filter(([, { account }]) => account === 'fee-payable'),
  );
  const dates: BookedDate[] = [];
  const findings = [...opened.findings];
  let { portfolio } = opened;
  while (portfolio.date < through.day) {
    const booked = await bookAgain(
      portfolio,
      fees,
      earlier(nextValuationDay(fund.history, portfolio.date), through.day),
    );
    append(
      dates,
      booked.dates.map((date) => ({ ...date, postings: [] })),
    );
    append(findings, booked.findings);
    ({ portfolio } = booked);
  }
  return { opening: opened.portfolio, portfolio, dates, findings };
}

/** The struck days from `from` on. `isOlder` says that a late record is dated before the days that are kept. */
export async function rebook(
  state: FundState,
  access: MarketAccess,
  from: Day,
  isOlder: boolean,
  today: MarketDay,
): Promise<Rebooked> {
  const { fund, market } = today;
  const lastStruck = required(state.progress.lastStruck, 'a last day');
  const [first] = required((await struckDays(state, from))[0], 'a struck day');
  const filed = required(await state.load('portfolios', String(weekOf(first))), "the week's first portfolio");
  const since = isOlder ? fund.opened : filed.date;
  const factsOn = await pastFactsBetween(state, fund, since, lastStruck);
  await state.fetch('settlements', daysAfter(since, lastStruck));
  const isConfirmedFrom = confirmedBy(state, market, daysAfter(since, lastStruck).map(factsOn));
  const itemsOn = (day: Day): Ledger => state.get('settlements', day)?.capitalItems ?? new Map();
  const bookAgain: BookAgain = (last, ledger, day) =>
    access.compute(() =>
      bookPortfolio(
        last,
        { factsOn, isConfirmedFrom, capitalLedger: new Map([...ledger, ...itemsOn(day)]) },
        movedTo(today, day),
      ),
    );

  const older = isOlder ? await fromTheOpening(state, access, bookAgain, movedTo(today, filed.date)) : undefined;
  const start = older?.portfolio ?? filed;
  const findings = [...(older?.findings ?? [])];
  const days: Rebooked['days'][number][] = [];
  let { ledger } = await capitalOn(state, filed.date);
  let portfolio = start;
  let held = new Set(isOlder ? [] : portfolio.positions.keys());
  for (const [day, record] of await struckDays(state, addDays(filed.date, 1))) {
    fileWeekStart(state, portfolio, day, fund.opened);
    const booked = await bookAgain(portfolio, ledger, day);
    fileSettlements(state, booked.dates, [...itemsOn(day).values()], movedTo(today, day));
    append(findings, booked.findings);
    ({ portfolio } = booked);
    ({ ledger } = record.capital);
    const now = new Set(portfolio.positions.keys());
    await noteHoldings(state, held, now, record.previous, day);
    held = now;
    days.push({ day, record, portfolio, dates: booked.dates });
  }
  return { start, days, older, past: days.filter(({ day }) => day >= first), factsOn, findings };
}
