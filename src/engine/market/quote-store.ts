import { getOrCreate } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { Decimal } from '../../core/basics/decimal';
import type { PriceDay, Reversion } from '../../core/market/market';
import type { Price, Rate } from '../../core/model/records';
import type { Refusal } from '../../core/model/refusals';
import type { Versions } from '../state/versions';
import type { Stamped } from './stamps';

/** The record that stands under one key, perhaps a cancellation. Its stamp is of its last arrival, as a duplicate too. */
export interface Standing<T> extends Stamped<T> {
  /** The values that it has replaced under its version. */
  readonly earlier?: readonly Decimal[];
  /** Set if it came back to one of those. */
  readonly reversion?: Reversion<T>;
}

export interface PricesOfDate extends PriceDay {
  readonly standing: readonly Standing<Price>[];
  /** Prices that were refused because their id and version had come before. */
  readonly conflicts?: readonly Stamped<Refusal>[];
}

export interface Keyed<T> {
  get(key: string): T | undefined;
  set(key: string, value: T): unknown;
}

/** Where the prices and rates that stand are kept. */
export interface QuoteStore {
  /** Those of the latest date, up to the day, under this name. */
  pricesThrough(name: string, day: Day): PricesOfDate | undefined;
  setPrices(name: string, prices: PricesOfDate): void;
  /** By `priceIdentity`. */
  readonly identified: Keyed<{ readonly latest: Price; readonly versions: Versions }>;
  /** By date. */
  readonly rates: Keyed<readonly Standing<Rate>[]>;
}

/** How many of `days`, in the order of their dates, are on or before the day. */
export function countThrough(days: readonly { date: Day }[], day: Day): number {
  if ((days.at(-1)?.date ?? day) <= day) return days.length;
  let low = 0;
  let high = days.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((days[middle]?.date ?? day) <= day) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class QuotesInMemory implements QuoteStore {
  readonly identified: QuoteStore['identified'] = new Map();
  readonly rates: QuoteStore['rates'] = new Map();
  private readonly series = new Map<string, PricesOfDate[]>();

  /** Oldest first. */
  daysOf(name: string): readonly PricesOfDate[] {
    return this.series.get(name) ?? [];
  }

  pricesThrough(name: string, day: Day): PricesOfDate | undefined {
    const days = this.daysOf(name);
    return days[countThrough(days, day) - 1];
  }

  setPrices(name: string, prices: PricesOfDate): void {
    const days = getOrCreate(this.series, name, (): PricesOfDate[] => []);
    const index = countThrough(days, prices.date);
    if (days[index - 1]?.date === prices.date) days[index - 1] = prices;
    else days.splice(index, 0, prices);
  }
}
