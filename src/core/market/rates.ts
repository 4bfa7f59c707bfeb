/** Art. 5(3): the official spot rate valid on the day. */
import { compareText } from '../basics/collections';
import { addDays, earlier, type Day } from '../basics/days';
import { Decimal, ZERO } from '../basics/decimal';
import { majorOf, money, unitOf } from '../basics/money';
import { invert, multiply, product, scale, UNITY, whole, type Ratio } from '../basics/ratio';
import { finding, withFindings, type RuleFinding, type WithFindings } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { Rate } from '../model/records';
import type { ExchangeRate, MarketDay } from './market';

export const RATE_LASTS_DAYS = 7;
export const CROSS_CURRENCY = 'EUR';

/** The matching rates of the latest date that is not too old, from the source that comes first. */
export function latestRates(marketDay: MarketDay, matches: (rate: Rate) => boolean): Rate[] {
  const { rateSources } = marketDay.rulebook;
  const rank = ({ source = '' }: Rate): number =>
    rateSources.includes(source) ? rateSources.indexOf(source) : rateSources.length;
  for (let age = 0; age <= RATE_LASTS_DAYS; age++) {
    const rates = marketDay.market.ratesOn(addDays(marketDay.day, -age)).filter(matches);
    rates.sort(
      (a, b) => rank(a) - rank(b) || compareText(a.source ?? '', b.source ?? '') || compareText(a.base, b.base),
    );
    if (rates.length > 0) return rates.filter(({ source }) => source === rates[0]?.source);
  }
  return [];
}

export function isPair({ base, quote = '' }: Rate, one: string, other: string): boolean {
  const a = majorOf(base);
  const b = majorOf(quote);
  return (a === one && b === other) || (a === other && b === one);
}

/** A rate's figure, in major units of its quote for one of its base. */
export const ratioOf = ({ base, quote = '', rate }: Rate): Ratio => ({
  times: multiply(rate, unitOf(quote)),
  over: unitOf(base),
});

/** Currencies that the euro replaced: how much of each one euro is, for good, and from when. */
const FIXED_RATES: ReadonlyMap<string, { readonly perEuro: Decimal; readonly from: Day }> = new Map([
  ['HRK', { perEuro: new Decimal('7.53450'), from: '2023-01-01' }],
  ['BGN', { perEuro: new Decimal('1.95583'), from: '2026-01-01' }],
]);

export const hasFixedRate = (currency: string, day: Day): boolean => day >= (FIXED_RATES.get(currency)?.from ?? '9');

function fixedRate(day: Day, from: string, to: string): ExchangeRate | undefined {
  const fixed = FIXED_RATES.get(from === CROSS_CURRENCY ? to : to === CROSS_CURRENCY ? from : '');
  if (!fixed || day < fixed.from) return undefined;
  const ratio = whole(fixed.perEuro);
  return { ...(from === CROSS_CURRENCY ? ratio : invert(ratio)), date: day, source: 'fixed' };
}

function directRate(marketDay: MarketDay, from: string, to: string): ExchangeRate | undefined {
  const fixed = fixedRate(marketDay.day, from, to);
  if (fixed) return fixed;
  if (hasFixedRate(from, marketDay.day) || hasFixedRate(to, marketDay.day)) return undefined;
  const rates = latestRates(marketDay, (rate) => rate.kind === 'spot' && isPair(rate, from, to));
  const rate = rates.find(({ base }) => majorOf(base) === from) ?? rates[0];
  if (!rate) return undefined;
  const ratio = majorOf(rate.base) === from ? ratioOf(rate) : invert(ratioOf(rate));
  return { ...ratio, date: rate.date, source: rate.source };
}

function crossRate(marketDay: MarketDay, from: string, to: string): ExchangeRate | undefined {
  const first = directRate(marketDay, from, CROSS_CURRENCY);
  const second = directRate(marketDay, CROSS_CURRENCY, to);
  if (!first || !second) return undefined;
  const source = first.source === second.source ? first.source : `${first.source ?? ''}, ${second.source ?? ''}`;
  return { ...product(first, second), date: earlier(first.date, second.date), source };
}

export function findRate(marketDay: MarketDay, from: string, to: string): ExchangeRate | undefined {
  const { day, terms, market } = marketDay;
  if (from === to) return { ...UNITY, date: day, source: undefined };
  const key = `rate ${terms.rulebook} ${day} ${from} ${to}`;
  return market.cached(key, () => directRate(marketDay, from, to) ?? crossRate(marketDay, from, to));
}

/** An amount in the fund's currency at the day's rate, unrounded. With no rate it is zero. */
export function atTheDaysRate(amount: Decimal, currency: string, marketDay: MarketDay): Decimal {
  const rate = findRate(marketDay, currency, marketDay.terms.currency);
  return rate ? scale(amount, rate) : ZERO;
}

export function missingRate(currency: string, { day, terms }: FundDay): RuleFinding {
  const days = `${addDays(day, -RATE_LASTS_DAYS)} to ${day}`;
  return finding(
    'missing-rate',
    currency,
    `No ${currency}/${terms.currency} rate is dated ${days}, direct or through EUR. Send one.`,
  );
}

/** The rates into a fund's currency that one day needs. */
export interface DayRates {
  readonly fundCurrency: string;
  readonly foreign: ReadonlyMap<string, ExchangeRate>;
}

/** A currency that has no rate holds the day: a missing rate is never 1. */
export function ratesFor(currencies: Iterable<string>, marketDay: MarketDay): WithFindings<DayRates> {
  const fundCurrency = marketDay.terms.currency;
  const foreign = new Map<string, ExchangeRate>();
  const findings: RuleFinding[] = [];
  for (const currency of new Set(currencies)) {
    if (currency === fundCurrency) continue;
    const rate = findRate(marketDay, currency, fundCurrency);
    if (rate) foreign.set(currency, rate);
    else findings.push(missingRate(currency, marketDay));
  }
  return withFindings({ fundCurrency, foreign }, findings);
}

/** Converts and does not round. With no rate it gives zero, which is never published, as the day is then held. */
export function converted(rates: DayRates, amount: Decimal, currency: string): Decimal {
  if (currency === rates.fundCurrency) return amount;
  const rate = rates.foreign.get(currency);
  return rate ? scale(amount, rate) : ZERO;
}

/** Converts, and rounds as money. */
export const inFundCurrency = (rates: DayRates, amount: Decimal, currency: string): Decimal =>
  currency === rates.fundCurrency ? amount : money(converted(rates, amount, currency), rates.fundCurrency);

/** The other way round from `converted`. */
export function fromFundCurrency(rates: DayRates, amount: Decimal, currency: string): Decimal {
  if (currency === rates.fundCurrency) return amount;
  const rate = rates.foreign.get(currency);
  return rate ? scale(amount, invert(rate)) : ZERO;
}
