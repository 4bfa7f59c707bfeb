/** A class's prices over time, with its distributions reinvested and its splits undone. */

import { groupBy, sortedBy } from '../../core/basics/collections';
import { type Day, NEVER } from '../../core/basics/days';
import { type Decimal, isPositive, ONE, ZERO } from '../../core/basics/decimal';
import { multiply } from '../../core/basics/ratio';
import type { UnitPrice } from '../../core/model/records';
import { classNamed, termsOn } from '../../core/model/terms';
import { countThrough } from '../../engine/market/quote-store';
import type { FundState } from '../../engine/state/fund-state';

export interface DatedPrice {
  readonly date: Day;
  readonly price: Decimal;
}

/** By class, oldest first. One that names no class is of the fund's only one. */
export async function pastPricesOf(state: FundState): Promise<Map<string | undefined, DatedPrice[]>> {
  const opened = state.get('opening')?.date ?? NEVER;
  const prices = [...((await state.load('pastPrices'))?.values() ?? [])].filter(
    ({ cancelled, date }) => !cancelled && date <= opened,
  );
  return groupBy(
    sortedBy(prices, ({ date }) => date),
    ({ classId }) => classNamed(termsOn(state.history, opened), classId)?.id,
  );
}

/** `late` is by day: what the class was charged then for the distributions of earlier days, in the fund's currency. */
export function totalReturnSeries(
  past: readonly DatedPrice[],
  prices: readonly UnitPrice[],
  late: ReadonlyMap<Day, Decimal>,
): DatedPrice[] {
  let units = ONE;
  const struck = prices
    .filter(({ unitsBefore, unitsAfter }) => isPositive(unitsBefore) || isPositive(unitsAfter))
    .map(({ date, price, denominatedPrice, unitsBefore, distribution = ZERO, split = ONE }) => {
      const paid =
        late.has(date) && isPositive(unitsBefore)
          ? distribution.plus((late.get(date) ?? ZERO).div(unitsBefore))
          : distribution;
      units = multiply(multiply(units, split), paid.isZero() ? ONE : ONE.plus(paid.div(price)));
      return { date, price: multiply(denominatedPrice, units) };
    });
  return [...past.map(({ date, price }) => ({ date, price })), ...struck];
}

/** The last on or before the day. */
export const priceOn = (series: readonly DatedPrice[], day: Day): Decimal | undefined =>
  series[countThrough(series, day) - 1]?.price;
