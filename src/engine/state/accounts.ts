/** The register: one account for each investor, read and written only when that investor deals. */

import { groupBy, inChunks, required, sortedBy } from '../../core/basics/collections';
import { type Decimal, sum, ZERO } from '../../core/basics/decimal';
import { LargeMap } from '../../core/basics/large-map';
import { withUnitChanges } from '../../core/ledger/class-actions';
import { byDayAndLot, type InvestorMove, type Move, type Register } from '../../core/ledger/register';
import type { Order } from '../../core/model/records';
import type { FundState } from './fund-state';
import type { InvestorAccount } from './sections';

/** The holders are listed in pages, so that all accounts can be gone through with few in memory. */
const HOLDERS_A_PAGE = 1000;
const MOVES_AT_ONCE = 10_000;

export function investorsOf(orders: Iterable<Order>): Set<string> {
  const investorIds = new Set<string>();
  for (const { investorId, toInvestorId = investorId } of orders) investorIds.add(investorId).add(toInvestorId);
  return investorIds;
}

/** With the splits and reinvestments that have been made so far. */
export async function registerOf(state: FundState, investorIds: Iterable<string>): Promise<Register> {
  await state.fetch('accounts', investorIds);
  const { unitChanges } = state;
  return (investorId) => withUnitChanges(state.get('accounts', investorId)?.moves ?? [], unitChanges);
}

const withoutInvestor = ({ date, classId, since, units }: InvestorMove): Move => ({ date, classId, since, units });

/** Each investor's moves, with one for each day and lot. */
export function byInvestor(moves: Iterable<InvestorMove>): LargeMap<Move[]> {
  const all = new LargeMap<Move[]>();
  for (const some of inChunks(moves, MOVES_AT_ONCE))
    for (const [investorId, own] of groupBy(some, (move) => move.investorId))
      all.set(investorId, byDayAndLot([...(all.get(investorId) ?? []), ...own.map(withoutInvestor)]));
  return all;
}

async function listHolders(state: FundState, investorIds: readonly string[]): Promise<void> {
  const { holders } = state.progress;
  if (holders === undefined || investorIds.length === 0) return;
  const first = Math.floor(holders / HOLDERS_A_PAGE);
  const begun = holders % HOLDERS_A_PAGE > 0 ? ((await state.load('holders', String(first))) ?? []) : [];
  for (const [index, page] of [...inChunks([...begun, ...investorIds], HOLDERS_A_PAGE)].entries())
    state.set('holders', String(first + index), page);
  state.update('progress', { holders: holders + investorIds.length });
}

/** `isOpening` spares looking up accounts that cannot exist yet. */
export async function enterMoves(state: FundState, moves: Iterable<InvestorMove>, isOpening = false): Promise<void> {
  const newHolders: string[] = [];
  for (const [investorId, own] of byInvestor(moves)) {
    const account = isOpening ? undefined : state.get('accounts', investorId);
    if (!account?.moves.length) newHolders.push(investorId);
    const moves = (account?.moves ?? []).concat(own);
    state.set('accounts', investorId, { ...account, moves });
  }
  await listHolders(state, newHolders);
}

/** Formats 1 and 2 had no list of the holders. It is made when it is first needed. */
export async function countHolderPages(state: FundState): Promise<number> {
  if (state.progress.holders === undefined) {
    const investorIds = sortedBy(await state.investorIds(), String);
    state.update('progress', { holders: 0 });
    for (const some of inChunks(investorIds, HOLDERS_A_PAGE)) {
      const accounts = await state.readOnce('accounts', some);
      await listHolders(
        state,
        some.filter((_, index) => accounts[index]?.moves.length),
      );
    }
  }
  return Math.ceil((state.progress.holders ?? 0) / HOLDERS_A_PAGE);
}

export async function accountsOnPage(
  state: FundState,
  page: number,
): Promise<[investorId: string, account: InvestorAccount][]> {
  const [investorIds = []] = await state.readOnce('holders', [String(page)]);
  const accounts = await state.readOnce('accounts', investorIds);
  return investorIds.map((investorId, index) => [investorId, required(accounts[index], "a holder's account")]);
}

export async function sumOverHolders(
  state: FundState,
  of: (account: InvestorAccount, investorId: string) => Decimal,
): Promise<Decimal> {
  let total = ZERO;
  for (let page = 0, pages = await countHolderPages(state); page < pages; page++)
    total = total.plus(sum(await accountsOnPage(state, page), ([investorId, account]) => of(account, investorId)));
  return total;
}
