/** A fund's first day starts from its opening rows, and their lots go into the investors' accounts. */
import { append, groupBy } from '../../core/basics/collections';
import { addTo, type Decimal } from '../../core/basics/decimal';
import { filtered, type List } from '../../core/basics/lists';
import { carriesOver } from '../../core/booking/opening';
import { isInOpeningBalances } from '../../core/booking/order-book';
import { looksMisdated } from '../../core/checks/trade-checks';
import type { DayStart } from '../../core/ledger/close';
import type { InvestorMove, Register } from '../../core/ledger/register';
import type { MarketDay } from '../../core/market/market';
import type { Input } from '../../core/model/events';
import { finding, type RuleFinding } from '../../core/model/findings';
import { type Fund, fundDayOf } from '../../core/model/fund';
import type { Order } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';
import { classesOf } from '../../core/model/terms';
import { checkOpeningRow, fundFrom, likenessKey, openFund, openingMoves } from '../../core/opening';
import { contradiction } from '../../core/validation/terms';
import { refuseOpeningsOfUnknownClasses } from '../intake/classes';
import { inputsIn, inputsOf } from '../intake/new-records';
import type { MarketAccess } from '../market/access';
import { enterMoves, registerOf } from '../state/accounts';
import { factsBeforeOpening } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { allPages, FIRST_PAGE, pagesLeft, rowsOn } from '../state/opening-pages';

/** The fund is undefined if nothing says when it starts. */
export async function fundIn(state: FundState): Promise<{ fund: Fund | undefined; refusals: readonly Refusal[] }> {
  const { fundId, history } = state;
  const opening = state.get('opening');
  if (opening) return { fund: { id: fundId, history, opened: opening.date, takenOn: opening.takenOn }, refusals: [] };
  const { refusals, dates } = await refuseOpeningsOfUnknownClasses(state);
  return { fund: dates.size === 0 && state.get('voided') ? undefined : fundFrom(fundId, history, dates), refusals };
}

/** The lots on the first page are entered with the day. Those on later ones only count, until `enterNextPage`. */
export async function takeOn(
  state: FundState,
  access: MarketAccess,
  firstDay: MarketDay,
): Promise<{ start: DayStart; records: Input[]; carried: List<Placed<Order>> }> {
  const { fund, terms } = firstDay;
  const keys = new Set<string | undefined>();
  const units = new Map<string, Decimal>();
  const findings: RuleFinding[] = [];
  const balances = await rowsOn(state, FIRST_PAGE);
  const problem = fund.history.map((entry) => contradiction(entry, fund.history)).find(Boolean);
  if (problem)
    findings.push(
      finding('bad-opening', 'terms', `The fund's terms differ in what cannot change: ${problem}. Send them again.`),
    );
  state.update('progress', { holders: 0 });
  for (const page of allPages(state)) {
    const rows = page === FIRST_PAGE ? balances : await rowsOn(state, page);
    for (const row of rows) {
      const key = likenessKey(row);
      append(findings, checkOpeningRow(row, key !== undefined && keys.has(key), firstDay));
      keys.add(key);
    }
    const moves = openingMoves(rows, classesOf(terms));
    for (const move of moves) addTo(units, move.classId, move.units);
    if (page === FIRST_PAGE) await enterMoves(state, moves, true);
  }
  const earlier = await factsBeforeOpening(state, fund);
  const held = balances.flatMap(({ kind, ref = '' }) => (kind === 'position' ? access.market.idOf(ref) : []));
  await access.prefetch(held, fund.opened, firstDay.day);
  const start = await access.compute(() => openFund(balances, units, earlier, firstDay));
  state.set('opening', '', { date: fund.opened, takenOn: fund.takenOn, capital: start.close.capital });
  state.update('progress', { earlyDates: state.progress.earlyDates.filter((date) => date <= fund.opened) });
  const isUsed = (input: Input): boolean =>
    carriesOver(input, fund.opened) || (input.kind === 'trades' && looksMisdated(input.record, fund.opened));
  const records = [
    ...inputsOf('openings', balances),
    ...inputsIn(earlier).filter((input) => input.kind !== 'decisions' && isUsed(input)),
  ];
  return { start: { ...start, findings: [...findings, ...start.findings] }, records, carried: earlier.orders };
}

/** How many of the fund's records were taken to be in its opening balances, and so were not booked. */
export async function countInOpening(state: FundState): Promise<number> {
  const { fund } = state.get('opening') ? await fundIn(state) : { fund: undefined };
  if (!fund) return 0;
  const earlier = await factsBeforeOpening(state, fund);
  const unbooked = inputsIn(earlier).filter((input) => !carriesOver(input, fund.opened));
  return (
    unbooked.length +
    filtered(earlier.orders, (order) => isInOpeningBalances(order, fundDayOf(fund, fund.opened))).length
  );
}

const lotsOn = async (state: FundState, page: string): Promise<InvestorMove[]> =>
  openingMoves(await rowsOn(state, page), state.get('opening')?.capital.classes ?? []);

/** These investors' accounts, with their lots on the pages that are still to be entered. */
export async function wholeRegisterOf(state: FundState, investorIds: ReadonlySet<string>): Promise<Register> {
  const register = await registerOf(state, investorIds);
  const lots: InvestorMove[] = [];
  // No closure may use `investorIds`: the register that is returned would then keep a large day's ids in memory.
  for (const page of investorIds.size > 0 ? pagesLeft(state) : [])
    for (const lot of await lotsOn(state, page)) if (investorIds.has(lot.investorId)) lots.push(lot);
  const byInvestor = groupBy(lots, ({ investorId }) => investorId);
  return (investorId) => [...(byInvestor.get(investorId) ?? []), ...register(investorId)];
}

/** Enters the next page of a struck fund's register, if there is one. No further day is struck until all are in. */
export async function enterNextPage(state: FundState): Promise<void> {
  const { pages } = state.progress;
  const [page] = pagesLeft(state);
  if (page === undefined || !pages) return;
  const moves = await lotsOn(state, page);
  await state.fetch('accounts', new Set(moves.map(({ investorId }) => investorId)));
  await enterMoves(state, moves);
  state.update('progress', { pages: { count: pages.count, entered: pages.entered + 1 } });
}
