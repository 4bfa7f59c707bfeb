/** Art. 7, 8, 9(5), 11/12: which price an instrument takes on a day. */
import { groupBy } from '../basics/collections';
import { addDays, addMonths, type Day } from '../basics/days';
import { finding, withFindings, type WithFindings } from '../model/findings';
import type { Activity, Quote } from '../model/lines';
import type { Instrument, Price } from '../model/records';
import type { Method } from '../model/rulebooks';
import { countWorkingDays } from '../model/terms';
import { adjusted } from './adjustment';
import { best, latest, quoteOf, usableBy, type PriceQuery, type Pricing } from './quotes';

/** Art. 11(5) of 2024: the working days of a new quarter through which the market price may stand in. */
const ESTIMATE_DEADLINE = 6;
const ESTIMATE_LASTS_MONTHS = 6;

type Choice = WithFindings<Quote | undefined>;

const NOT_OF_THE_MARKET: ReadonlySet<Method> = new Set<Method>(['override', 'estimate', 'otc-estimate', 'composite']);

export const isMarketPrice = ({ method }: Quote): boolean => !NOT_OF_THE_MARKET.has(method);

const estimateMethod = ({ marketPrice }: Pricing): Method => (marketPrice ? 'estimate' : 'otc-estimate');

function latestOfKind(query: PriceQuery, kind: Price['kind'], method: Method, notBefore?: Day): Quote | undefined {
  return latest(query, (prices, dated) => quoteOf(best(prices, kind), method, dated.instrument), notBefore);
}

const latestOfMarket = (query: PriceQuery, { marketPrice }: Pricing): Quote | undefined =>
  marketPrice && latest(query, marketPrice);

/** The latest market price, adjusted for what has gone ex since. */
export const marketPrice = (query: PriceQuery, pricing: Pricing): Choice =>
  adjusted(latestOfMarket(query, pricing), query.instrument, query.marketDay);

function overrideOrEstimate(
  prices: readonly Price[],
  instrument: Instrument,
  pricing: Pricing,
  dateOfMarket: Day | undefined,
): Quote | undefined {
  const estimate = prices[0]?.date === dateOfMarket ? undefined : best(prices, 'estimate');
  return (
    quoteOf(best(prices, 'override'), 'override', instrument) ?? quoteOf(estimate, estimateMethod(pricing), instrument)
  );
}

/**
 * Art. 7(2): the latest override or estimate, unless the market has given a price since. So a halted share never falls
 * back to the price that was set aside. Of one date the order is override, market price, estimate.
 */
function standingPrice(query: PriceQuery, pricing: Pricing, ofMarket: Quote | undefined): Quote | undefined {
  const since = ofMarket?.date;
  return latest(query, (prices, { instrument }) => overrideOrEstimate(prices, instrument, pricing, since), since);
}

/** Art. 7(4) of 2024: for debt, a vendor's composite price dated from `notBefore` on. */
function compositePrice(query: PriceQuery, pricing: Pricing, notBefore: Day | undefined): Quote | undefined {
  const mayBeUsed = pricing.isDebt && query.marketDay.rulebook.compositePrices;
  return mayBeUsed ? latestOfKind(query, 'composite', 'composite', notBefore) : undefined;
}

/** An override or estimate, or a composite price that is newer. */
function setByHand(query: PriceQuery, pricing: Pricing, manual: Quote | undefined): Choice {
  const { instrument, marketDay } = query;
  const composite = compositePrice(query, pricing, manual && addDays(manual.date, 1));
  const choice = adjusted(composite ?? manual, instrument, marketDay);
  if (
    composite ||
    !manual ||
    manual.method === 'override' ||
    marketDay.day <= addMonths(manual.date, ESTIMATE_LASTS_MONTHS)
  )
    return choice;
  const message = `The estimate of ${instrument.id} is of ${manual.date}, over six months ago. Review it.`;
  return withFindings(choice.result, [finding('old-estimate', instrument.id, message), ...choice.findings]);
}

function onActiveMarket(query: PriceQuery, pricing: Pricing, ofMarket: Quote | undefined): Choice {
  const { instrument, marketDay } = query;
  const { day } = marketDay;
  const choice = adjusted(
    (ofMarket?.date === day ? undefined : compositePrice(query, pricing, day)) ?? ofMarket,
    instrument,
    marketDay,
  );
  if (choice.result) return choice;
  const message = `${instrument.id} has no usable price on or before ${day}. Send one from its source, or an override.`;
  return withFindings(undefined, [finding('missing-price', instrument.id, message)]);
}

/** Art. 9(5), 11/12: where the market is inactive, or there is none. */
function offTheMarket(
  query: PriceQuery,
  pricing: Pricing,
  ofMarket: Quote | undefined,
  activity: Activity | undefined,
): Choice {
  const estimate = setByHand(query, pricing, latestOfKind(query, 'estimate', estimateMethod(pricing)));
  if (estimate.result) return estimate;
  const { id } = query.instrument;
  const { fund, day } = query.marketDay;
  const why = activity
    ? `traded on ${activity.tradingDays} days of the quarter to ${activity.quarterEnd}`
    : 'has no market';
  if (!activity || countWorkingDays(fund.history, activity.quarterEnd, day) > ESTIMATE_DEADLINE) {
    const message = `${id} ${why}, and has no estimate. Send one, with its reason.`;
    return withFindings(undefined, [finding('missing-estimate', id, message)]);
  }
  const { result, findings } = onActiveMarket(query, pricing, ofMarket);
  const message = `${id} ${why}. It needs an estimate by the seventh working day of this quarter.`;
  return withFindings(result, [finding('inactive-market', id, message), ...findings]);
}

/** The first that applies: an override or estimate that stands, an estimate where there is no active market, the market price. */
export function priceOf(query: PriceQuery, pricing: Pricing, activity: Activity | undefined): Choice {
  const ofMarket = latestOfMarket(query, pricing);
  const manual = standingPrice(query, pricing, ofMarket);
  const standing = manual && setByHand(query, pricing, manual);
  if (standing?.result) return standing;
  const isActive = pricing.marketPrice && activity?.active !== false;
  return isActive ? onActiveMarket(query, pricing, ofMarket) : offTheMarket(query, pricing, ofMarket, activity);
}

/** The market price that each source gives for the day by itself, whether or not the instrument names that source. */
export function pricesBySource(query: PriceQuery, { marketPrice: pick }: Pricing): Quote[] {
  const { marketDay } = query;
  const found = marketDay.market.pricesThrough(query.instrument.id, marketDay.day);
  if (!pick || found?.date !== marketDay.day) return [];
  const instrument = { ...query.instrument, primarySource: undefined, secondarySource: undefined };
  const bySources = groupBy(usableBy(marketDay.fund.id, found.prices), ({ source }) => source);
  return [...bySources.values()].flatMap((prices) => pick(prices, { ...query, instrument }) ?? []);
}
