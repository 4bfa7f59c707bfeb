import { remember } from '../../core/basics/collections';
import { addDays, ALWAYS, daysAfter, later, type Day } from '../../core/basics/days';
import type { Input } from '../../core/events';
import { refusalOf, type Refusal } from '../../core/intake/refusals';
import type { Market, PriceDay } from '../../core/market/market';
import { RATE_LASTS_DAYS } from '../../core/market/rates';
import type { Rate } from '../../core/records';
import {
  isMarketKind,
  type Lesson,
  type MarketAccess,
  type MarketChange,
  type MarketKind,
} from '../../engine/market/access';
import { priceIdentity, Quotations } from '../../engine/market/quotations';
import { Reference } from '../../engine/market/reference';
import type { Cut } from '../../engine/state';
import { LIMITS } from '../../records/limits';
import { inArrivalOrder, isBelow, isSameCut, partOf, shortOf, type Position } from '../cuts';
import type { Registry } from '../kafka/registry';
import { whereIs } from '../messages';
import { readerOf, type Entry } from '../redis/entries';
import { RATES, type MarketBucket, type SeriesRequest } from '../redis/market-bucket';
import type { Settings } from '../settings';
import { QuoteCache } from './quote-cache';

/** Some 80 MB. Past it the cache starts afresh. */
const MOST_CACHED_DAYS = 160_000;

/** How far back each further miss of one instrument reads: a few days, then a quarter, then years. */
const DAYS_BACK = [0, 10, 100, 1000, 100_000];

interface Learnt extends Pick<Position, 'source' | 'offset'> {
  readonly changes: readonly MarketChange[];
  readonly refusal: Refusal | undefined;
}

const isQuoted = (kind: string): boolean => kind === 'prices' || kind === 'rates';

