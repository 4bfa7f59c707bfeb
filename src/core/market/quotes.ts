/** Reading one day's prices of an instrument. */
import { compareText, sortedBy } from '../basics/collections';
import { addDays, ALWAYS, type Day } from '../basics/days';
import { isPositive, ONE, sum, ZERO, type Decimal } from '../basics/decimal';
import { majorOf, unitOf } from '../basics/money';
import { multiply } from '../basics/ratio';
import type { Quote } from '../model/lines';
import type { Instrument, Price } from '../model/records';
import type { Method } from '../model/rulebooks';
import { instrumentOn, type MarketDay } from './market';

export interface PriceQuery {
  readonly instrument: Instrument;
  readonly short: boolean;
  readonly marketDay: MarketDay;
}

/** Chooses among one date's prices. The query has the instrument's currency of that date. */
export type PickPrice = (prices: readonly Price[], query: PriceQuery) => Quote | undefined;

/** How a kind of instrument is priced (Art. 7 to 11). */
export interface Pricing {
  /** A day's market price, given that day's prices. Absent for what has no market. */
  readonly marketPrice?: PickPrice;
  /** The trading days in a quarter that make its market active. Absent if it is not tested. */
  readonly tradingDaysNeeded?: number;
  /** Whether it is debt: priced in percent, and open to a composite price. */
  readonly isDebt?: boolean;
  /** A derivative may be short, and its price may be negative or change many times over. */
  readonly isDerivative?: boolean;
}

export function quoteOf(price: Price | undefined, method: Method, instrument: Instrument): Quote | undefined {
  if (!price) return undefined;
  const currency = price.currency ?? instrument.currency;
  const { date, source, reason } = price;
  return {
    times: multiply(price.price, unitOf(currency)),
    over: ONE,
    currency: majorOf(currency),
    date,
    source,
    method,
    reason,
  };
}

/** The fund's own price before one for all, then the first source by name, then the latest time and id. */
const order = (a: Price, b: Price): number =>
  compareText(b.fundId ?? '', a.fundId ?? '') ||
  compareText(a.source ?? '', b.source ?? '') ||
  compareText(b.time ?? '', a.time ?? '') ||
  compareText(b.id ?? '', a.id ?? '');

export function best(prices: readonly Price[], kind: Price['kind']): Price | undefined {
  let found: Price | undefined;
  for (const price of prices) if (price.kind === kind && (!found || order(price, found) < 0)) found = price;
  return found;
}

/** Art. 7(5), 8: tries the index's source, then the primary and the secondary, or with neither named, all by name. */
export function bySource(
  prices: readonly Price[],
  { instrument, marketDay }: PriceQuery,
  pick: (prices: readonly Price[]) => Quote | undefined,
): Quote | undefined {
  const { priceSource } = marketDay.terms;
  const { primarySource, secondarySource } = instrument;
  if (prices.length === 1 && (primarySource ?? secondarySource) === undefined) return pick(prices);
  const named = [primarySource, secondarySource].filter((source) => source !== undefined);
  const sources = named.length > 0 ? named : sortedBy(new Set(prices.map(({ source = '' }) => source)), String);
  for (const wanted of priceSource === undefined ? sources : [priceSource, ...sources]) {
    const quote = pick(prices.filter(({ source = '' }) => source === wanted));
    if (quote) return quote;
  }
  return undefined;
}

/** Art. 7(1), 7(7). */
export const closeOrLastTrade = (prices: readonly Price[], query: PriceQuery): Quote | undefined =>
  bySource(
    prices,
    query,
    (own) =>
      quoteOf(best(own, 'close'), 'close', query.instrument) ??
      quoteOf(best(own, 'trade'), 'last-trade', query.instrument),
  );

/** Art. 9(1)-(2): the settlement price, else what the position could be closed at. */
export function settlementOrSide(prices: readonly Price[], query: PriceQuery): Quote | undefined {
  const side = query.short ? 'ask' : 'bid';
  return bySource(
    prices,
    query,
    (own) =>
      quoteOf(best(own, 'close'), 'settlement-price', query.instrument) ??
      quoteOf(best(own, side), side, query.instrument),
  );
}

/** Art. 7(3): the day's trades from all sources, weighted by volume. */
export function weightedAverage(prices: readonly Price[], instrument: Instrument): Quote | undefined {
  const trades = prices.filter(({ kind, volume }) => kind === 'trade' && volume && isPositive(volume));
  const quote = quoteOf(trades[0], 'weighted-average', instrument);
  const volumeOf = ({ volume = ZERO }: Price): Decimal => volume;
  const turnover = ({ price, currency = instrument.currency, volume = ZERO }: Price): Decimal =>
    multiply(price, unitOf(currency)).times(volume);
  const source = sortedBy(new Set(trades.flatMap((trade) => trade.source ?? [])), String).join(', ');
  return quote && { ...quote, times: sum(trades, turnover), over: sum(trades, volumeOf), source: source || undefined };
}

/** The prices for all funds, and the fund's own. */
export function usableBy(fundId: string, prices: readonly Price[]): readonly Price[] {
  const isUsable = (price: Price): boolean => (price.fundId ?? fundId) === fundId;
  return prices.every(isUsable) ? prices : prices.filter(isUsable);
}

/** A price that names no currency is in the one that its instrument had on the price's date. */
function asOf(date: Day, query: PriceQuery): PriceQuery {
  const { instrument, marketDay } = query;
  if ((instrument.from ?? ALWAYS) <= date) return query;
  const { currency } = instrumentOn(marketDay.market, instrument.id, date) ?? instrument;
  return { ...query, instrument: { ...instrument, currency } };
}

/** Goes back from the day, as far as `notBefore`, to the first date on which `pick` finds a price that the fund may use. */
export function latest(query: PriceQuery, pick: PickPrice, notBefore: Day = ALWAYS): Quote | undefined {
  const { fund, day, market } = query.marketDay;
  for (let through = day; through >= notBefore;) {
    const found = market.pricesThrough(query.instrument.id, through);
    if (!found || found.date < notBefore) return undefined;
    const quote = pick(usableBy(fund.id, found.prices), asOf(found.date, query));
    if (quote) return quote;
    through = addDays(found.date, -1);
  }
  return undefined;
}
