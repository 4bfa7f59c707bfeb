import { sortedBy } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import { sum, type Decimal } from '../core/basics/decimal';
import { lotsOf, type Lot } from '../core/ledger/register';
import { NotFound, statusOf, type Published } from './published';

export interface Holder {
  readonly investorId: string;
  readonly classId: string;
  readonly units: Decimal;
  readonly lots: readonly Lot[];
}

/** Who held what after a day's dealing. */
export async function registerOn(published: Published, fundId: string, date: Day): Promise<Holder[]> {
  if ((await statusOf(published, fundId)).pagesToEnter !== undefined)
    throw new NotFound(`The opening register of ${fundId} is still going into its accounts. Ask again in a moment.`);
  return sortedBy(await published.accounts(fundId), ([investorId]) => investorId).flatMap(([investorId, all]) => {
    const moves = all.filter((move) => move.date <= date);
    return sortedBy(new Set(moves.map(({ classId }) => classId)), String).flatMap((classId) => {
      const lots = lotsOf(moves, classId);
      return lots.length > 0 ? { investorId, classId, units: sum(lots, ({ units }) => units), lots } : [];
    });
  });
}