/** The market at a cut, from Redis. Prices are fetched as they are asked for, once for all the funds of that cut. */
export class StreamMarket implements MarketAccess {
  cut: Cut = {};
  private readonly reference = new Reference();
  private readonly referenceNews: Learnt[] = [];
  private readonly prices = new QuoteCache();
  private readonly rates = new Map<Day, readonly Rate[]>();
  private readonly results = new Map<string, unknown>();
  private readonly news = new Map<string, Promise<Learnt[]>>();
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
    shared: <T>(key: string, compute: () => T): T => {
      if (this.results.has(key)) return this.results.get(key) as T;
      const { misses } = this;
      const result = compute();
      if (this.misses === misses) this.results.set(key, result);
      return result;
    },
  };

  constructor(
    private readonly bucket: MarketBucket,
    private readonly registry: Registry,
    private readonly settings: Settings,
  ) {}

  /** Nothing may be under way at the old cut. */
  async advance(inputCut: Cut): Promise<void> {
    const cut = partOf(inputCut, isMarketKind);
    if (isSameCut(cut, this.cut)) return;
    const sources = shortOf(
      this.cut,
      partOf(cut, (kind) => !isQuoted(kind)),
    );
    const entries = (
      await Promise.all(sources.map((source) => this.bucket.reference(source, this.cut[source] ?? 0, cut)))
    ).flat();
    const read = await readerOf(this.registry, entries);
    for (const entry of inArrivalOrder(entries)) {
      const input = read(entry) as Input<'instruments' | 'corporate-actions'>;
      const lesson =
        input.kind === 'instruments'
          ? this.reference.learnInstrument(input.record)
          : this.reference.learnAction(input.record);
      if (lesson.changes.length > 0 || lesson.fault) this.referenceNews.push(this.learnt(entry, input, lesson));
    }
    this.cut = cut;
    for (const cache of [this.prices, this.rates, this.results, this.news]) cache.clear();
  }

  async expect(ids: Iterable<string>, from: Day, through: Day): Promise<void> {
    if (this.prices.size > MOST_CACHED_DAYS) this.prices.clear();
    const requests = new Map<string, SeriesRequest>();
    for (const series of ids)
      if (typeof this.prices.through(series, through) === 'string') requests.set(series, { series, from, through });
    if (!this.rates.has(through))
      requests.set(RATES, { series: RATES, from: addDays(from, -RATE_LASTS_DAYS), through });
    await this.load([...requests.values()]);
  }

  async consult<T>(compute: () => T): Promise<T> {
    const missed = new Map<string, number>();
    for (;;) {
      const lacking = (this.lacking = new Map<string, SeriesRequest>());
      const result = compute();
      if (lacking.size === 0) return result;
      const requests = [...lacking.values()].map((request) => {
        const daysBack = DAYS_BACK[Math.min(missed.get(request.series) ?? 0, DAYS_BACK.length - 1)] ?? 0;
        return request.series === RATES
          ? request
          : { ...request, from: later(addDays(request.from, -daysBack), LIMITS.firstDay) };
      });
      for (const series of new Set(requests.map((request) => request.series)))
        missed.set(series, (missed.get(series) ?? 0) + 1);
      await this.load(requests);
    }
  }

  async changesSince(since: Cut, through: Day): Promise<readonly MarketChange[]> {
    if (shortOf(since, this.cut).length === 0) return [];
    const news = await this.newsSince(since, through);
    return news.flatMap(({ changes }) => changes).filter(({ kind, date }) => kind === 'instruments' || date <= through);
  }

  /** The conflicts that have come to light since a cut. */
  async refusalsSince(since: Cut): Promise<Refusal[]> {
    return shortOf(since, this.cut).length === 0
      ? []
      : (await this.newsSince(since, ALWAYS)).flatMap(({ refusal }) => refusal ?? []);
  }

  private newsSince(since: Cut, through: Day): Promise<Learnt[]> {
    const key = through + JSON.stringify(since);
    const find = async (): Promise<Learnt[]> => {
      const { touched, revised } = await this.bucket.news(partOf(since, isQuoted), through, partOf(this.cut, isQuoted));
      const parts = await this.bucket.series(touched, this.cut);
      const { lessons } = await this.fold(
        parts.flatMap(({ entries }) => entries),
        revised,
      );
      const hasReference =
        shortOf(
          since,
          partOf(this.cut, (kind) => !isQuoted(kind)),
        ).length > 0;
      return [...(hasReference ? this.referenceNews : []), ...lessons].filter((learnt) => !isBelow(learnt, since));
    };
    return remember(this.news, key, find).catch((error: unknown) => {
      this.news.delete(key);
      throw error;
    });
  }

  private lack(request: SeriesRequest): void {
    this.misses++;
    const key = request.series === RATES ? RATES : `${request.through} ${request.series}`;
    if (!this.lacking.has(key)) this.lacking.set(key, request);
  }

  private learnt({ source, offset }: Entry, { kind, record }: Input<MarketKind>, { changes, fault }: Lesson): Learnt {
    return {
      source,
      offset,
      changes,
      refusal: fault && refusalOf(kind, record, fault, whereIs(this.settings, { source, offset })),
    };
  }

  /** What stands of these entries, given every other version of the prices among them that have ids. */
  private async fold(
    entries: readonly Entry[],
    identities: readonly string[] = [],
  ): Promise<{ quotations: Quotations; lessons: Learnt[] }> {
    const inputs = new Map<string, Entry & { input: Input<'prices' | 'rates'> }>();
    const add = async (more: readonly Entry[]): Promise<void> => {
      const read = await readerOf(this.registry, more);
      for (const entry of more)
        inputs.set(`${entry.source} ${entry.offset}`, { ...entry, input: read(entry) as Input<'prices' | 'rates'> });
    };
    await add(entries);
    const identified = [...inputs.values()].flatMap(({ input }) =>
      input.kind === 'prices' && input.record.id !== undefined ? priceIdentity(input.record) : [],
    );
    await add(await this.bucket.versions([...new Set([...identities, ...identified])], this.cut));

    const quotations = new Quotations();
    const lessons = inArrivalOrder([...inputs.values()]).map((entry) => {
      const { input } = entry;
      return this.learnt(
        entry,
        input,
        input.kind === 'prices' ? quotations.learnPrice(input.record) : quotations.learnRate(input.record),
      );
    });
    return { quotations, lessons };
  }

  private async load(requests: readonly SeriesRequest[]): Promise<void> {
    if (requests.length === 0) return;
    const parts = await this.bucket.series(requests, this.cut);
    const { quotations } = await this.fold(parts.flatMap(({ entries }) => entries));
    for (const { series, from, start, through } of parts) {
      if (series === RATES) {
        for (const day of daysAfter(addDays(from, -1), through)) this.rates.set(day, quotations.ratesOn(day));
        continue;
      }
      const days: PriceDay[] = [];
      for (let day = quotations.pricesThrough(series, through); day && day.date >= (start ?? ALWAYS);) {
        days.push(day);
        day = quotations.pricesThrough(series, addDays(day.date, -1));
      }
      this.prices.add(series, start, through, days.reverse());
    }
  }
}
