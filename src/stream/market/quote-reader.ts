import { append, groupBy, inChunks } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Input } from '../../core/model/events';
import type { Received } from '../../engine/intake/arrivals';
import { isQuoteKind } from '../../engine/market/access';
import { priceIdentity } from '../../engine/market/prices-and-rates';
import type { Stamp } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import { Outage } from '../../engine/state/store';
import { inArrivalOrder, kindOfSource, partitionOfSource, partOf } from '../cuts';
import type { Instance } from '../instance/instance';
import { whereIs } from '../messages';
import { readerOf, type ChunkEntry } from '../redis/chunks';
import type { MessagePlace, QuoteBucket, SeriesPart, SeriesRequest } from '../redis/quote-bucket';
import { reasonOf } from '../settings';

export interface DecodedQuote {
  readonly input: Received<'prices' | 'rates'>;
  readonly stamp: Stamp;
}

const inOrder = (quotes: readonly DecodedQuote[]): DecodedQuote[] => {
  const byStamp = new Map(quotes.map((quote) => [quote.stamp, quote]));
  return inArrivalOrder([...byStamp.keys()]).map((stamp) => byStamp.get(stamp) as DecodedQuote);
};

const IDS_AT_ONCE = 10_000;

const nameOf = ({ source, offset }: MessagePlace): string => `${source} ${offset}`;

/** The prices and rates below one cut, from their buckets, and from Kafka once they have been archived. */
export class QuoteReader {
  readonly cut: Cut;

  constructor(
    private readonly instance: Pick<Instance, 'buckets' | 'log' | 'registry' | 'settings'>,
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
    const fromKafka = await this.readFromKafka(parts.flatMap(({ archived }) => archived));
    for (const { entries, archived } of parts)
      append(
        entries,
        archived.map((place) => fromKafka.get(nameOf(place)) as ChunkEntry),
      );
    return parts;
  }

  /** These entries, with every version of the prices among them that have ids and of `identities`, as they arrived. */
  async withVersions(entries: readonly ChunkEntry[], identities: readonly string[] = []): Promise<DecodedQuote[]> {
    const quotes = await this.decode(entries);
    const wanted = new Set(identities);
    for (const { input } of quotes)
      if (input.kind === 'prices' && input.record.id !== undefined) wanted.add(priceIdentity(input.record));
    if (wanted.size === 0) return inOrder(quotes);

    const versions = await this.fromEach([...wanted], String, (bucket, own) => bucket.versions(own, this.cut));
    const lacking = new Map(versions.map((version) => [nameOf(version), version]));
    for (const entry of entries) lacking.delete(nameOf(entry));
    const around = (await this.series([...lacking.values()])).flatMap((part) => part.entries);
    append(quotes, await this.decode(around.filter((entry) => lacking.delete(nameOf(entry)))));
    return inOrder(quotes);
  }

  /** What may have changed since a cut, a part at a time: the quotes dated up to `through`, and those whose ids came again. */
  async *since(cut: Cut, through: Day): AsyncGenerator<DecodedQuote[]> {
    const { quotes } = this.instance.buckets;
    const changes = await Promise.all(
      quotes.map(async (bucket) => ({ bucket, ...(await bucket.changedSince(cut, through, this.cut)) })),
    );
    for (const { bucket, dates, revised } of changes) {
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
    const { quotes, shardOf } = this.instance.buckets;
    const shares = [...groupBy(items, (item) => quotes[shardOf(name(item))] as QuoteBucket)];
    return (await Promise.all(shares.map(([bucket, own]) => read(bucket, own)))).flat();
  }

  private async decode(entries: readonly ChunkEntry[]): Promise<DecodedQuote[]> {
    const read = await readerOf(this.instance.registry, entries);
    return entries.map((entry) => {
      const { source, offset, at } = entry;
      const { kind, record } = read(entry) as Input<'prices' | 'rates'>;
      // Only a price with an id can be refused later, and so need its place.
      const where = 'id' in record && record.id !== undefined ? whereIs(this.instance.settings, entry) : '';
      return { input: { kind, record, where } as DecodedQuote['input'], stamp: { source, offset, at } };
    });
  }

  private async readFromKafka(places: readonly MessagePlace[]): Promise<Map<string, ChunkEntry>> {
    const fromKafka = new Map<string, ChunkEntry>();
    try {
      for (const [source, own] of groupBy(places, (place) => place.source)) {
        const wanted = new Set(own.map(({ offset }) => offset).sort((a, b) => a - b));
        for (const first of wanted) {
          const cursor = { kind: kindOfSource(source), partition: partitionOfSource(source), offset: first };
          for (const { offset, at, value } of (await this.instance.log.poll([cursor], 0))[0]?.[1] ?? [])
            if (value && wanted.delete(offset))
              fromKafka.set(nameOf({ source, offset }), { source, offset, at, value: Buffer.from(value) });
          if (wanted.has(first)) throw new Error(`offset ${first} of ${source} is gone`);
        }
      }
    } catch (error) {
      throw new Outage(`An archived price or rate cannot be read from Kafka: ${reasonOf(error)}`);
    }
    return fromKafka;
  }
}
