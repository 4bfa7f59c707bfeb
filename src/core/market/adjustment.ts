import { required } from '../basics/collections';
import { majorOf, unitOf } from '../basics/money';
import { product } from '../basics/ratio';
import { finding, withFindings, type WithFindings } from '../model/findings';
import type { Quote } from '../model/lines';
import type { Instrument } from '../model/records';
import type { MarketDay } from './market';
import { findRate } from './rates';

type DatedPrice = Pick<Quote, 'times' | 'over' | 'currency' | 'date'>;

/**
 * Brings a price past the corporate actions that went ex between its date and the day: divided by a split's ratio,
 * less a gross dividend. Nothing says what a spin-off took from the price, so one from before it is not used.
 */
export function adjusted<Q extends DatedPrice>(
  quote: Q | undefined,
  instrument: Instrument,
  marketDay: MarketDay,
): WithFindings<Q | undefined> {
  const { day, market } = marketDay;
  if (!quote || quote.date === day) return withFindings(quote);
  let result = quote;
  for (const action of market.actionsOf(instrument.id)) {
    if (action.exDate <= quote.date || action.exDate > day) continue;
    if (action.kind === 'spin-off') return withFindings(undefined);
    if (action.kind === 'split') {
      const ratio = { times: required(action.oldUnits, 'oldUnits'), over: required(action.newUnits, 'newUnits') };
      result = { ...result, ...product(result, ratio) };
    } else if (action.kind === 'dividend') {
      const currency = action.currency ?? instrument.currency;
      const rate = findRate(marketDay, majorOf(currency), quote.currency);
      if (!rate) {
        const message = `No rate converts dividend ${action.id} into ${quote.currency}. Send one.`;
        return withFindings(result, [finding('missing-rate', majorOf(currency), message)]);
      }
      const dividend = required(action.amount, 'an amount').times(unitOf(currency)).times(rate.times);
      const times = result.times.times(rate.over).minus(dividend.times(result.over));
      result = { ...result, times, over: result.over.times(rate.over) };
    }
  }
  return withFindings(result);
}
