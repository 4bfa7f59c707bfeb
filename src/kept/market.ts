/** A kept book's market. A call reads the prices that it needs, however many there are. */
import { getOrCreate } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import type { Price, Rate } from '../core/model/records';
import { LocalMarket } from '../engine/market/local-market';
import { pricesOfDate } from '../engine/market/prices-and-rates';
import type { PricesOfDate, QuoteStore, Standing } from '../engine/market/quote-store';
import { ordinal } from './store';
import { headOf, type Kept, updateHead } from './tables';

/** Past so many, what has been read is let go. */
const MOST_CACHED = 100_000;

/** Index ratios are known ahead, so they do not say that a day can be struck. */
const countOfPrices = (prices: readonly Price[]): number => prices.filter(({ kind }) => kind !== 'index-ratio').length;

class KeptQuotes implements QuoteStore {
  readonly identified: QuoteStore['identified'];
  readonly rates: QuoteStore['rates'];
  /** By name, and by the day that was asked for. */
  private readonly answers = new Map<string, Map<Day, PricesOfDate | undefined>>();
  private cached = 0;

  constructor(private readonly kept: Kept) {
    const rates = new Map<Day, readonly Standing<Rate>[]>();
    this.identified = {
      get: (identity) => kept('pricesWithIds').get(identity),
      set: (identity, value) => kept('pricesWithIds').set([identity], value),
    };
    this.rates = {
      get: (day) => getOrCreate(rates, day, () => kept('rates').get(day) ?? []),
      set: (day, value) => kept('rates').set([day], rates.set(day, value).get(day)),
    };
  }

  pricesThrough(name: string, day: Day): PricesOfDate | undefined {
    if (this.cached > MOST_CACHED) {
      this.answers.clear();
      this.cached = 0;
    }
    const answers = getOrCreate(this.answers, name, () => new Map<Day, PricesOfDate | undefined>());
    if (answers.has(day)) return answers.get(day);
    const prices = this.kept('prices');
    const date = prices.lastThrough(name, day);
    const found = date === undefined ? undefined : prices.get(name, date);
    this.cached++;
    return answers.set(day, found && pricesOfDate(date ?? day, found.standing, found.conflicts)).get(day);
  }

  setPrices(name: string, { date, standing, conflicts, prices }: PricesOfDate): void {
    const before = this.pricesThrough(name, date);
    const more = countOfPrices(prices) - (before?.date === date ? countOfPrices(before.prices) : 0);
    const counts = this.kept('priceCounts');
    if (more !== 0) counts.set([date], (counts.get(date) ?? 0) + more || undefined);
    this.kept('prices').set([name, date], { standing, conflicts });
    this.answers.delete(name);
  }
}

export const latestPriceDate = (kept: Kept, through: Day): Day | undefined => kept('priceCounts').lastThrough(through);

export function keptMarket(kept: Kept): LocalMarket {
  const logs = [...kept('reference').values()];
  const table = kept('marketChanges');
  const { arrivals, changes } = headOf(kept).market;
  return new LocalMarket(new KeptQuotes(kept), {
    arrivals,
    changes,
    reference: logs.flatMap(({ reference }) => reference),
    names: new Set(logs.flatMap(({ names }) => [...names])),
    // A fund's cut is always at the end of a call.
    changesFrom: (first) => [...table.values([''], [ordinal(first)])].flat(),
  });
}

/** Keeps what the market has been told, beside its prices and rates. */
export function keepMarket(
  kept: Kept,
  { log: { reference, names, changes }, arrivals, changeCount }: LocalMarket,
): void {
  const before = headOf(kept).market;
  if (reference.length + names.size > 0) kept('reference').set([ordinal(before.arrivals)], { reference, names });
  if (changes.length > 0) kept('marketChanges').set([ordinal(before.changes)], changes);
  updateHead(kept, { market: { arrivals, changes: changeCount } });
}
