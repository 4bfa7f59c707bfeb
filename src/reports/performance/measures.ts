/** Returns and risk classes, from a series of prices. Each is rounded last, and absent if the series is too short. */

import { addDays, addMonths, type Day, daysAfter, later, yearOf } from '../../core/basics/days';
import { Decimal, HUNDRED, round, sum, ZERO } from '../../core/basics/decimal';
import { isWorkingDay, type TermsHistory, termsOn } from '../../core/model/terms';
import { type DatedPrice, priceOn } from './series';

export interface Returns extends Readonly<
  Partial<Record<'ytd' | 'oneYear' | 'threeYears' | 'fiveYears' | 'sinceLaunch', Decimal>>
> {
  /** By year: the last ten whole ones. */
  readonly years: Readonly<Record<string, Decimal>>;
}

export const yearsBefore = (day: Day, years: number): Day => addMonths(day, -12 * years);

export function returnsOf(series: readonly DatedPrice[], date: Day): Returns {
  const between = (from: Day, to: Day): Decimal | undefined => {
    const start = priceOn(series, from);
    const end = priceOn(series, to);
    return start && end && round(end.minus(start).times(HUNDRED).div(start), 2);
  };
  const lastWholeYear = yearOf(addDays(date, 1)) - 1;
  const years = Array.from({ length: 10 }, (_, index) => lastWholeYear - 9 + index).flatMap(
    (year): [number, Decimal][] => {
      const own = between(`${year - 1}-12-31`, `${year}-12-31`);
      return own ? [[year, own]] : [];
    },
  );
  return {
    ytd: between(`${yearOf(date) - 1}-12-31`, date),
    oneYear: between(yearsBefore(date, 1), date),
    threeYears: between(yearsBefore(date, 3), date),
    fiveYears: between(yearsBefore(date, 5), date),
    sinceLaunch: between(series[0]?.date ?? date, date),
    years: Object.fromEntries(years),
  };
}

/** The growth from each of the days to the next. */
function growthOver(series: readonly DatedPrice[], days: readonly Day[]): Decimal[] {
  const prices = days.flatMap((day) => priceOn(series, day) ?? []);
  return prices.slice(1).map((price, index) => price.div(prices[index] ?? price));
}

/** The sums of the deviations from the mean, each to these powers. */
function deviations(values: readonly Decimal[], ...powers: readonly number[]): Decimal[] {
  const mean = sum(values, (value) => value).div(values.length);
  return powers.map((power) => sum(values, (value) => value.minus(mean).pow(power)));
}

/** `bounds` are where classes 2 to 7 begin. */
const classOf = (pct: Decimal, bounds: readonly string[]): number =>
  1 + bounds.filter((bound) => pct.gte(bound)).length;

const WEEKS = 260;

/** CESR/10-673: the volatility of five years' weekly returns. */
export function srriOf(series: readonly DatedPrice[], date: Day): { volatilityPct: Decimal; srri: number } | undefined {
  const returns = growthOver(
    series,
    Array.from({ length: WEEKS + 1 }, (_, week) => addDays(date, 7 * (week - WEEKS))),
  );
  if (returns.length < WEEKS) return undefined;
  const [squares = ZERO] = deviations(returns, 2);
  const pct = squares
    .times(52)
    .div(WEEKS - 1)
    .sqrt()
    .times(HUNDRED);
  return { volatilityPct: round(pct, 4), srri: classOf(pct, ['0.5', '2', '5', '10', '15', '25']) };
}

const TRADING_DAYS_A_YEAR = 256;
const DEFAULT_HOLDING_YEARS = new Decimal(5);

/** The Cornish-Fisher value at risk, at 97.5%, over `periods` of these log returns. */
function valueAtRisk(returns: readonly Decimal[], periods: Decimal): Decimal {
  const [second = ZERO, third = ZERO, fourth = ZERO] = deviations(returns, 2, 3, 4).map((total) =>
    total.div(returns.length),
  );
  if (second.isZero()) return ZERO;
  const deviation = second.sqrt();
  const skew = third.div(deviation.pow(3));
  const kurtosis = fourth.div(second.pow(2)).minus(3);
  const root = periods.sqrt();
  const quantile = skew
    .times('0.474')
    .div(root)
    .plus(skew.pow(2).times('0.146').minus(kurtosis.times('0.0687')).div(periods))
    .minus('1.96');
  return deviation.times(root).times(quantile).minus(second.times(periods).div(2));
}

/** Regulation 2017/653, Annex II: the PRIIPs measure for category 2, from two to five years of daily returns. */
export function marketRiskOf(
  series: readonly DatedPrice[],
  date: Day,
  history: TermsHistory,
): { vevPct: Decimal; marketRisk: number } | undefined {
  const first = series[0]?.date ?? date;
  if (first > yearsBefore(date, 2)) return undefined;
  const days = daysAfter(addDays(later(first, yearsBefore(date, 5)), -1), date).filter((day) =>
    isWorkingDay(history, day),
  );
  const { holdingYears = DEFAULT_HOLDING_YEARS } = termsOn(history, date);
  const atRisk = valueAtRisk(
    growthOver(series, days).map((growth) => growth.ln()),
    holdingYears.times(TRADING_DAYS_A_YEAR),
  );
  const pct = new Decimal('3.842').minus(atRisk.times(2)).sqrt().minus('1.96').div(holdingYears.sqrt()).times(HUNDRED);
  return { vevPct: round(pct, 4), marketRisk: classOf(pct, ['0.5', '5', '12', '20', '30', '80']) };
}
