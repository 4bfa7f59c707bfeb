import { isNegative } from '../basics/decimal';
import { majorOf } from '../basics/money';
import { activityOf } from '../market/activity';
import { instrumentOn, type MarketDay } from '../market/market';
import { priceOf } from '../market/price-choice';
import type { Pricing } from '../market/quotes';
import { finding, NO_FINDINGS, type RuleFinding } from '../model/findings';
import type { Activity, Quote } from '../model/lines';
import type { Instrument } from '../model/records';
import type { HoldingToValue } from './kind';

export interface HoldingPrice {
  /** Absent if there is none that can be used; a finding then holds the day. */
  readonly quote: Quote | undefined;
  readonly activity: Activity | undefined;
  readonly findings: readonly RuleFinding[];
}

export function priceOfHolding(holding: HoldingToValue, pricing: Pricing, marketDay: MarketDay): HoldingPrice {
  const { instrument, position, lastActivity } = holding;
  const activity = activityOf(instrument, pricing.tradingDaysNeeded, lastActivity, marketDay);
  const query = { instrument, short: position.quantity.isNegative(), marketDay };
  const { result: quote, findings } = priceOf(query, pricing, activity);
  if (!quote || pricing.isDerivative || !isNegative(quote.times)) return { quote, activity, findings };
  const message = `The price of ${instrument.id} of ${quote.date} is negative. Send the right one.`;
  return { quote: undefined, activity, findings: [...findings, finding('missing-price', instrument.id, message)] };
}

/** A nominal, or a future's opening value, has one currency. A record in another holds the day. */
export function otherCurrency(instrument: Instrument, currency: string, what: string): readonly RuleFinding[] {
  if (majorOf(currency) === majorOf(instrument.currency)) return NO_FINDINGS;
  const message = `${what} is in ${currency}, but ${instrument.kind} ${instrument.id} is in ${instrument.currency}. Correct one of them.`;
  return [finding('unbookable', instrument.id, message)];
}

export function priceInOwnCurrency(holding: HoldingToValue, pricing: Pricing, marketDay: MarketDay): HoldingPrice {
  const price = priceOfHolding(holding, pricing, marketDay);
  const { quote, findings } = price;
  const { instrument } = holding;
  if (!quote || quote.currency === majorOf(instrument.currency)) return price;
  // Debt is priced in percent, so a price from before it changed its currency still serves.
  const then = instrumentOn(marketDay.market, instrument.id, quote.date);
  if (pricing.isDebt && then && quote.currency === majorOf(then.currency))
    return { ...price, quote: { ...quote, currency: majorOf(instrument.currency) } };
  return {
    ...price,
    quote: undefined,
    findings: [...findings, ...otherCurrency(instrument, quote.currency, `The price of ${quote.date}`)],
  };
}
