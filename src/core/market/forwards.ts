/** Art. 9(3): a forward rate, from points or from two interest rates. */
import { Decimal, ZERO } from '../basics/decimal';
import { majorOf } from '../basics/money';
import { invert, product, quotient, whole, type Ratio } from '../basics/ratio';
import type { Rate } from '../model/records';
import type { ForwardMethod } from '../model/rulebooks';
import type { MarketDay } from './market';
import { CROSS_CURRENCY, findRate, isPair, latestRates, ratioOf } from './rates';

interface Tenor {
  readonly days: number;
  readonly figure: Decimal;
}

/** Linear by days between two tenors, and the nearest outside them. */
function interpolate(curve: readonly Tenor[], days: number): Ratio | undefined {
  const tenors = curve.toSorted((a, b) => a.days - b.days);
  const below = tenors.findLast((tenor) => tenor.days <= days);
  const above = tenors.find((tenor) => tenor.days > days);
  if (!below || !above) {
    const nearest = below ?? above;
    return nearest && whole(nearest.figure);
  }
  return {
    times: below.figure.times(above.days - days).plus(above.figure.times(days - below.days)),
    over: new Decimal(above.days - below.days),
  };
}

const tenorOf = (rate: Rate): Tenor => ({ days: rate.days ?? 0, figure: quotient(ratioOf(rate)) });

export interface ForwardRate extends Ratio {
  /** Whether its points come to over 100% of the spot rate a year, as points that were typed as pips do. */
  readonly isOutOfScale?: boolean;
}

function byDirectPoints(marketDay: MarketDay, from: string, to: string, days: number): ForwardRate | undefined {
  const rates = latestRates(marketDay, (rate) => rate.kind === 'forward' && isPair(rate, from, to));
  if (!rates[0]) return undefined;
  const { base } = rates[0];
  const asQuoted = majorOf(base) === from;
  const spot = asQuoted ? findRate(marketDay, from, to) : findRate(marketDay, to, from);
  const curve = rates.filter((rate) => rate.base === base).map(tenorOf);
  const points = interpolate([{ days: 0, figure: ZERO }, ...curve], days);
  if (!spot || !points) return undefined;
  const forward = {
    times: spot.times.times(points.over).plus(points.times.times(spot.over)),
    over: spot.over.times(points.over),
  };
  const isOutOfScale = quotient(points).abs().times(365).gt(quotient(spot).times(days));
  return { ...(asQuoted ? forward : invert(forward)), isOutOfScale };
}

function byPoints(marketDay: MarketDay, from: string, to: string, days: number): ForwardRate | undefined {
  const direct = byDirectPoints(marketDay, from, to, days);
  if (direct) return direct;
  const first = byDirectPoints(marketDay, from, CROSS_CURRENCY, days);
  const second = byDirectPoints(marketDay, CROSS_CURRENCY, to, days);
  return (
    first && second && { ...product(first, second), isOutOfScale: first.isOutOfScale === true || second.isOutOfScale }
  );
}

/** 1 + rate x days / 360, or 365 for sterling. */
function growth(marketDay: MarketDay, currency: string, days: number): Ratio | undefined {
  const rates = latestRates(marketDay, ({ kind, base }) => kind === 'interest' && majorOf(base) === currency);
  const pct = interpolate(
    rates.map((rate) => ({ days: rate.days ?? 0, figure: rate.rate })),
    days,
  );
  if (!pct) return undefined;
  const over = pct.over.times(currency === 'GBP' ? 36_500 : 36_000);
  return { times: over.plus(pct.times.times(days)), over };
}

function byInterest(marketDay: MarketDay, from: string, to: string, days: number): Ratio | undefined {
  const spot = findRate(marketDay, from, to);
  const base = growth(marketDay, from, days);
  const quote = growth(marketDay, to, days);
  return spot && base && quote && product(spot, product(quote, invert(base)));
}

const METHODS = { 'forward-points': byPoints, 'interest-parity': byInterest } as const;

/** The rate from `currency` into the fund's, `days` ahead, by the first method of the edition that has its data. */
export function forwardRate(
  marketDay: MarketDay,
  currency: string,
  days: number,
): (ForwardRate & { method: ForwardMethod }) | undefined {
  for (const method of marketDay.rulebook.forwardMethods) {
    const rate = METHODS[method](marketDay, currency, marketDay.terms.currency, days);
    if (rate) return { ...rate, method };
  }
  return undefined;
}
