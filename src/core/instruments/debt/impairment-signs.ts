/** Art. 13/15-16: when a market price suggests that debt at amortised cost should be written down. */
import { addDays, addMonths, type Day } from '../../basics/days';
import { describeMove, HUNDRED, type Decimal } from '../../basics/decimal';
import { unitOf } from '../../basics/money';
import { quotient, scale } from '../../basics/ratio';
import { movedTo } from '../../market/market';
import { marketPrice } from '../../market/price-choice';
import type { PriceQuery, Pricing } from '../../market/quotes';
import { finding, type RuleFinding } from '../../model/findings';
import type { Quote } from '../../model/lines';
import { bondOn } from './bond';
import { accrualOn } from './coupons';

/** The price in force a year ago, or for a younger history its first. */
function priceAYearAgo(query: PriceQuery, pricing: Pricing, now: Quote): Decimal {
  const priceOn = (day: Day): Quote | undefined =>
    marketPrice({ ...query, marketDay: movedTo(query.marketDay, day) }, pricing).result;
  let quote = priceOn(addMonths(query.marketDay.day, -12));
  if (quote) return quotient(quote);
  let first = now;
  while ((quote = priceOn(addDays(first.date, -1)))) first = quote;
  return quotient(first);
}

export function impairmentSigns(
  query: PriceQuery,
  pricing: Pricing,
  nominal: Decimal,
  carried: Decimal,
): RuleFinding[] {
  const { instrument, marketDay } = query;
  const now = marketPrice(query, pricing).result;
  if (!now || nominal.isZero()) return [];
  const { belowPct, of } = marketDay.rulebook.impairmentSign;
  const face = nominal.times(unitOf(instrument.currency));
  const benchmark =
    of === 'carrying-price'
      ? carried
          .minus(scale(face, accrualOn(bondOn(marketDay.market, instrument, marketDay.day), marketDay.day)))
          .times(HUNDRED)
          .div(nominal)
      : priceAYearAgo(query, pricing, now);
  const price = quotient(now);
  if (price.times(HUNDRED).gte(benchmark.times(100 - belowPct))) return [];
  const against = `${describeMove(benchmark, price)} against its ${of.replaceAll('-', ' ')}`;
  const message = `The market price of ${instrument.id} is ${against}. Consider an impair decision.`;
  return [finding('impairment-sign', instrument.id, message)];
}
