import { groupBy, sortedBy } from '../core/basics/collections';
import { ALWAYS, type Day } from '../core/basics/days';
import { type Decimal, sum } from '../core/basics/decimal';
import { withUnitChanges } from '../core/ledger/class-actions';
import { type Lot, lotsOf, type Move } from '../core/ledger/register';
import { classesOf, termsOn } from '../core/model/terms';
import { openingMoves } from '../core/opening';
import { allPages, rowsOn } from '../engine/state/opening-pages';
import { NotFound, type Published, statusOf } from './published';

export interface Holder {
  readonly investorId: string;
  readonly classId: string;
  readonly units: Decimal;
  readonly lots: readonly Lot[];
}

/** Until its first day is struck, a fund's register is in its opening rows. */
async function openingAccounts(published: Published, fundId: string): Promise<[string, readonly Move[]][]> {
  const state = await published.state(fundId);
  const rows = (await Promise.all(allPages(state).map((page) => rowsOn(state, page)))).flat();
  return [...groupBy(openingMoves(rows, classesOf(termsOn(state.history, ALWAYS))), ({ investorId }) => investorId)];
}

/** Who held what after a day's dealing. */
export async function registerOn(published: Published, fundId: string, date: Day): Promise<Holder[]> {
  const { pagesToEnter, lastStruck } = await statusOf(published, fundId);
  if (pagesToEnter !== undefined)
    throw new NotFound(`The opening register of ${fundId} is still going into its accounts. Ask again in a moment.`);
  const accounts =
    lastStruck === undefined ? await openingAccounts(published, fundId) : await published.accounts(fundId);
  const { unitChanges } = await published.state(fundId);
  return sortedBy(accounts, ([investorId]) => investorId).flatMap(([investorId, all]) => {
    const moves = withUnitChanges(all, unitChanges).filter((move) => move.date <= date);
    return sortedBy(new Set(moves.map(({ classId }) => classId)), String).flatMap((classId) => {
      const lots = lotsOf(moves, classId);
      return lots.length > 0 ? { investorId, classId, units: sum(lots, ({ units }) => units), lots } : [];
    });
  });
}
