/** A price or rate that comes back to a value that had been replaced may be an old file that was sent again. */
import { majorOf, unitOf } from '../basics/money';
import { scale } from '../basics/ratio';
import type { MarketDay, Reversion } from '../market/market';
import { CROSS_CURRENCY, isPair } from '../market/rates';
import { finding, withStake, type RuleFinding } from '../model/findings';
import type { PricedDay } from '../pricing/prices';
import { shown, sizeOf, staked, type Check } from './check';
import { exposureTo } from './rate-checks';

const ADVICE = 'If that is meant, send it with a higher version.';

/** What the day uses that is dated after the last close and has come back. `isNew` leaves out what has been reported. */
export function revertedQuotes(
  priced: PricedDay,
  isNew: (reversion: Reversion<unknown>) => boolean,
  marketDay: MarketDay,
): RuleFinding[] {
  const { market, fund, terms } = marketDay;
  const since = priced.books.last.date;
  const findings: RuleFinding[] = [];
  for (const line of priced.valued.holdings) {
    const { ref, quote, instrument } = line;
    if (!quote || !instrument || quote.date <= since) continue;
    for (const { record, replaced } of market.pricesThrough(ref, quote.date)?.reversions?.filter(isNew) ?? []) {
      const isUsed = quote.method === 'weighted-average' ? record.kind === 'trade' : record.source === quote.source;
      if (!isUsed || (record.fundId ?? fund.id) !== fund.id) continue;
      const message = `The price of ${ref} of ${record.date} went back from ${shown(replaced)} to ${shown(record.price)}. ${ADVICE}`;
      const difference = record.price.minus(replaced).times(unitOf(record.currency ?? instrument.currency));
      findings.push(
        staked(finding('price-reverted', ref, message), difference.times(sizeOf(line)), quote.currency, marketDay),
      );
    }
  }
  for (const [currency, rate] of priced.valued.rates.foreign) {
    for (const { record, replaced } of rate.date > since ? market.revertedRates(rate.date).filter(isNew) : []) {
      const isOfPath = [
        [currency, terms.currency],
        [currency, CROSS_CURRENCY],
        [CROSS_CURRENCY, terms.currency],
      ].some(([one = '', other = '']) => isPair(record, one, other));
      if (record.kind !== 'spot' || !isOfPath || !(rate.source ?? '').includes(record.source ?? '')) continue;
      const multiplies = majorOf(record.base) === currency || majorOf(record.quote ?? '') === terms.currency;
      const value = scale(exposureTo(currency, priced), rate);
      const before = multiplies ? value.times(replaced).div(record.rate) : value.times(record.rate).div(replaced);
      const message = `The ${record.base}/${record.quote ?? ''} rate of ${record.date} went back from ${shown(replaced)} to ${shown(record.rate)}. ${ADVICE}`;
      findings.push(withStake(finding('price-reverted', currency, message), value.minus(before), terms.currency));
    }
  }
  return findings;
}

export const revertedToday: Check = (checked) => revertedQuotes(checked, () => true, checked.marketDay);
