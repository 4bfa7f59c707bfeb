import { append, groupBy, inChunks } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Input } from '../../core/events';
import { Outage } from '../../engine/cabinet';
import { isQuoteKind } from '../../engine/market/access';
import { priceIdentity } from '../../engine/market/quotations';
import type { Cut } from '../../engine/state';
import { inArrivalOrder, kindOfSource, partitionOfSource, partOf, type Position } from '../cuts';
import { readerOf, type Entry } from '../redis/entries';
import type { Place, QuoteBucket, SeriesPart, SeriesRequest } from '../redis/quote-bucket';
import { reasonOf } from '../settings';
import type { Context } from './context';

export type Quote = Position & { readonly input: Input<'prices' | 'rates'> };

const IDS_AT_ONCE = 10_000;

const nameOf = ({ source, offset }: Place): string => `${source} ${offset}`;

/** The prices and rates below one cut, from their buckets, and from Kafka once they have been archived. */
export class Quotes {
  readonly cut: Cut;

  constructor(
    private readonly context: Pick<Context, 'buckets' | 'log' | 'registry'>,
    cut: Cut,
  ) {
    this.cut = partOf(cut, isQuoteKind);
  }

  async series(requests: readonly SeriesRequest[]): Promise<SeriesPart[]> {
    const parts = await this.fromEach(
      requests,
      ({ series }) => series,
      (bucket, own) => bucket.series(own, this.cut),
    );
    const recalled = await this.recall(parts.flatMap(({ archived }) => archived));
    for (const { entries, archived } of parts)
      append(
        entries,
        archived.map((place) => recalled.get(nameOf(place)) as Entry),
      );
    return parts;
  }

  /** These entries, with every version of the prices among them that have ids and of `identities`, as they arrived. */
  async withVersions(entries: readonly Entry[], identities: readonly string[] = []): Promise<Quote[]> {
    const quotes = await this.decode(entries);
    const wanted = new Set(identities);
    for (const { input } of quotes)
      if (input.kind === 'prices' && input.record.id !== undefined) wanted.add(priceIdentity(input.record));
    if (wanted.size === 0) return inArrivalOrder(quotes);

    const versions = await this.fromEach([...wanted], String, (bucket, own) => bucket.versions(own, this.cut));
    const lacking = new Map(versions.map((version) => [nameOf(version), version]));
    for (const entry of entries) lacking.delete(nameOf(entry));
    const around = (await this.series([...lacking.values()])).flatMap((part) => part.entries);
    append(quotes, await this.decode(around.filter((entry) => lacking.delete(nameOf(entry)))));
    return inArrivalOrder(quotes);
  }

  /** What may have changed since a cut, a part at a time: the quotes dated up to `through`, and those whose ids came again. */
  async *since(cut: Cut, through: Day): AsyncGenerator<Quote[]> {
    const { quotes } = this.context.buckets;
    const news = await Promise.all(
      quotes.map(async (bucket) => ({ bucket, ...(await bucket.news(cut, through, this.cut)) })),
    );
    for (const { bucket, dates, revised } of news) {
      for (const [source, date] of dates) {
        const touched = await bucket.touched(source, date, cut, this.cut);
        const parts = await this.series(touched.map((series) => ({ series, from: date, through: date })));
        yield await this.withVersions(parts.flatMap(({ entries }) => entries));
      }
      for (const some of inChunks(revised, IDS_AT_ONCE)) yield await this.withVersions([], some);
    }
  }

  private async fromEach<T, R>(
    items: readonly T[],
    name: (item: T) => string,
    read: (bucket: QuoteBucket, own: T[]) => Promise<R[]>,
  ): Promise<R[]> {
    const { quotes, shardOf } = this.context.buckets;
    const shares = [...groupBy(items, (item) => quotes[shardOf(name(item))] as QuoteBucket)];
    return (await Promise.all(shares.map(([bucket, own]) => read(bucket, own)))).flat();
  }

  private async decode(entries: readonly Entry[]): Promise<Quote[]> {
    const read = await readerOf(this.context.registry, entries);
    return entries.map((entry) => ({
      source: entry.source,
      offset: entry.offset,
      at: entry.at,
      input: read(entry) as Quote['input'],
    }));
  }

  private async recall(places: readonly Place[]): Promise<Map<string, Entry>> {
    const recalled = new Map<string, Entry>();
    try {
      for (const [source, own] of groupBy(places, (place) => place.source)) {
        const wanted = new Set(own.map(({ offset }) => offset).sort((a, b) => a - b));
        for (const first of wanted) {
          const cursor = { kind: kindOfSource(source), partition: partitionOfSource(source), offset: first };
          for (const { offset, at, value } of (await this.context.log.poll([cursor], 0))[0]?.[1] ?? [])
            if (value && wanted.delete(offset))
              recalled.set(nameOf({ source, offset }), { source, offset, at, value: Buffer.from(value) });
          if (wanted.has(first)) throw new Error(`offset ${first} of ${source} is gone`);
        }
      }
    } catch (error) {
      throw new Outage(`An archived price or rate cannot be read from Kafka: ${reasonOf(error)}`);
    }
    return recalled;
  }
}
