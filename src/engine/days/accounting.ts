/** Keeps a fund's accounts, and tests its limits, once its day is struck. A fault in either holds no price. */

import type { Entry } from '../../core/accounts/balances';
import { costsAfter, type Gain } from '../../core/accounts/costs';
import {
  accountForDay,
  type AccountsAtStart,
  correctAccounts,
  type DayAccounts,
  type LateAccounts,
  openAccounts,
} from '../../core/accounts/journal';
import { accountForPortfolio, lateResults, realisedGainsOf } from '../../core/accounts/results';
import { openingCosts, portfolioAsKnown, type PortfolioStanding, standingOf } from '../../core/accounts/standing';
import { append } from '../../core/basics/collections';
import { type Day, weekOf } from '../../core/basics/days';
import { isPositive } from '../../core/basics/decimal';
import type { NewBooks } from '../../core/booking/books';
import type { ClosedDay } from '../../core/closing/close-day';
import { journalOf, navSheetOf } from '../../core/closing/publication';
import type { Portfolio } from '../../core/ledger/portfolio';
import { exposuresOf } from '../../core/limits/exposures';
import { limitsOf } from '../../core/limits/fund-limits';
import { linesWith, portfolioWithoutTrades } from '../../core/limits/other-trades';
import { judgeDay, type Tested, testLimits } from '../../core/limits/test-limits';
import { type MarketDay, movedTo } from '../../core/market/market';
import type { EventLists } from '../../core/model/events';
import { finding, type WithFindings, withFindings } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import type { LimitCheck } from '../../core/model/records';
import { nextValuationDay } from '../../core/model/terms';
import type { StruckFund } from '../../core/strike';
import { type Converter, converterOn } from '../../core/valuation/as-known';
import type { ValuedLine } from '../../core/valuation/balance-sheet';
import type { Corrected, LateRecords } from '../corrections/compensating';
import { type Rebooked, startsAWeek } from '../corrections/rebooking';
import type { MarketAccess } from '../market/access';
import type { FundState } from '../state/fund-state';
import { FIRST_PAGE, rowsOn } from '../state/opening-pages';
import { Outage } from '../state/store';

/** A day that has been struck and closed. */
export interface ReportedDay {
  readonly corrected: Corrected;
  readonly books: NewBooks;
  readonly struck: StruckFund;
  readonly closed: ClosedDay;
  /** That of the last close as it was published, if trades have come late. */
  readonly beforeLateTrades: Portfolio | undefined;
}

/** The portfolio at a close, with its costs: those of the opening rows, or for a later close its value then. */
async function takenOn(
  state: FundState,
  access: MarketAccess,
  portfolio: Portfolio,
  today: MarketDay,
): Promise<PortfolioStanding> {
  const { fund } = today;
  const isOpening = portfolio.date === fund.opened;
  const rows = isOpening ? await rowsOn(state, FIRST_PAGE) : [];
  return access.compute(() => {
    const then = movedTo(today, portfolio.date);
    const valued = portfolioAsKnown(portfolio, then, movedTo(today, nextValuationDay(fund.history, portfolio.date)));
    return standingOf(valued, openingCosts(rows, valued, then)).standing;
  });
}

function fileWeekStanding(state: FundState, standing: PortfolioStanding, since: Day, { fund, day }: FundDay): void {
  if (startsAWeek(since, day, fund.opened)) state.set('standings', String(weekOf(day)), standing);
}

/** Where the days that were booked again start from. */
async function standingBefore(
  state: FundState,
  access: MarketAccess,
  { start, older, days }: Rebooked,
  since: Day,
  today: MarketDay,
): Promise<PortfolioStanding> {
  const opened = days.find(({ day }) => day === since);
  if (opened) return takenOn(state, access, opened.portfolio, today);
  if (!older)
    return (
      (await state.load('standings', String(weekOf(days[0]?.day ?? today.day)))) ?? takenOn(state, access, start, today)
    );
  const opening = await takenOn(state, access, older.opening, today);
  if (start.date === today.fund.opened) return opening;
  let { costs } = opening;
  for (const date of older.dates)
    if (date.movements.length > 0) ({ costs } = await access.compute(() => costsAfter(costs, [date], today)));
  return access.compute(() => standingOf(portfolioAsKnown(start, movedTo(today, start.date), today), costs).standing);
}

