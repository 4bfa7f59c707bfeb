/** Adds a distribution, a split or a reinvestment up over a register of any size. */

import { required } from '../core/basics/collections';
import { distributionOf } from '../core/booking/distributions';
import {
  amountFor,
  type ClassActions,
  type Declaration,
  type Distribution,
  type UnitChange,
  unitsAfterSplit,
  unitsBought,
  withUnitChanges,
} from '../core/ledger/class-actions';
import type { Move } from '../core/ledger/register';
import type { MarketDay } from '../core/market/market';
import type { WithFindings } from '../core/model/findings';
import type { MarketAccess } from './market/access';
import { sumOverHolders } from './state/accounts';
import type { FundState } from './state/fund-state';
import type { InvestorAccount } from './state/sections';

/** An investor's own moves: as they are, or as the correct prices would have made them. */
export type MovesOf = (account: InvestorAccount, investorId: string) => readonly Move[];

const asTheyAre: MovesOf = ({ moves }) => moves;

export async function distributed(
  state: FundState,
  access: MarketAccess,
  declaration: Declaration,
  marketDay: MarketDay,
  movesOf = asTheyAre,
): Promise<WithFindings<Distribution>> {
  const { unitChanges } = state;
  const owed = await sumOverHolders(state, (account, id) =>
    amountFor(withUnitChanges(movesOf(account, id), unitChanges), declaration),
  );
  return access.compute(() => distributionOf(declaration, owed, marketDay));
}

/** What the fund's changes of units that are among `wanted` come to. `distributions` are those that are reinvested. */
export async function tallyUnitChanges(
  state: FundState,
  wanted: readonly UnitChange[],
  distributions: readonly Distribution[],
  movesOf = asTheyAre,
): Promise<Pick<ClassActions, 'splits' | 'reinvestments'>> {
  const { unitChanges } = state;
  const splits = [];
  const reinvestments = [];
  for (const change of wanted) {
    const units = await sumOverHolders(state, (account, id) =>
      change.kind === 'split'
        ? unitsAfterSplit(movesOf(account, id), unitChanges, change)
        : unitsBought(withUnitChanges(movesOf(account, id), unitChanges), change),
    );
    if (change.kind === 'split') splits.push({ split: change, units });
    else
      reinvestments.push({
        reinvestment: change,
        distribution: required(
          distributions.find(({ id }) => id === change.id),
          'a distribution',
        ),
        units,
      });
  }
  return { splits, reinvestments };
}
