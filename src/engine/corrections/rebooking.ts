/** Works the portfolio out again, with the late records in their places. */
import { append, required } from '../../core/basics/collections';
import { addDays, daysAfter, weekOf, type Day } from '../../core/basics/days';
import type { Booked } from '../../core/booking/bookings';
import { openPortfolio } from '../../core/booking/opening';
import { bookPortfolio } from '../../core/booking/portfolio';
import type { DayRecord } from '../../core/closing/day-record';
import type { Capital } from '../../core/ledger/capital';
import type { Ledger } from '../../core/ledger/ledger';
import type { Portfolio } from '../../core/ledger/portfolio';
import { movedTo, type MarketDay } from '../../core/market/market';
import type { RuleFinding } from '../../core/model/findings';
import type { FactsByDay } from '../../core/model/fund';
import type { MarketAccess } from '../market/access';
import { factsBeforeOpening, factsBetween } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { FIRST_PAGE, rowsOn } from '../state/opening-pages';
import { noteHoldings } from './exposure';

export interface PastDay {
  readonly day: Day;
  readonly record: DayRecord;
  readonly portfolio: Portfolio;
}

export interface Rebooked {
  readonly past: readonly PastDay[];
  readonly factsOn: FactsByDay;
  readonly findings: readonly RuleFinding[];
}

/** Files the portfolio of the last close before each week, from where a later correction can start. */
export function fileWeekStart(state: FundState, portfolio: Portfolio, day: Day, opened: Day): void {
  if (portfolio.date === opened || weekOf(portfolio.date) !== weekOf(day))
    state.set('portfolios', String(weekOf(day)), portfolio);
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
export async function capitalOn(state: FundState, day: Day): Promise<Capital> {
  return ((await state.load('days', day)) ?? required(state.get('opening'), 'an opening')).capital;
}

async function fromTheOpening(
  state: FundState,
  access: MarketAccess,
  capitalLedger: Ledger,
  through: MarketDay,
): Promise<Booked> {
  const { fund } = through;
  const rows = await rowsOn(state, FIRST_PAGE);
  const before = await factsBeforeOpening(state, fund);
  const since = await factsBetween(state, fund, fund.opened, through.day);
  return access.compute(() => {
    const opened = openPortfolio(rows, before, movedTo(through, fund.opened));
    const booked = bookPortfolio(opened.portfolio, since, capitalLedger, through);
    return { ...booked, findings: [...opened.findings, ...booked.findings] };
  });
}

/** The struck days from `from` on. `isOlder` says that a late record is dated before the days that are kept. */
export async function rebook(
  state: FundState,
  access: MarketAccess,
  from: Day,
  isOlder: boolean,
  today: MarketDay,
): Promise<Rebooked> {
  const { fund } = today;
  const findings: RuleFinding[] = [];
  const portfolioOf = (booked: Booked): Portfolio => {
    append(findings, booked.findings);
    return booked.portfolio;
  };
  const [first] = required((await struckDays(state, from))[0], 'a struck day');
  const filed = required(await state.load('portfolios', String(weekOf(first))), "the week's first portfolio");
  let { ledger } = await capitalOn(state, filed.date);
  let portfolio = isOlder
    ? portfolioOf(await fromTheOpening(state, access, ledger, movedTo(today, filed.date)))
    : filed;
  const factsOn = await factsBetween(state, fund, filed.date, required(state.progress.lastStruck, 'a last day'));

  let held = new Set(isOlder ? [] : portfolio.positions.keys());
  const past: PastDay[] = [];
  for (const [day, record] of await struckDays(state, addDays(filed.date, 1))) {
    fileWeekStart(state, portfolio, day, fund.opened);
    portfolio = portfolioOf(await access.compute(() => bookPortfolio(portfolio, factsOn, ledger, movedTo(today, day))));
    ({ ledger } = record.capital);
    const now = new Set(portfolio.positions.keys());
    await noteHoldings(state, held, now, record.previous, day);
    held = now;
    if (day >= first) past.push({ day, record, portfolio });
  }
  return { past, factsOn, findings };
}
