import { append, getOrCreate, groupBy, inChunks, sortedBy } from '../../core/basics/collections';
import { type Day, daysBetween, earlier, later } from '../../core/basics/days';
import type { Input } from '../../core/model/events';
import type { Received } from '../../engine/intake/arrivals';
import { isQuoteKind } from '../../engine/market/access';
import { priceIdentity } from '../../engine/market/prices-and-rates';
import type { Stamp } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import { Outage } from '../../engine/state/store';
import { inArrivalOrder, kindOfSource, partitionOfSource, partOf, type Source } from '../cuts';
import type { Instance } from '../instance/instance';
import { readMessage, whereIs } from '../messages';
import { quotedOf } from '../redis/buckets';
import { readerOf, type ChunkEntry, type Stored } from '../redis/chunks';
import type { Block, MessagePlace, QuoteBucket, SeriesPart, SeriesRequest } from '../redis/quote-bucket';
import { reasonOf } from '../settings';

export interface DecodedQuote {
  readonly input: Received<'prices' | 'rates'>;
  readonly stamp: Stamp;
}

const inOrder = (quotes: readonly DecodedQuote[]): DecodedQuote[] => {
  const byStamp = new Map(quotes.map((quote) => [quote.stamp, quote]));
  return inArrivalOrder([...byStamp.keys()]).map((stamp) => byStamp.get(stamp) as DecodedQuote);
};

const QUOTES_AT_ONCE = 10_000;

/** Makes one request of a series' dates that lie at most a week apart. They come in the order of their dates. */
function joined(requests: readonly SeriesRequest[]): SeriesRequest[] {
  const bySeries = new Map<string, SeriesRequest[]>();
  for (const request of requests) {
    const own = getOrCreate(bySeries, request.series, (): SeriesRequest[] => []);
    const last = own.at(-1);
    if (last && daysBetween(last.through, request.from) <= 7) own[own.length - 1] = { ...request, from: last.from };
    else own.push(request);
  }
  return [...bySeries.values()].flat();
}

const nameOf = ({ source, offset }: MessagePlace): string => `${source} ${offset}`;

const isArchivedOn = ({ archived }: SeriesPart, date: Day): boolean =>
  archived !== undefined && archived.from <= date && date <= archived.through;

async function blocksOf(bucket: QuoteBucket, parts: readonly SeriesPart[], cut: Cut): Promise<Block[]> {
  const spans = parts.flatMap(({ archived }) => archived ?? []);
  const all = await bucket.blocks(
    spans.map(({ from }) => from).reduce(earlier),
    spans.map(({ through }) => through).reduce(later),
    cut,
  );
  return all.filter(({ date }) => parts.some((part) => isArchivedOn(part, date)));
}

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
    await this.addArchived(parts.filter(({ archived }) => archived));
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
      for await (const requests of this.touched(bucket, dates, cut)) {
        const parts = await this.series(requests);
        yield await this.withVersions(parts.flatMap(({ entries }) => entries));
      }
      for (const some of inChunks(revised, QUOTES_AT_ONCE)) yield await this.withVersions([], some);
    }
  }

  /** Many dates are read together, since an archived one alone costs a whole block of each partition. */
  private async *touched(bucket: QuoteBucket, dates: [Source, Day][], since: Cut): AsyncGenerator<SeriesRequest[]> {
    let waiting: SeriesRequest[] = [];
    for (const [date, own] of sortedBy(
      groupBy(dates, ([, day]) => day),
      ([day]) => day,
    )) {
      const touched = await Promise.all(own.map(([source]) => bucket.touched(source, date, since, this.cut)));
      for (const series of new Set(touched.flat())) waiting.push({ series, from: date, through: date });
      if (waiting.length < QUOTES_AT_ONCE) continue;
      yield joined(waiting);
      waiting = [];
    }
    yield joined(waiting);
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

  /** Reads the blocks of the parts' archived dates from Kafka, and adds what they have of each part's series. */
  private async addArchived(parts: readonly SeriesPart[]): Promise<void> {
    const { log, registry } = this.instance;
    const bySeries = groupBy(parts, ({ request }) => request.series);
    const known = new Map(parts.map((part) => [part, new Set(part.entries.map(nameOf))]));
    const blocks = await this.fromEach(
      parts,
      ({ request }) => request.series,
      (bucket, own) => blocksOf(bucket, own, this.cut),
    );
    try {
      for (const { source, offset: first, end } of new Map(blocks.map((block) => [nameOf(block), block])).values()) {
        const kind = kindOfSource(source);
        for await (const messages of log.read({ kind, partition: partitionOfSource(source), offset: first }, end)) {
          await registry.prepare(kind, messages);
          for (const message of messages) {
            const reading = readMessage(registry, kind, message, () => '');
            if (reading.kind !== 'prices' && reading.kind !== 'rates') continue;
            const { entry, series, date } = quotedOf(message as Stored, reading);
            const place = { source, offset: entry.offset };
            for (const part of bySeries.get(series) ?? [])
              if (isArchivedOn(part, date) && !known.get(part)?.has(nameOf(place)))
                part.entries.push({ ...place, at: entry.at, value: Buffer.from(entry.value) });
          }
        }
      }
    } catch (error) {
      throw new Outage(`An archived price or rate cannot be read from Kafka: ${reasonOf(error)}`);
    }
  }
}
