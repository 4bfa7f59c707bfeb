import { inChunks } from '../../core/basics/collections';
import { addDays, ALWAYS, daysAfter, later, type Day } from '../../core/basics/days';
import { RATE_LASTS_DAYS } from '../../core/market/rates';
import type { Input } from '../../core/model/events';
import type { Rate } from '../../core/model/records';
import type { Refusal } from '../../core/model/refusals';
import type { RefusedArrival } from '../../engine/intake/arrivals';
import { isMarketKind, type MarketAccess, type MarketChange } from '../../engine/market/access';
import { marketView } from '../../engine/market/market-view';
import { PricesAndRates } from '../../engine/market/prices-and-rates';
import { QuotesInMemory, type Standing } from '../../engine/market/quote-store';
import { ReferenceData } from '../../engine/market/reference-data';
import type { Cut } from '../../engine/state/sections';
import { LIMITS } from '../../records/limits';
import { inArrivalOrder, isSameCut, partOf, shortOf } from '../cuts';
import type { Instance } from '../instance/instance';
import { whereIs } from '../messages';
import { logOf } from '../redis/buckets';
import { readerOf } from '../redis/chunks';
import { RATES, type QuoteBucket, type SeriesRequest } from '../redis/quote-bucket';
import { inParallel } from '../waiting';
import { MarketChanges } from './changes';
import { PackedTerms } from './packed-terms';
import { PriceCache } from './price-cache';
import { QuoteReader } from './quote-reader';

/** Some 10 MB. Past it the cache starts afresh: to read a price again costs less than to keep a whole market's. */
const MOST_CACHED_DAYS = 20_000;

/** Of a larger market only what the last few funds hold is kept, since more would slow each collection of garbage. */
const MOST_INSTRUMENTS_KEPT_WHOLE = 6000;
const MOST_SERIES_IN_USE = 2000;

/** How far back each further miss of one instrument reads. A month is mostly enough to show an active market. */
const DAYS_BACK = [31, 100, 1000, 100_000];

/** Those long reads go in parts: Redis looks up the next while one is decoded, and little is alive at once. */
const SERIES_AT_ONCE = 100;

/** The market at a cut, from Redis. Prices are fetched as they are asked for, once for all the funds of that cut. */
export class StreamMarket implements MarketAccess {
  cut: Cut = {};
  private readonly terms = new PackedTerms();
  private readonly reference = new ReferenceData(this.terms);
  private readonly changes: MarketChanges;
  private quotes: QuoteReader;
  private readonly prices = new PriceCache();
  private readonly rates = new Map<Day, readonly Standing<Rate>[]>();
  private readonly versionsOfNames = new Map<QuoteBucket, string>();
  private readonly results = new Map<string, unknown>();
  /** What the computation under way lacked: for each series and date. */
  private lacking = new Map<string, SeriesRequest>();
  private misses = 0;

  readonly market = marketView(this.reference, {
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
    whereIs: (stamp) => whereIs(this.instance.settings, stamp),
    cached: <T>(key: string, compute: () => T): T => {
      if (this.results.has(key)) return this.results.get(key) as T;
      const { misses } = this;
      const result = compute();
      if (this.misses === misses) this.results.set(key, result);
      return result;
    },
  });

  constructor(private readonly instance: Pick<Instance, 'buckets' | 'log' | 'registry' | 'settings'>) {
    this.quotes = new QuoteReader(instance, this.cut);
    this.changes = new MarketChanges(this.quotes);
  }

  /** Nothing may be under way at the old cut. */
  async advance(inputCut: Cut): Promise<void> {
    const cut = partOf(inputCut, isMarketKind);
    if (isSameCut(cut, this.cut)) return;
    await this.readNames(cut);
    await this.readLogs(cut);
    this.cut = cut;
    this.quotes = new QuoteReader(this.instance, cut);
    this.changes.advance(this.quotes);
    for (const cache of [this.prices, this.rates, this.results]) cache.clear();
  }

  async prefetch(ids: Iterable<string>, from: Day, through: Day): Promise<void> {
    if (this.prices.size > MOST_CACHED_DAYS) this.prices.clear();
    const requests = new Map<string, SeriesRequest>();
    for (const id of ids) {
      for (const series of [id, ...this.reference.names.aliasesOf(id)])
        if (typeof this.prices.through(series, through) === 'string') requests.set(series, { series, from, through });
    }
    if (!this.rates.has(through))
      requests.set(RATES, { series: RATES, from: addDays(from, -RATE_LASTS_DAYS), through });
    const isCrowded = requests.size > 0 && this.prices.seriesInUse + requests.size > MOST_SERIES_IN_USE;
    if (isCrowded && this.terms.count > MOST_INSTRUMENTS_KEPT_WHOLE) {
      this.prices.age();
      this.terms.age();
    }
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

  /** The names that prices have come under: some are ISINs, and some are near misses. */
  private async readNames(cut: Cut): Promise<void> {
    const ofPrices = partOf(cut, (kind) => kind === 'prices');
    if (shortOf(this.cut, ofPrices).length === 0) return;
    const read = async (bucket: QuoteBucket): Promise<void> => {
      const { version, names } = await bucket.names(this.versionsOfNames.get(bucket) ?? '', ofPrices);
      for (const name of names) if (name !== RATES) this.reference.names.use(name);
      this.versionsOfNames.set(bucket, version);
    };
    await Promise.all(this.instance.buckets.quotes.map(read));
  }

  private async readLogs(cut: Cut): Promise<void> {
    const { buckets, registry, settings } = this.instance;
    const logs = shortOf(this.cut, cut).map((source) =>
      logOf(buckets, source).read(source, this.cut[source] ?? 0, { [source]: cut[source] ?? 0 }),
    );
    const entries = (await Promise.all(logs)).flat();
    const read = await readerOf(registry, entries);
    for (const entry of inArrivalOrder(entries)) {
      const { source, offset, at } = entry;
      const reading = read(entry) as Input<'instruments' | 'corporate-actions'> | RefusedArrival;
      if (reading.kind === 'refusal') this.reference.addRefusal(reading.refusal, { source, offset, at });
      else
        this.changes.note(
          entry,
          this.reference.add({ where: whereIs(settings, entry), ...reading }, { source, offset, at }),
        );
    }
  }

  private lack(request: SeriesRequest): void {
    this.misses++;
    const key = request.series === RATES ? RATES : `${request.through} ${request.series}`;
    if (!this.lacking.has(key)) this.lacking.set(key, request);
  }

  private async load(requests: readonly SeriesRequest[]): Promise<void> {
    if (requests.length === 0) return;
    const parts = await this.quotes.series(requests);
    const fetched = new QuotesInMemory();
    const pricesAndRates = new PricesAndRates(fetched);
    for (const { input, stamp } of await this.quotes.withVersions(parts.flatMap(({ entries }) => entries)))
      pricesAndRates.add(input, stamp);
    for (const { request, start } of parts) {
      const { series, from, through } = request;
      if (series === RATES) {
        for (const day of daysAfter(addDays(from, -1), through)) this.rates.set(day, pricesAndRates.ratesOn(day));
        continue;
      }
      const days = fetched.daysOf(series).filter(({ date }) => (start ?? ALWAYS) <= date && date <= through);
      this.prices.add(series, start, through, days);
    }
  }
}
