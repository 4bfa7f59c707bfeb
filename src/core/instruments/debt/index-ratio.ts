/** An indexed bond's figures are multiplied by the ratio of their own day. An earlier day's never stands in. */

import type { Day } from '../../basics/days';
import { type Decimal, ONE } from '../../basics/decimal';
import type { MarketDay } from '../../market/market';
import { best, usableBy } from '../../market/quotes';
import { finding, withFindings, type WithFindings } from '../../model/findings';
import type { Instrument } from '../../model/records';

const UNINDEXED = withFindings(ONE);

export function indexRatioOn(
  { id, indexed }: Instrument,
  day: Day,
  { market, fund }: MarketDay,
): WithFindings<Decimal> {
  if (!indexed) return UNINDEXED;
  const found = market.pricesThrough(id, day);
  const ratio = found?.date === day ? best(usableBy(fund.id, found.prices), 'index-ratio') : undefined;
  if (ratio) return withFindings(ratio.price);
  return withFindings(ONE, [
    finding('missing-price', id, `${id} is indexed, and has no price of kind index-ratio dated ${day}. Send it.`),
  ]);
}
