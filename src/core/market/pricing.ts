/** Art. 7 to 11/12: which price an instrument takes on a day. */
import { addDays, addMonths } from '../basics/days';
import { raise } from '../controls/findings';
import type { Price } from '../records';
import type { Method } from '../rulebooks';
import { countWorkingDays } from '../terms';
import type { Activity } from './activity';
import { adjusted } from './adjustment';
import { best, latest, quoteOf, type Enquiry, type Pricing, type Quote } from './quotes';

/** Art. 11(5) of 2024: the working days of a new quarter through which the market price may stand in. */
const ESTIMATE_DEADLINE = 6;
const ESTIMATE_LASTS_MONTHS = 6;

function latestOfKind(enquiry: Enquiry, kind: Price['kind'], method: Method, notBefore?: string): Quote | undefined {
  return latest(enquiry, (prices) => quoteOf(best(prices, kind), method, enquiry.instrument), notBefore);
}

/** The latest market price, adjusted for what has gone ex since. */
export function marketPrice(enquiry: Enquiry, pricing: Pricing): Quote | undefined {
  const quote = latest(enquiry, (prices) => pricing.marketPrice?.(prices, enquiry));
  return quote && adjusted(quote, enquiry.instrument, enquiry.on);
}

function onActiveMarket(enquiry: Enquiry, pricing: Pricing): Quote | undefined {
  const { instrument, on } = enquiry;
  const market = marketPrice(enquiry, pricing);
  const takesComposite = pricing.isDebt && on.rulebook.compositePrices && market?.date !== on.day;
  const quote = (takesComposite ? latestOfKind(enquiry, 'composite', 'composite', on.day) : undefined) ?? market;
  if (!quote) {
    const message = `${instrument.id} has no usable price on or before ${on.day}. Send one from its source, or an override.`;
    raise(on, 'missing-price', instrument.id, message);
  }
  return quote;
}

function estimated(enquiry: Enquiry, pricing: Pricing): Quote | undefined {
  const { instrument, on } = enquiry;
  const estimate = latestOfKind(enquiry, 'estimate', pricing.marketPrice ? 'estimate' : 'otc-estimate');
  const composite =
    pricing.isDebt && on.rulebook.compositePrices
      ? latestOfKind(enquiry, 'composite', 'composite', estimate && addDays(estimate.date, 1))
      : undefined;
  if (!composite && estimate && on.day > addMonths(estimate.date, ESTIMATE_LASTS_MONTHS)) {
    raise(
      on,
      'old-estimate',
      instrument.id,
      `The estimate of ${instrument.id} is of ${estimate.date}, over six months ago. Review it.`,
    );
  }
  const quote = composite ?? estimate;
  return quote && adjusted(quote, instrument, on);
}

/** The first that applies: an override, an estimate where there is no active market, the market price. */
export function priceOf(enquiry: Enquiry, pricing: Pricing, activity: Activity | undefined): Quote | undefined {
  const { instrument, on } = enquiry;
  const { id } = instrument;
  const override = latestOfKind(enquiry, 'override', 'override', on.day);
  if (override) return override;
  if (pricing.marketPrice && activity?.active !== false) return onActiveMarket(enquiry, pricing);

  const estimate = estimated(enquiry, pricing);
  if (estimate) return estimate;
  const why = activity
    ? `traded on ${activity.tradingDays} days of the quarter to ${activity.quarterEnd}`
    : 'has no market';
  if (activity && countWorkingDays(on.fund.history, activity.quarterEnd, on.day) <= ESTIMATE_DEADLINE) {
    raise(on, 'inactive-market', id, `${id} ${why}. It needs an estimate by the seventh working day of this quarter.`);
    return onActiveMarket(enquiry, pricing);
  }
  raise(on, 'missing-estimate', id, `${id} ${why}, and has no estimate. Send one, with its reason.`);
  return undefined;
}
