/** Art. 7, 8, 9(5), 11/12: which price an instrument takes on a day. */
import { addDays, addMonths, type Day } from '../basics/days';
import { finding, withFindings, type WithFindings } from '../model/findings';
import type { Activity, Quote } from '../model/lines';
import type { Price } from '../model/records';
import type { Method } from '../model/rulebooks';
import { countWorkingDays } from '../model/terms';
import { adjusted } from './adjustment';
import { best, latest, quoteOf, type PriceQuery, type Pricing } from './quotes';

/** Art. 11(5) of 2024: the working days of a new quarter through which the market price may stand in. */
const ESTIMATE_DEADLINE = 6;
const ESTIMATE_LASTS_MONTHS = 6;

type Choice = WithFindings<Quote | undefined>;

function latestOfKind(query: PriceQuery, kind: Price['kind'], method: Method, notBefore?: Day): Quote | undefined {
  return latest(query, (prices) => quoteOf(best(prices, kind), method, query.instrument), notBefore);
}

/** The latest market price, adjusted for what has gone ex since. */
export function marketPrice(query: PriceQuery, pricing: Pricing): Choice {
  const quote = latest(query, (prices) => pricing.marketPrice?.(prices, query));
  return adjusted(quote, query.instrument, query.marketDay);
}

function onActiveMarket(query: PriceQuery, pricing: Pricing): Choice {
  const { id } = query.instrument;
  const { day, rulebook } = query.marketDay;
  const { result: ofMarket, findings } = marketPrice(query, pricing);
  const takesComposite = pricing.isDebt && rulebook.compositePrices && ofMarket?.date !== day;
  const quote = (takesComposite ? latestOfKind(query, 'composite', 'composite', day) : undefined) ?? ofMarket;
  if (quote) return withFindings(quote, findings);
  const message = `${id} has no usable price on or before ${day}. Send one from its source, or an override.`;
  return withFindings(undefined, [finding('missing-price', id, message)]);
}

function estimated(query: PriceQuery, pricing: Pricing): Choice {
  const { instrument, marketDay } = query;
  const estimate = latestOfKind(query, 'estimate', pricing.marketPrice ? 'estimate' : 'otc-estimate');
  const composite =
    pricing.isDebt && marketDay.rulebook.compositePrices
      ? latestOfKind(query, 'composite', 'composite', estimate && addDays(estimate.date, 1))
      : undefined;
  const choice = adjusted(composite ?? estimate, instrument, marketDay);
  if (composite || !estimate || marketDay.day <= addMonths(estimate.date, ESTIMATE_LASTS_MONTHS)) return choice;
  const message = `The estimate of ${instrument.id} is of ${estimate.date}, over six months ago. Review it.`;
  return withFindings(choice.result, [finding('old-estimate', instrument.id, message), ...choice.findings]);
}

/** Where the market is inactive, or there is none, and no estimate has come. */
function withoutEstimate(query: PriceQuery, pricing: Pricing, activity: Activity | undefined): Choice {
  const { id } = query.instrument;
  const { fund, day } = query.marketDay;
  const why = activity
    ? `traded on ${activity.tradingDays} days of the quarter to ${activity.quarterEnd}`
    : 'has no market';
  if (!activity || countWorkingDays(fund.history, activity.quarterEnd, day) > ESTIMATE_DEADLINE) {
    const message = `${id} ${why}, and has no estimate. Send one, with its reason.`;
    return withFindings(undefined, [finding('missing-estimate', id, message)]);
  }
  const { result, findings } = onActiveMarket(query, pricing);
  const message = `${id} ${why}. It needs an estimate by the seventh working day of this quarter.`;
  return withFindings(result, [finding('inactive-market', id, message), ...findings]);
}

/** The first that applies: an override, an estimate where there is no active market, the market price. */
export function priceOf(query: PriceQuery, pricing: Pricing, activity: Activity | undefined): Choice {
  const override = latestOfKind(query, 'override', 'override', query.marketDay.day);
  if (override) return withFindings(override);
  if (pricing.marketPrice && activity?.active !== false) return onActiveMarket(query, pricing);
  const estimate = estimated(query, pricing);
  if (estimate.result) return estimate;
  const { result, findings } = withoutEstimate(query, pricing, activity);
  return withFindings(result, [...estimate.findings, ...findings]);
}
