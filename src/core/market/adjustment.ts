import { required } from '../basics/collections';
import { majorOf, unitOf } from '../basics/money';
import { product } from '../basics/ratio';
import { finding, withFindings, type WithFindings } from '../model/findings';
import type { Quote } from '../model/lines';
import type { CorporateAction, Instrument } from '../model/records';
import { instrumentOn, type Market, type MarketDay } from './market';
import { findRate } from './rates';

type DatedPrice = Pick<Quote, 'times' | 'over' | 'currency' | 'date'>;

/** The currency of an action's cash, perhaps a minor unit. */
export const currencyOfAction = (
  { currency, exDate }: CorporateAction,
  instrument: Instrument,
  market: Market,
): string => currency ?? (instrumentOn(market, instrument.id, exDate) ?? instrument).currency;

/**
 * Brings a price past the corporate actions that went ex between its date and the day, in their order: less the gross
 * cash for an old unit, then divided by a split's ratio. Nothing says what a spin-off took from the price, so one from
 * before it is not used.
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
    if (action.amount) {
      const currency = currencyOfAction(action, instrument, market);
      const rate = findRate(marketDay, majorOf(currency), quote.currency);
      if (!rate) {
        const message = `No rate converts ${action.kind} ${action.id} into ${quote.currency}. Send one.`;
        return withFindings(result, [finding('missing-rate', majorOf(currency), message)]);
      }
      const cash = action.amount.times(unitOf(currency)).times(rate.times);
      const times = result.times.times(rate.over).minus(cash.times(result.over));
      result = { ...result, times, over: result.over.times(rate.over) };
    }
    if (action.kind === 'split') {
      const ratio = { times: required(action.oldUnits, 'oldUnits'), over: required(action.newUnits, 'newUnits') };
      result = { ...result, ...product(result, ratio) };
    }
  }
  return withFindings(result);
}
