/** Art. 5(3): the official spot rate valid on the day. */
import { compareText } from '../basics/collections';
import { addDays, earlier } from '../basics/days';
import { ZERO, type Decimal } from '../basics/decimal';
import { majorOf, money, unitOf } from '../basics/money';
import { invert, multiply, product, scale, UNITY, type Ratio } from '../basics/ratio';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import type { Rate } from '../records';
import type { Fx } from './market';

export const RATE_LASTS_DAYS = 7;
export const CROSS_CURRENCY = 'EUR';

/** The matching rates of the latest date that is not too old, from the source that comes first. */
export function latestRates(on: FundDay, matches: (rate: Rate) => boolean): Rate[] {
  const { rateSources } = on.rulebook;
  const rank = ({ source = '' }: Rate): number =>
    rateSources.includes(source) ? rateSources.indexOf(source) : rateSources.length;
  for (let age = 0; age <= RATE_LASTS_DAYS; age++) {
    const rates = on.market.ratesOn(addDays(on.day, -age)).filter(matches);
    rates.sort(
      (a, b) => rank(a) - rank(b) || compareText(a.source ?? '', b.source ?? '') || compareText(a.base, b.base),
    );
    if (rates.length > 0) return rates.filter(({ source }) => source === rates[0]?.source);
  }
  return [];
}

export function isPair({ base, quote = '' }: Rate, one: string, other: string): boolean {
  const [a, b] = [majorOf(base), majorOf(quote)];
  return (a === one && b === other) || (a === other && b === one);
}

/** A rate's figure, in major units of its quote for one of its base. */
export const ratioOf = ({ base, quote = '', rate }: Rate): Ratio => ({
  times: multiply(rate, unitOf(quote)),
  over: unitOf(base),
});

function directRate(on: FundDay, from: string, to: string): Fx | undefined {
  const rates = latestRates(on, (rate) => rate.kind === 'spot' && isPair(rate, from, to));
  const rate = rates.find(({ base }) => majorOf(base) === from) ?? rates[0];
  if (!rate) return undefined;
  const ratio = majorOf(rate.base) === from ? ratioOf(rate) : invert(ratioOf(rate));
  return { ...ratio, date: rate.date, source: rate.source };
}

function crossRate(on: FundDay, from: string, to: string): Fx | undefined {
  const [first, second] = [directRate(on, from, CROSS_CURRENCY), directRate(on, CROSS_CURRENCY, to)];
  if (!first || !second) return undefined;
  const source = first.source === second.source ? first.source : `${first.source ?? ''}, ${second.source ?? ''}`;
  return { ...product(first, second), date: earlier(first.date, second.date), source };
}

export function findRate(on: FundDay, from: string, to: string): Fx | undefined {
  if (from === to) return { ...UNITY, date: on.day, source: undefined };
  const key = `rate ${on.terms.rulebook} ${on.day} ${from} ${to}`;
  return on.market.shared(key, () => directRate(on, from, to) ?? crossRate(on, from, to));
}

/** The day's rate into the fund's currency. Without one the day is held: a missing rate is never 1. */
export function rateOf(on: FundDay, currency: string): Fx | undefined {
  const known = on.rates.get(currency);
  if (known) return known;
  const rate = findRate(on, currency, on.terms.currency);
  if (rate) on.rates.set(currency, rate);
  else {
    const days = `${addDays(on.day, -RATE_LASTS_DAYS)} to ${on.day}`;
    raise(
      on,
      'missing-rate',
      currency,
      `No ${currency}/${on.terms.currency} rate is dated ${days}, direct or through EUR. Send one.`,
    );
  }
  return rate;
}

/** Converts and rounds. With no rate it gives zero, which is never published, as the day is then held. */
export function inFundCurrency(on: FundDay, amount: Decimal, currency: string): Decimal {
  if (currency === on.terms.currency) return amount;
  const rate = rateOf(on, currency);
  return rate ? money(scale(amount, rate), on.terms.currency) : ZERO;
}

/** Converts out of the fund's currency, and does not round. With no rate it gives zero, as above. */
export function fromFundCurrency(on: FundDay, amount: Decimal, currency: string): Decimal {
  if (currency === on.terms.currency) return amount;
  const rate = rateOf(on, currency);
  return rate ? scale(amount, invert(rate)) : ZERO;
}
