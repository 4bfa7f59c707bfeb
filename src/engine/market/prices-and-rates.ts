import type { Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import { majorOf } from '../../core/basics/money';
import type { Market } from '../../core/market/market';
import { CROSS_CURRENCY } from '../../core/market/rates';
import { eventId } from '../../core/model/events';
import type { Price, Rate } from '../../core/model/records';
import { refusalOf } from '../../core/model/refusals';
import type { Received } from '../intake/arrivals';
import { compareVersion, digestOf, versionsAgainst } from '../state/versions';
import { currencySubject, NO_CHANGE, type MarketChange, type MarketUpdate } from './access';
import { QuotesInMemory, type PricesOfDate, type QuoteStore, type Standing } from './quote-store';
import type { Stamp, Stamped } from './stamps';

/** Prices under the name that they came with, and rates. */
export interface QuoteSource {
  readonly pricesThrough: (name: string, day: Day) => PricesOfDate | undefined;
  readonly ratesOn: (day: Day) => readonly Standing<Rate>[];
  readonly cached: Market['cached'];
  readonly whereIs: (stamp: Stamp) => string;
}

export const pricesOfDate = (
  date: Day,
  standing: readonly Standing<Price>[],
  conflicts?: PricesOfDate['conflicts'],
): PricesOfDate => ({
  date,
  standing,
  conflicts,
  prices: standing.filter(({ record }) => !record.cancelled).map(({ record }) => record),
  reversions: standing.some(({ reversion }) => reversion)
    ? standing.flatMap(({ reversion }) => reversion ?? [])
    : undefined,
});

const changeOf = ({ instrumentId, date }: Price): MarketChange => ({
  kind: 'prices',
  ref: instrumentId,
  subject: instrumentId,
  date,
});

/** Of two prices of one instrument and date. */
export const hasSameKey = (a: Price, b: Price): boolean =>
  a.id === b.id &&
  a.fundId === b.fundId &&
  (a.id !== undefined || (a.kind === b.kind && a.source === b.source && a.time === b.time));

/** Ids are unique within a fund, or among the prices for all. */
export const priceIdentity = ({ fundId, id }: Pick<Price, 'fundId' | 'id'>): string => eventId(fundId, id);

/** Of a price or rate with no id: a lower version never replaces a higher, and the same version does. */
function replacing<T extends Price | Rate>(
  old: Standing<T> | undefined,
  { record, stamp }: Stamped<T>,
  valueOf: (record: T) => Decimal,
): Standing<T> {
  if (!old || record.version > old.record.version) return { record, stamp };
  if (record.version < old.record.version) return old;
  if (digestOf(record) === digestOf(old.record)) return { ...old, stamp };
  const replaced = valueOf(old.record);
  const { earlier = [] } = old;
  if (replaced.eq(valueOf(record))) return { record, stamp, earlier };
  const cameBack = !record.cancelled && earlier.some((value) => value.eq(valueOf(record)));
  const reversion = cameBack ? { record, replaced, source: stamp.source, offset: stamp.offset } : undefined;
  return { record, stamp, earlier: [...earlier, replaced], reversion };
}

/** The prices and rates that stand, given records in their order of arrival. */
export class PricesAndRates {
  constructor(private readonly store: QuoteStore = new QuotesInMemory()) {}

  readonly ratesOn = (day: Day): readonly Standing<Rate>[] => this.store.rates.get(day) ?? [];

  readonly pricesThrough = (name: string, day: Day): PricesOfDate | undefined => this.store.pricesThrough(name, day);

  add(input: Received<'prices' | 'rates'>, stamp: Stamp): MarketUpdate {
    if (input.kind === 'rates') return this.addRate(input.record, stamp);
    return input.record.id === undefined ? this.addPrice(input.record, stamp) : this.addIdentified(input, stamp);
  }

  private addPrice(price: Price, stamp: Stamp): MarketUpdate {
    const old = this.dayOf(price)?.standing.find(({ record }) => hasSameKey(record, price));
    const next = replacing(old, { record: price, stamp }, (record) => record.price);
    this.file(price, next);
    return next.record === old?.record ? NO_CHANGE : { changes: [changeOf(price)] };
  }

  private addRate(rate: Rate, stamp: Stamp): MarketUpdate {
    const { date, kind, base, quote, days, source } = rate;
    const rates = this.ratesOn(date);
    const index = rates.findIndex(
      ({ record: r }) =>
        r.kind === kind && r.base === base && r.quote === quote && r.days === days && r.source === source,
    );
    const old = rates[index];
    const next = replacing(old, { record: rate, stamp }, (record) => record.rate);
    this.store.rates.set(date, index < 0 ? [...rates, next] : rates.with(index, next));
    if (next.record === old?.record) return NO_CHANGE;
    const ref = majorOf(base === CROSS_CURRENCY ? (quote ?? base) : base);
    return { changes: [{ kind: 'rates', ref, subject: currencySubject(ref), date }] };
  }

  private addIdentified({ record: price, where }: Received<'prices'>, stamp: Stamp): MarketUpdate {
    const identity = priceIdentity(price);
    const known = this.store.identified.get(identity);
    const comparison = compareVersion(versionsAgainst(known?.versions ?? [], known?.latest, price), price);
    if (comparison.is === 'duplicate') return NO_CHANGE;
    const { versions } = comparison;
    this.store.identified.set(identity, {
      latest: known && comparison.is !== 'newest' ? known.latest : price,
      versions,
    });
    if (comparison.is === 'superseded') return NO_CHANGE;
    if (comparison.is === 'conflict') {
      const refusal = refusalOf('prices', price, comparison.fault, where);
      const { standing = [], conflicts = [] } = this.dayOf(price) ?? {};
      this.store.setPrices(
        price.instrumentId,
        pricesOfDate(price.date, standing, [...conflicts, { record: refusal, stamp }]),
      );
      return { changes: [], refusal };
    }
    if (known) this.file(known.latest, undefined);
    this.file(price, { record: price, stamp });
    return {
      changes: [known?.latest, price].flatMap((changed) => (changed && !changed.cancelled ? [changeOf(changed)] : [])),
    };
  }

  private dayOf({ instrumentId, date }: Price): PricesOfDate | undefined {
    const found = this.pricesThrough(instrumentId, date);
    return found?.date === date ? found : undefined;
  }

  /** Puts `instead` in the place of what stands under the price's key. */
  private file(price: Price, instead: Standing<Price> | undefined): void {
    const { standing = [], conflicts } = this.dayOf(price) ?? {};
    const others = standing.filter(({ record }) => !hasSameKey(record, price));
    this.store.setPrices(price.instrumentId, pricesOfDate(price.date, others.concat(instead ?? []), conflicts));
  }
}
