import { ONE } from '../basics/decimal';
import { majorOf, unitOf } from '../basics/money';
import { invert, plus, product, type Ratio, UNITY } from '../basics/ratio';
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

/** The units that there are after an ex-date for each one before it. Bonus issues add to what a split gives. */
function unitsForOne(actions: readonly CorporateAction[]): Ratio {
  const ratios = (wanted: CorporateAction['kind']): Ratio[] =>
    actions.flatMap(({ kind, newUnits = ONE, oldUnits = ONE }) =>
      kind === wanted ? { times: newUnits, over: oldUnits } : [],
    );
  return ratios('bonus').reduce(plus, ratios('split').reduce(product, UNITY));
}

/**
 * Brings a price past the corporate actions that went ex between its date and the day, in their order: less the gross
 * cash for an old unit, then divided by the new units for it. Nothing says what a spin-off took from the price, so one from
 * before it is not used.
 */
export function adjusted<Q extends DatedPrice>(
  quote: Q | undefined,
  instrument: Instrument,
  marketDay: MarketDay,
): WithFindings<Q | undefined> {
  const { day, market, fund } = marketDay;
  if (!quote || quote.date === day) return withFindings(quote);
  const all = market.actionsOf(instrument.id, fund.id);
  if (all.length === 0) return withFindings(quote);
  const actions = all.filter(({ exDate }) => quote.date < exDate && exDate <= day);
  let result = quote;
  for (const [index, action] of actions.entries()) {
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
    if (actions[index + 1]?.exDate === action.exDate) continue;
    result = {
      ...result,
      ...product(result, invert(unitsForOne(actions.filter(({ exDate }) => exDate === action.exDate)))),
    };
  }
  return withFindings(result);
}
