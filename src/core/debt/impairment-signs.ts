/** Art. 13/15-16: when a market price suggests that debt at amortised cost should be written down. */
import { addDays, addMonths } from '../basics/days';
import { describeMove, HUNDRED, type Decimal } from '../basics/decimal';
import { unitOf } from '../basics/money';
import { quotient, scale } from '../basics/ratio';
import { raise } from '../controls/findings';
import { onDay } from '../day';
import { marketPrice } from '../market/pricing';
import type { Enquiry, Pricing, Quote } from '../market/quotes';
import { accrualOn } from './coupons';

/** The price in force a year ago, or for a younger history its first. */
function priceAYearAgo(enquiry: Enquiry, pricing: Pricing, now: Quote): Decimal {
  const on = (day: string): Quote | undefined => marketPrice({ ...enquiry, on: onDay(enquiry.on, day) }, pricing);
  let quote = on(addMonths(enquiry.on.day, -12));
  if (quote) return quotient(quote);
  let first = now;
  while ((quote = on(addDays(first.date, -1)))) first = quote;
  return quotient(first);
}

export function warnOfImpairment(enquiry: Enquiry, pricing: Pricing, nominal: Decimal, carried: Decimal): void {
  const { instrument, on } = enquiry;
  const now = marketPrice(enquiry, pricing);
  if (!now || nominal.isZero()) return;
  const { belowPct, of } = on.rulebook.impairmentSign;
  const face = nominal.times(unitOf(instrument.currency));
  const benchmark =
    of === 'carrying-price'
      ? carried
          .minus(scale(face, accrualOn(instrument, on.day)))
          .times(HUNDRED)
          .div(nominal)
      : priceAYearAgo(enquiry, pricing, now);
  const price = quotient(now);
  if (price.times(HUNDRED).gte(benchmark.times(100 - belowPct))) return;
  const against = `${describeMove(benchmark, price)} against its ${of.replaceAll('-', ' ')}`;
  raise(
    on,
    'impairment-sign',
    instrument.id,
    `The market price of ${instrument.id} is ${against}. Consider an impair decision.`,
  );
}
