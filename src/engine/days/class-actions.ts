/** A day's distributions, splits and reinvestments, and each holder's row of them. */

import { append } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { declarationsOf } from '../../core/booking/distributions';
import { splitOf } from '../../core/booking/splits';
import { holderDistribution } from '../../core/closing/publication';
import { reinvestmentOf } from '../../core/dealing/deal';
import type { Capital } from '../../core/ledger/capital';
import { type ClassActions, type Distribution, type Split, withUnitChanges } from '../../core/ledger/class-actions';
import type { MarketDay } from '../../core/market/market';
import { type WithFindings, withFindings } from '../../core/model/findings';
import type { FundDay } from '../../core/model/fund';
import type { Decision, HolderDistribution } from '../../core/model/records';
import { termsOn } from '../../core/model/terms';
import type { PricedClass } from '../../core/pricing/prices';
import { distributed, tallyUnitChanges } from '../holders';
import type { MarketAccess } from '../market/access';
import { accountsOnPage, countHolderPages } from '../state/accounts';
import type { FundState } from '../state/fund-state';
import { closeIds } from '../state/ids';
import { pagesLeft } from '../state/opening-pages';
import { enterNextPage } from './first-day';

/** So many pages of holders are published at once. A larger register's rows follow its day in further transactions. */
const PAGES_AT_ONCE = 20;

/** The day's splits, with `lateSplits`, and its distributions. */
export async function classActionsOf(
  state: FundState,
  access: MarketAccess,
  { classes }: Capital,
  decisions: readonly Decision[],
  lateSplits: readonly Split[],
  marketDay: MarketDay,
): Promise<WithFindings<ClassActions>> {
  const { terms } = marketDay;
  const splits = [...decisions.flatMap((decision) => splitOf(decision, decision.date, terms) ?? []), ...lateSplits];
  const declarations = declarationsOf(decisions, classes, terms);
  while (splits.length + declarations.length > 0 && pagesLeft(state).length > 0) await enterNextPage(state);
  if (splits.length > 0) state.set('unitChanges', '', [...state.unitChanges, ...splits]);
  const distributions = [];
  for (const declaration of declarations) distributions.push(await distributed(state, access, declaration, marketDay));
  return withFindings(
    { ...(await tallyUnitChanges(state, splits, [])), distributions: distributions.map(({ result }) => result) },
    distributions.flatMap(({ findings }) => findings),
  );
}

/** At the day's prices. Their decisions can then no longer change, like an order that has dealt. */
export async function reinvest(
  state: FundState,
  distributions: readonly Distribution[],
  prices: readonly PricedClass[],
  fundDay: FundDay,
): Promise<ClassActions['reinvestments']> {
  const changes = distributions.map((distribution) => reinvestmentOf(distribution, prices, fundDay));
  state.set('unitChanges', '', [...state.unitChanges, ...changes]);
  await closeIds(
    state,
    'decisions',
    distributions.map(({ id }) => id),
  );
  return (await tallyUnitChanges(state, changes, distributions)).reinvestments;
}

export async function queuePayouts(
  state: FundState,
  booked: readonly (readonly [Distribution, 1 | -1])[],
  { reinvestments }: ClassActions,
  bookedOn: Day,
): Promise<void> {
  const payouts = booked.flatMap(([{ id, declared }, sign]) => {
    const reinvestment =
      sign > 0 ? reinvestments.find(({ distribution }) => distribution.id === id)?.reinvestment : undefined;
    return declared ? { declaration: declared, reinvestment, sign, bookedOn } : [];
  });
  if (payouts.length > 0)
    state.update('progress', { payouts: { payouts, page: 0, pages: await countHolderPages(state) } });
}

/** The rows of the next pages of holders. No further day is struck until all are out. */
export async function publishPayouts(state: FundState): Promise<HolderDistribution[]> {
  const { payouts: queue } = state.progress;
  if (!queue) return [];
  const { fundId, history, unitChanges } = state;
  const end = Math.min(queue.page + PAGES_AT_ONCE, queue.pages);
  const rows: HolderDistribution[] = [];
  for (let { page } = queue; page < end; page++) {
    for (const [investorId, account] of await accountsOnPage(state, page)) {
      const moves = withUnitChanges(account.moves, unitChanges);
      append(
        rows,
        queue.payouts.flatMap(
          (payout) => holderDistribution(payout, investorId, moves, fundId, termsOn(history, payout.bookedOn)) ?? [],
        ),
      );
    }
  }
  state.update('progress', { payouts: end < queue.pages ? { ...queue, page: end } : undefined });
  return rows;
}
