import { getOrCreate } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { majorOf } from '../../core/basics/money';
import type { PriceDay } from '../../core/market/market';
import { CROSS_CURRENCY } from '../../core/market/rates';
import { eventId, type Input } from '../../core/model/events';
import type { Price, Rate } from '../../core/model/records';
import { compareVersion, digestOf, type Versions } from '../state/versions';
import { currencySubject, NO_CHANGE, type MarketChange, type MarketUpdate } from './access';

interface PricesOfDate {
  readonly date: Day;
  prices: readonly Price[];
}

/** How many of `days`, in the order of their dates, are on or before the day. */
export function countThrough(days: readonly { date: Day }[], day: Day): number {
  let low = 0;
  let high = days.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((days[middle]?.date ?? day) <= day) low = middle + 1;
    else high = middle;
  }
  return low;
}

const changeOf = ({ instrumentId, date }: Price): MarketChange => ({
  kind: 'prices',
  ref: instrumentId,
  subject: instrumentId,
  date,
});

const hasSameKey = (a: Price, b: Price): boolean =>
  a.id === undefined && a.kind === b.kind && a.source === b.source && a.time === b.time && a.fundId === b.fundId;

/** Ids are unique within a fund, or among the prices for all. */
export const priceIdentity = ({ fundId, id }: Pick<Price, 'fundId' | 'id'>): string => eventId(fundId, id);

/** The prices and rates that stand, given records in their order of arrival. */
export class PricesAndRates {
  private readonly series = new Map<string, PricesOfDate[]>();
  private readonly identified = new Map<string, { live?: Price; versions: Versions }>();
  private readonly rates = new Map<Day, Rate[]>();

  readonly ratesOn = (day: Day): readonly Rate[] => this.rates.get(day) ?? [];

  readonly pricesThrough = (instrumentId: string, day: Day): PriceDay | undefined => {
    const days = this.daysOf(instrumentId);
    return days[countThrough(days, day) - 1];
  };

  /** Oldest first. */
  daysOf(instrumentId: string): readonly PriceDay[] {
    return this.series.get(instrumentId) ?? [];
  }

  add({ kind, record }: Input<'prices' | 'rates'>): MarketUpdate {
    return kind === 'prices' ? this.addPrice(record) : this.addRate(record);
  }

  private addPrice(price: Price): MarketUpdate {
    if (price.id !== undefined) return this.addIdentified(price);
    const day = this.dayOf(price);
    const replaced = day.prices.find((other) => hasSameKey(other, price));
    if (replaced && digestOf(replaced) === digestOf(price)) return NO_CHANGE;
    day.prices = day.prices.length === 0 ? [price] : day.prices.filter((other) => other !== replaced).concat(price);
    return { changes: [changeOf(price)] };
  }

  private addRate(rate: Rate): MarketUpdate {
    const { date, kind, base, quote, days, source } = rate;
    const rates = getOrCreate(this.rates, date, (): Rate[] => []);
    const index = rates.findIndex(
      (r) => r.kind === kind && r.base === base && r.quote === quote && r.days === days && r.source === source,
    );
    if (rates[index]?.rate.eq(rate.rate)) return NO_CHANGE;
    rates[index < 0 ? rates.length : index] = rate;
    const ref = majorOf(base === CROSS_CURRENCY ? (quote ?? base) : base);
    return { changes: [{ kind: 'rates', ref, subject: currencySubject(ref), date }] };
  }

  private addIdentified(price: Price): MarketUpdate {
    const identity = priceIdentity(price);
    const known = this.identified.get(identity) ?? { versions: [] };
    const comparison = compareVersion(known.versions, price);
    if (comparison.is === 'duplicate') return NO_CHANGE;
    const live = comparison.is !== 'newest' ? known.live : price.cancelled ? undefined : price;
    this.identified.set(identity, { live, versions: comparison.versions });
    if (comparison.is !== 'newest')
      return { changes: [], fault: comparison.is === 'conflict' ? comparison.fault : undefined };
    if (known.live) {
      const day = this.dayOf(known.live);
      day.prices = day.prices.filter((other) => other !== known.live);
    }
    if (live) {
      const day = this.dayOf(live);
      day.prices = day.prices.concat(live);
    }
    return { changes: [known.live, live].flatMap((changed) => (changed ? [changeOf(changed)] : [])) };
  }

  private dayOf({ instrumentId, date }: Price): PricesOfDate {
    const days = getOrCreate(this.series, instrumentId, (): PricesOfDate[] => []);
    const index = countThrough(days, date);
    const found = days[index - 1];
    if (found?.date === date) return found;
    const day = { date, prices: [] };
    if (index === days.length) days.push(day);
    else days.splice(index, 0, day);
    return day;
  }
}
