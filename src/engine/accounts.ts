/** The register: one account for each investor, read and written only when that investor deals. */
import { groupBy } from '../core/basics/collections';
import type { InvestorMove, Move, Register } from '../core/dealing/register';
import type { Order } from '../core/records';
import type { Cabinet } from './cabinet';

export const investorsOf = (orders: readonly Order[]): Set<string> =>
  new Set(
    orders.flatMap(({ investorId, toInvestorId }) =>
      toInvestorId === undefined ? investorId : [investorId, toInvestorId],
    ),
  );

export async function registerOf(cabinet: Cabinet, investorIds: Iterable<string>): Promise<Register> {
  await cabinet.fetch('accounts', investorIds);
  return (investorId) => cabinet.get('accounts', investorId)?.moves ?? [];
}

export const withoutInvestor = ({ date, classId, since, units }: InvestorMove): Move => ({
  date,
  classId,
  since,
  units,
});

/** `isOpening` spares looking up accounts that cannot exist yet. */
export function enterMoves(cabinet: Cabinet, moves: readonly InvestorMove[], isOpening = false): void {
  for (const [investorId, own] of groupBy(moves, (move) => move.investorId)) {
    const account = isOpening ? undefined : cabinet.get('accounts', investorId);
    cabinet.set('accounts', investorId, {
      ...account,
      moves: [...(account?.moves ?? []), ...own.map(withoutInvestor)],
    });
  }
}