/** Works out again what each day that was booked again earned, and books the differences. */
async function lateAccounts(
  state: FundState,
  access: MarketAccess,
  { rebooked, cause }: LateRecords,
  since: Day,
  today: MarketDay,
): Promise<LateAccounts> {
  const days = rebooked.days.filter(({ day }) => day > since);
  await state.fetch(
    'results',
    days.map(({ day }) => day),
  );
  const entries: Entry[] = [];
  const gains: Gain[] = [];
  let standing = await standingBefore(state, access, rebooked, since, today);
  for (const { day, record, portfolio, dates } of days) {
    const marketDay = movedTo(today, day);
    fileWeekStanding(state, standing, record.previous, marketDay);
    await access.prefetch(portfolio.positions.keys(), day, day);
    const correct = await access.compute(() =>
      accountForPortfolio(standing, dates, portfolioAsKnown(portfolio, marketDay, today), marketDay, today),
    );
    const late = lateResults(state.get('results', day) ?? correct, correct, marketDay, cause);
    append(entries, late.entries);
    append(gains, late.gains);
    state.set('results', day, { byAccount: correct.byAccount, gains: correct.gains });
    ({ standing } = correct);
  }
  return { standing, entries, gains, cause };
}

async function accountsAtStart(
  state: FundState,
  access: MarketAccess,
  { start, late }: Corrected,
  today: MarketDay,
): Promise<AccountsAtStart> {
  const { portfolio } = start.close;
  const lastRates = (): Converter => converterOn(movedTo(today, portfolio.date), today);
  const last = await state.load('accounting');
  if (!last) {
    const standing = await takenOn(state, access, portfolio, today);
    return access.compute(() => openAccounts(start, standing, lastRates(), today.terms));
  }
  const correction = late && (await lateAccounts(state, access, late, last.since, today));
  return access.compute(() => correctAccounts(last, start, correction, lastRates()));
}

async function keepAccounts(
  state: FundState,
  access: MarketAccess,
  { corrected, books, struck, closed }: ReportedDay,
  today: MarketDay,
): Promise<DayAccounts> {
  const start = await accountsAtStart(state, access, corrected, today);
  fileWeekStanding(state, start.accounts.standing, books.last.date, today);
  const accounts = await access.compute(() => accountForDay(start, books, struck, closed.record.refunds, today));
  state.set('accounting', '', accounts.accounts);
  state.set('results', today.day, accounts.results);
  return accounts;
}

async function checkLimits(
  state: FundState,
  access: MarketAccess,
  { corrected, books, struck, beforeLateTrades }: ReportedDay,
  today: MarketDay,
): Promise<WithFindings<LimitCheck[]>> {
  const limits = limitsOf(today.terms);
  const { lines, nav } = struck.netAssets.sheet;
  const running = state.get('breaches');
  if ((limits.length === 0 || !isPositive(nav)) && !running) return withFindings([]);
  const tested = (some: readonly ValuedLine[], portfolio: Portfolio): Tested[] =>
    isPositive(nav) ? testLimits(limits, exposuresOf(some, portfolio, today), nav) : [];
  const withoutTrades = (): Tested[] => {
    const portfolio = portfolioWithoutTrades(beforeLateTrades ?? corrected.start.close.portfolio, books.records, today);
    return tested(linesWith(portfolio, struck, today), portfolio);
  };
  const { result, findings } = await access.compute(() =>
    judgeDay(tested(lines, books.portfolio), running ?? new Map(), withoutTrades, today),
  );
  if (running ?? result.breaches.size > 0)
    state.set('breaches', '', result.breaches.size > 0 ? result.breaches : undefined);
  return withFindings(result.checks, findings);
}

/** Keeps what the work wrote, unless it fails. Then the day goes out without its result, and with a warning. */
async function orWarning<T>(
  state: FundState,
  what: string,
  work: (draft: FundState) => Promise<T>,
): Promise<WithFindings<T | undefined>> {
  const draft = state.draft();
  try {
    const result = await work(draft);
    state.adopt(draft);
    return withFindings(result);
  } catch (error) {
    if (error instanceof Outage || !(error instanceof Error)) throw error;
    return withFindings(undefined, [
      finding(
        'not-reported',
        what,
        `navstrike failed on the day's ${what}: ${error.message}. The price is right. Please report it.`,
      ),
    ]);
  }
}

/** The day's NAV sheet, journal, gains and limits. */
export async function reportDay(
  state: FundState,
  access: MarketAccess,
  day: ReportedDay,
  today: MarketDay,
): Promise<WithFindings<Partial<EventLists>>> {
  const { struck, closed } = day;
  const { result: accounts, findings } = await orWarning(state, 'accounts', (draft) =>
    keepAccounts(draft, access, day, today),
  );
  // They are opened anew with the next day.
  if (!accounts) state.set('accounting', '', undefined);
  const limits = await orWarning(state, 'limits', (draft) => checkLimits(draft, access, day, today));
  const events = {
    ...navSheetOf(struck, { gains: closed.gains, costs: accounts?.lineCosts }, closed.record, today),
    journal: journalOf(accounts?.entries ?? closed.postings, today),
    'realised-gains': realisedGainsOf(accounts?.gains ?? [], today),
    'limit-checks': limits.result?.result ?? [],
  };
  return withFindings(events, [...findings, ...limits.findings, ...(limits.result?.findings ?? [])]);
}
