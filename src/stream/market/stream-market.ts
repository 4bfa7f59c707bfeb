import { inChunks } from '../../core/basics/collections';
import { addDays, ALWAYS, daysAfter, later, type Day } from '../../core/basics/days';
import type { Market } from '../../core/market/market';
import { RATE_LASTS_DAYS } from '../../core/market/rates';
import type { Input } from '../../core/model/events';
import type { Rate } from '../../core/model/records';
import type { Refusal } from '../../core/model/refusals';
import { isMarketKind, isQuoteKind, type MarketAccess, type MarketChange } from '../../engine/market/access';
import { PricesAndRates } from '../../engine/market/prices-and-rates';
import { ReferenceData } from '../../engine/market/reference-data';
import type { Cut } from '../../engine/state/sections';
import { LIMITS } from '../../records/limits';
import { inArrivalOrder, isSameCut, partOf, shortOf } from '../cuts';
import type { Instance } from '../instance/instance';
import { readerOf } from '../redis/chunks';
import { RATES, type SeriesRequest } from '../redis/quote-bucket';
import { inParallel } from '../waiting';
import { MarketChanges } from './changes';
import { PriceCache } from './price-cache';
import { QuoteReader } from './quote-reader';

/** Some 80 MB. Past it the cache starts afresh. */
const MOST_CACHED_DAYS = 160_000;

/** How far back each further miss of one instrument reads. A month is mostly enough to show an active market. */
const DAYS_BACK = [31, 100, 1000, 100_000];

/** Those long reads go in parts: Redis looks up the next while one is decoded, and little is alive at once. */
const SERIES_AT_ONCE = 100;

/** The market at a cut, from Redis. Prices are fetched as they are asked for, once for all the funds of that cut. */
export class StreamMarket implements MarketAccess {
  cut: Cut = {};
  private readonly reference = new ReferenceData();
  private readonly changes: MarketChanges;
  private quotes: QuoteReader;
  private readonly prices = new PriceCache();
  private readonly rates = new Map<Day, readonly Rate[]>();
  private readonly results = new Map<string, unknown>();
  /** What the computation under way lacked: for each series and date. */
  private lacking = new Map<string, SeriesRequest>();
  private misses = 0;

  readonly market: Market = {
    termsOf: this.reference.termsOf,
    actionsOf: this.reference.actionsOf,
    actionsOn: this.reference.actionsOn,
    pricesThrough: (id, day) => {
      const found = this.prices.through(id, day);
      if (typeof found !== 'string') return found;
      this.lack({ series: id, from: found, through: found });
      return undefined;
    },
    ratesOn: (day) => {
      const rates = this.rates.get(day);
      if (!rates) this.lack({ series: RATES, from: addDays(day, -RATE_LASTS_DAYS), through: day });
      return rates ?? [];
    },
    cached: <T>(key: string, compute: () => T): T => {
      if (this.results.has(key)) return this.results.get(key) as T;
      const { misses } = this;
      const result = compute();
      if (this.misses === misses) this.results.set(key, result);
      return result;
    },
  };

  constructor(private readonly instance: Instance) {
    this.quotes = new QuoteReader(instance, this.cut);
    this.changes = new MarketChanges(instance.settings, this.quotes);
  }

  /** Nothing may be under way at the old cut. */
  async advance(inputCut: Cut): Promise<void> {
    const { buckets, registry } = this.instance;
    const cut = partOf(inputCut, isMarketKind);
    if (isSameCut(cut, this.cut)) return;
    const ofReference = partOf(cut, (kind) => !isQuoteKind(kind));
    const logs = shortOf(this.cut, ofReference).map((source) =>
      buckets.reference.read(source, this.cut[source] ?? 0, ofReference),
    );
    const entries = (await Promise.all(logs)).flat();
    const read = await readerOf(registry, entries);
    for (const entry of inArrivalOrder(entries)) {
      const input = read(entry) as Input<'instruments' | 'corporate-actions'>;
      this.changes.note(entry, input, this.reference.add(input));
    }
    this.cut = cut;
    this.quotes = new QuoteReader(this.instance, cut);
    this.changes.advance(this.quotes);
    for (const cache of [this.prices, this.rates, this.results]) cache.clear();
  }

  async prefetch(ids: Iterable<string>, from: Day, through: Day): Promise<void> {
    if (this.prices.size > MOST_CACHED_DAYS) this.prices.clear();
    const requests = new Map<string, SeriesRequest>();
    for (const series of ids)
      if (typeof this.prices.through(series, through) === 'string') requests.set(series, { series, from, through });
    if (!this.rates.has(through))
      requests.set(RATES, { series: RATES, from: addDays(from, -RATE_LASTS_DAYS), through });
    await this.load([...requests.values()]);
  }

  async compute<T>(step: () => T): Promise<T> {
    const missed = new Map<string, number>();
    for (;;) {
      const lacking = (this.lacking = new Map<string, SeriesRequest>());
      const result = step();
      if (lacking.size === 0) return result;
      const requests = [...lacking.values()].map((request) => {
        const daysBack = DAYS_BACK[Math.min(missed.get(request.series) ?? 0, DAYS_BACK.length - 1)] ?? 0;
        return request.series === RATES
          ? request
          : { ...request, from: later(addDays(request.from, -daysBack), LIMITS.firstDay) };
      });
      for (const series of new Set(requests.map((request) => request.series)))
        missed.set(series, (missed.get(series) ?? 0) + 1);
      await inParallel(inChunks(requests, SERIES_AT_ONCE), 2, (some) => this.load(some));
    }
  }

  async changesSince(since: Cut, through: Day): Promise<readonly MarketChange[]> {
    return shortOf(since, this.cut).length === 0 ? [] : (await this.changes.since(since, through)).changes;
  }

  /** The conflicts that have come to light since a cut. */
  async refusalsSince(since: Cut): Promise<readonly Refusal[]> {
    return shortOf(since, this.cut).length === 0 ? [] : (await this.changes.since(since, ALWAYS)).refusals;
  }

  private lack(request: SeriesRequest): void {
    this.misses++;
    const key = request.series === RATES ? RATES : `${request.through} ${request.series}`;
    if (!this.lacking.has(key)) this.lacking.set(key, request);
  }

  private async load(requests: readonly SeriesRequest[]): Promise<void> {
    if (requests.length === 0) return;
    const parts = await this.quotes.series(requests);
    const pricesAndRates = new PricesAndRates();
    for (const { input } of await this.quotes.withVersions(parts.flatMap(({ entries }) => entries)))
      pricesAndRates.add(input);
    for (const { request, start } of parts) {
      const { series, from, through } = request;
      if (series === RATES) {
        for (const day of daysAfter(addDays(from, -1), through)) this.rates.set(day, pricesAndRates.ratesOn(day));
        continue;
      }
      const days = pricesAndRates.daysOf(series).filter(({ date }) => (start ?? ALWAYS) <= date && date <= through);
      this.prices.add(series, start, through, days);
    }
  }
}
