/** A valuation that holds nothing up, for the accounts: what its day has no price or rate for takes a later day's. */

import { append, getOrCreate } from '../basics/collections';
import type { Day } from '../basics/days';
import { type Decimal, ZERO } from '../basics/decimal';
import { money } from '../basics/money';
import { type Ratio, scale } from '../basics/ratio';
import { holdingOf } from '../instruments/contracts/kind';
import type { Portfolio } from '../ledger/portfolio';
import type { MarketDay, PriceDay } from '../market/market';
import { findRate } from '../market/rates';
import type { Line } from '../model/lines';
import type { Price } from '../model/records';
import type { ValuedLine } from './balance-sheet';
import { valueHoldings } from './holdings';

/** Converts at the rate of a day, and rounds as money. By default into the fund's currency. */
export type Converter = (amount: Decimal, currency: string, into?: string) => Decimal;

/** Each rate is that of the first of these days that has one. */
class RatesAsKnown {
  private readonly found = new Map<string, Map<string, Ratio | undefined>>();

  constructor(private readonly days: readonly MarketDay[]) {}

  convert(amount: Decimal, currency: string, into: string): Decimal {
    const rate = this.found.get(into)?.get(currency) ?? this.find(currency, into);
    return rate ? money(scale(amount, rate), into) : ZERO;
  }

  private find(currency: string, into: string): Ratio | undefined {
    const rate = this.days.reduce<Ratio | undefined>((first, day) => first ?? findRate(day, currency, into), undefined);
    getOrCreate(this.found, into, () => new Map<string, Ratio | undefined>()).set(currency, rate);
    return rate;
  }
}

export function converterOn(marketDay: MarketDay, ...laterDays: readonly MarketDay[]): Converter {
  const rates = new RatesAsKnown([marketDay, ...laterDays]);
  return (amount, currency, into = marketDay.terms.currency) =>
    currency === into ? amount : rates.convert(amount, currency, into);
}

/** The same day, on which instruments have the prices that `pricesOf` gives as well as their own. */
export function withMorePrices(marketDay: MarketDay, pricesOf: (instrumentId: string) => readonly Price[]): MarketDay {
  const { market, day } = marketDay;
  const pricesThrough = (id: string, through: Day): PriceDay | undefined => {
    const own = market.pricesThrough(id, through);
    if (through !== day) return own;
    const prices = own?.date === day ? own.prices : [];
    const more = pricesOf(id).filter(({ kind }) => !prices.some((price) => price.kind === kind));
    return { date: day, prices: [...prices, ...more.map((price) => ({ ...price, date: day }))] };
  };
  return { ...marketDay, market: { ...market, pricesThrough } };
}

/** What the lines leave out. */
export function unvalued(portfolio: Portfolio, lines: readonly Line[]): Portfolio {
  const valued = new Set(lines.map(({ holding }) => holding));
  return {
    ...portfolio,
    positions: new Map([...portfolio.positions].filter(([id]) => !valued.has(id))),
    contracts: new Map([...portfolio.contracts].filter(([, { trade }]) => !valued.has(holdingOf(trade)))),
  };
}

export function holdingsAsKnown(portfolio: Portfolio, marketDay: MarketDay, laterDay: MarketDay): ValuedLine[] {
  const atLaterPrices = withMorePrices(
    marketDay,
    (id) => laterDay.market.pricesThrough(id, laterDay.day)?.prices ?? [],
  );
  const lines: Line[] = [];
  for (const day of [marketDay, atLaterPrices, laterDay])
    append(lines, valueHoldings(unvalued(portfolio, lines), undefined, day).result);
  const convert = converterOn(marketDay, laterDay);
  return lines.map((line) => ({ line, value: convert(line.localValue.plus(line.accrued ?? ZERO), line.currency) }));
}
