import { certain } from '../basics/collections';
import { majorOf, unitOf } from '../basics/money';
import { product } from '../basics/ratio';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import type { Instrument } from '../records';
import type { Quote } from './quotes';
import { findRate } from './rates';

/**
 * Brings a price past the corporate actions that went ex between its date and the day: divided by a split's ratio,
 * less a gross dividend. Nothing says what a spin-off took from the price, so one from before it is not used.
 */
export function adjusted<Q extends Pick<Quote, 'times' | 'over' | 'currency' | 'date'>>(
  quote: Q,
  instrument: Instrument,
  on: FundDay,
): Q | undefined {
  if (quote.date === on.day) return quote;
  let result = quote;
  for (const action of on.market.actionsOf(instrument.id)) {
    if (action.exDate <= quote.date || action.exDate > on.day) continue;
    if (action.kind === 'spin-off') return undefined;
    if (action.kind === 'split') {
      const ratio = { times: certain(action.oldUnits, 'oldUnits'), over: certain(action.newUnits, 'newUnits') };
      result = { ...result, ...product(result, ratio) };
    } else if (action.kind === 'dividend') {
      const currency = action.currency ?? instrument.currency;
      const rate = findRate(on, majorOf(currency), quote.currency);
      if (!rate) {
        raise(
          on,
          'missing-rate',
          majorOf(currency),
          `No rate converts dividend ${action.id} into ${quote.currency}. Send one.`,
        );
        return result;
      }
      const dividend = certain(action.amount, 'an amount').times(unitOf(currency)).times(rate.times);
      const times = result.times.times(rate.over).minus(dividend.times(result.over));
      result = { ...result, times, over: result.over.times(rate.over) };
    }
  }
  return result;
}
