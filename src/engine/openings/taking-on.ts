/** A fund's first day starts from its opening rows, and their lots go into the investors' accounts. */
import { append, groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { addTo, type Decimal } from '../../core/basics/decimal';
import { NO_FACTS, type Fund, type FundDay } from '../../core/day';
import type { InvestorMove, Register } from '../../core/dealing/register';
import { refusalOf, type Placed } from '../../core/intake/refusals';
import { checkOpenings, fundFrom, openFund, openingMoves } from '../../core/opening';
import type { Opening, Order } from '../../core/records';
import type { Start } from '../../core/strike';
import { classesOf } from '../../core/terms';
import { enterMoves, registerOf } from '../accounts';
import { earlyFacts } from '../filing';
import { classFault } from '../screening';
import { consult, refuse, type Work } from '../work';
import { allPages, FIRST_PAGE, forgetRow, pagesLeft, rowsOn } from './pages';

/** Gives the page's rows that stand. */
async function screenOpenings(work: Work, page: string): Promise<Opening[]> {
  const { cabinet } = work;
  const standing: Opening[] = [];
  for (const [identity, { record }] of [...((await cabinet.glance('openings', page)) ?? [])]) {
    if (!record) continue;
    const fault =
      record.kind === 'units' || record.kind === 'class' ? classFault(work, record.date, record.classId) : undefined;
    if (fault) {
      refuse(work, refusalOf('openings', record, fault, record.where));
      await cabinet.fetch('openings', [page]);
      forgetRow(work, identity, page);
    } else standing.push(record);
  }
  return standing;
}

/** Undefined if nothing says when it starts. */
export async function fundOf(work: Work): Promise<Fund | undefined> {
  const { cabinet, head } = work;
  const { history, opening } = head;
  if (opening) return { id: cabinet.fundId, history, opened: opening.date, takenOn: opening.takenOn };
  const dates = new Set<Day>();
  for (const page of allPages(head)) for (const { date } of await screenOpenings(work, page)) dates.add(date);
  return fundFrom(cabinet.fundId, history, dates);
}

/** The lots on the first page are entered with the day. Those on later ones only count, until `enterAPage`. */
export async function takeOn(work: Work, today: FundDay): Promise<{ start: Start; carried: readonly Placed<Order>[] }> {
  const { cabinet, head } = work;
  const { fund, terms } = today;
  const [seen, units] = [new Set<string>(), new Map<string, Decimal>()];
  const balances = await rowsOn(work, FIRST_PAGE);
  for (const page of allPages(head)) {
    const rows = page === FIRST_PAGE ? balances : await rowsOn(work, page);
    checkOpenings(rows, seen, today);
    const moves = openingMoves(rows, classesOf(terms));
    for (const move of moves) addTo(units, move.classId, move.units);
    if (page === FIRST_PAGE) enterMoves(cabinet, moves, true);
  }
  const earlier = fund.takenOn ? await earlyFacts(cabinet, head, fund) : NO_FACTS;
  const { result: start, on } = await consult(work, today, (first) => openFund(balances, units, earlier, first));
  for (const [key, concern] of on.concerns) today.concerns.set(key, concern);
  head.opening = { date: fund.opened, takenOn: fund.takenOn, capital: start.close.capital };
  head.earlyDates = head.earlyDates.filter((date) => date <= fund.opened);
  return { start, carried: earlier.orders };
}

const lotsOn = async (work: Work, page: string): Promise<InvestorMove[]> =>
  openingMoves(await rowsOn(work, page), work.head.opening?.capital.classes ?? []);

/** These investors' accounts, with their lots on the pages that are still to be entered. */
export async function wholeRegisterOf(work: Work, investorIds: ReadonlySet<string>): Promise<Register> {
  const register = await registerOf(work.cabinet, investorIds);
  const lots: InvestorMove[] = [];
  for (const page of investorIds.size > 0 ? pagesLeft(work.head) : [])
    append(
      lots,
      (await lotsOn(work, page)).filter(({ investorId }) => investorIds.has(investorId)),
    );
  const byInvestor = groupBy(lots, ({ investorId }) => investorId);
  return (investorId) => [...(byInvestor.get(investorId) ?? []), ...register(investorId)];
}

/** Enters the next page of a struck fund's register, if there is one. No further day is struck until all are in. */
export async function enterAPage(work: Work): Promise<void> {
  const { cabinet, head } = work;
  const [page] = pagesLeft(head);
  if (page === undefined || !head.pages) return;
  const moves = await lotsOn(work, page);
  await cabinet.fetch('accounts', new Set(moves.map(({ investorId }) => investorId)));
  enterMoves(cabinet, moves);
  head.pages = { count: head.pages.count, entered: head.pages.entered + 1 };
}
