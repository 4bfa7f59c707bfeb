/** The register: one account for each investor, read and written only when that investor deals. */
import { groupBy } from '../../core/basics/collections';
import type { InvestorMove, Move, Register } from '../../core/ledger/register';
import type { Order } from '../../core/model/records';
import type { FundState } from './fund-state';

export const investorsOf = (orders: readonly Order[]): Set<string> =>
  new Set(
    orders.flatMap(({ investorId, toInvestorId }) =>
      toInvestorId === undefined ? investorId : [investorId, toInvestorId],
    ),
  );

export async function registerOf(state: FundState, investorIds: Iterable<string>): Promise<Register> {
  await state.fetch('accounts', investorIds);
  return (investorId) => state.get('accounts', investorId)?.moves ?? [];
}

export const withoutInvestor = ({ date, classId, since, units }: InvestorMove): Move => ({
  date,
  classId,
  since,
  units,
});

/** `isOpening` spares looking up accounts that cannot exist yet. */
export function enterMoves(state: FundState, moves: readonly InvestorMove[], isOpening = false): void {
  for (const [investorId, own] of groupBy(moves, (move) => move.investorId)) {
    const account = isOpening ? undefined : state.get('accounts', investorId);
    state.set('accounts', investorId, {
      ...account,
      moves: [...(account?.moves ?? []), ...own.map(withoutInvestor)],
    });
  }
}
