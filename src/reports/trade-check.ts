/** Tests trades before they are made: together, as if made and settled on the last day struck. */

import { BookError } from '../book/faults';
import { required } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import { isPositive } from '../core/basics/decimal';
import { limitsOf } from '../core/limits/fund-limits';
import { breachesBy } from '../core/limits/other-trades';
import { marketDayOf } from '../core/market/market';
import { distinctFindings } from '../core/model/findings';
import type { FundTerms, LimitCheck, Trade } from '../core/model/records';
import { fundIn } from '../engine/days/first-day';
import { NotFound, type Published, statusOf } from './published';

export interface TradeCheck {
  readonly fundId: string;
  readonly date: Day;
  readonly trades: number;
  /** Those that the trades would make or deepen, by limit and ref. */
  readonly breaches: readonly LimitCheck[];
}

/** `tradesFor` is given the fund's terms. */
export async function checkTrades(
  published: Published,
  fundId: string,
  tradesFor: (terms: FundTerms) => readonly Trade[],
): Promise<TradeCheck> {
  const { nav, lastStruck: date } = await statusOf(published, fundId);
  const state = await published.state(fundId);
  const close = await state.load('close');
  if (!close || !nav || date === undefined || !isPositive(nav))
    throw new NotFound(`${fundId} has no struck day with a NAV to test trades on.`);
  const access = await published.market();
  const marketDay = marketDayOf(required((await fundIn(state)).fund, 'a fund'), date, access.market);
  if (limitsOf(marketDay.terms).length === 0)
    throw new NotFound(`The terms of ${fundId} have no limits or ownLimits, so nothing can be tested.`);
  const trades = tradesFor(marketDay.terms);
  await access.prefetch(close.portfolio.positions.keys(), date, date);
  const { result: breaches, findings } = await access.compute(() => breachesBy(trades, close, nav, marketDay));
  if (findings.length > 0)
    throw new BookError(distinctFindings(findings).map(({ message }) => `The trades cannot be tested: ${message}`));
  return { fundId, date, trades: trades.length, breaches };
}
