import slotOf from 'cluster-key-slot';
import { groupBy, inChunks } from '../../core/basics/collections';
import { dayNumber, dayOfNumber, type Day } from '../../core/basics/days';
import { isBelow } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import { ByteReader, ByteWriter } from '../../records/bytes';
import { partitionOfSource, shortOf, sourceOf, type LogPosition, type Source } from '../cuts';
import { tagOf, type Span } from './bucket';
import type { ChunkEntry, ChunkWriter, Stored } from './chunks';
import { MOST_ARGUMENTS, type RedisConnection } from './connection';
import { LogBucket } from './log-bucket';
import {
  APPEND,
  ARCHIVE,
  BLOCK_OFFSETS,
  READ_BLOCKS,
  READ_CHANGED,
  READ_NAMES,
  READ_SERIES,
  READ_TOUCHED,
  READ_VERSIONS,
} from './quote-scripts';

/** A series is an instrument's prices, or under this name, which no instrument can have, all the rates. */
export const RATES = '';

export type MessagePlace = Pick<LogPosition, 'source' | 'offset'>;

export interface Quoted {
  readonly entry: Stored;
  readonly series: string;
  readonly date: Day;
  /** Of a price that has an id. */
  readonly identity: string | undefined;
}

export interface SeriesRequest {
  readonly series: string;
  readonly from: Day;
  readonly through: Day;
}

export interface SeriesPart {
  readonly request: SeriesRequest;
  /** The entries are all that there are from this date to the request's end. Undefined: from the beginning. */
  readonly start: Day | undefined;
  readonly entries: ChunkEntry[];
  /** The dates on which it may have more entries, which have left Redis. */
  readonly archived: Pick<SeriesRequest, 'from' | 'through'> | undefined;
}

/** Offsets among which lie a date's archived messages. */
export interface Block {
  readonly date: Day;
  readonly source: Source;
  readonly offset: number;
  readonly end: number;
}

const CLUSTER_SLOTS = 16_384;

/** Under a name whose slot is in the bucket's own share of a cluster's, so that the nodes get as many buckets each. */
function nameOf(redis: RedisConnection, index: number, count: number): string {
  for (let salt = 0; ; salt++) {
    const name = `quotes-${index}-${salt}`;
    if (Math.floor((slotOf(tagOf(redis, name)) * count) / CLUSTER_SLOTS) === index) return name;
  }
}

const placeIn = (reader: ByteReader, series?: string): MessagePlace => ({
  source: sourceOf(series === RATES ? 'rates' : 'prices', reader.integer(2)),
  offset: reader.integer(6),
});

/** A member of a series: its place and time, and then the message. */
const MEMBER_HEAD_BYTES = 14;

export function entryAt(series: string, reader: ByteReader, length: number): ChunkEntry {
  const { source, offset } = placeIn(reader, series);
  return { source, offset, at: reader.integer(6), value: reader.raw(length - MEMBER_HEAD_BYTES) };
}

/** One request's part of what `READ_SERIES` gives. */
function partAt(reader: ByteReader, request: SeriesRequest, cut: Cut): SeriesPart {
  const hasStart = reader.integer(1);
  const start = reader.signed(4);
  const first = reader.signed(4);
  const last = reader.signed(4);
  const entries: ChunkEntry[] = [];
  for (let members = reader.integer(4); members > 0; members--) {
    const entry = entryAt(request.series, reader, reader.integer(4));
    if (isBelow(entry, cut)) entries.push(entry);
  }
  return {
    request,
    start: hasStart ? dayOfNumber(start) : undefined,
    archived: first <= last ? { from: dayOfNumber(first), through: dayOfNumber(last) } : undefined,
    entries,
  };
}

/** A share of the prices and rates, stored once for all funds. Each read gives only what lies below its cut. */
export class QuoteBucket extends LogBucket {
  constructor(redis: RedisConnection, index: number, count: number) {
    super(redis, nameOf(redis, index, count));
  }

  /** `quoted` are those of its series, and `identified` those of its ids, each in the order of their offsets. */
  append(
    { source, from, to }: Span,
    quoted: readonly Quoted[],
    identified: readonly Quoted[],
    refused?: ChunkWriter,
  ): Promise<number> {
    const isNew = ({ entry }: Quoted): boolean => entry.offset >= from;
    const members = new ByteWriter();
    const ids = new ByteWriter();
    const partition = partitionOfSource(source);
    for (const { entry, series, date } of quoted.filter(isNew)) {
      members.text(series).integer(dayNumber(date), 4);
      members.integer(MEMBER_HEAD_BYTES + entry.value.length, 4).integer(partition, 2);
      members.integer(entry.offset, 6).integer(entry.at, 6).raw(entry.value);
    }
    for (const { entry, series, date, identity = '' } of identified.filter(isNew)) {
      ids.text(identity).integer(14 + Buffer.byteLength(series), 4);
      ids.integer(partition, 2).integer(entry.offset, 6).integer(dayNumber(date), 4).text(series);
    }
    const touched = [...groupBy(quoted.filter(isNew), ({ date }) => date)].map(([date, own]) => {
      const end = (own.at(-1)?.entry.offset ?? 0) + 1;
      return [date, String(end), JSON.stringify([end, ...new Set(own.map(({ series }) => series))])];
    });
    return this.redis.run(APPEND, this.keys, [
      source,
      from,
      to,
      refused?.since(from) ?? '',
      ids.bytes,
      members.bytes,
      JSON.stringify(touched),
    ]);
  }

  /** The names of all its series, perhaps also of some past the cut. None, if they are still those of the `known` version. */
  async names(known: string, cut: Cut): Promise<{ version: string; names: string[] }> {
    const [version, names] = await this.below<[Buffer, Buffer[]]>(READ_NAMES, cut, known);
    return { version: version.toString(), names: names.map(String) };
  }

  async series(requests: readonly SeriesRequest[], cut: Cut): Promise<SeriesPart[]> {
    const parts = [...inChunks(requests, 2000)].map(async (some) => {
      const asked = some.map(({ series, from, through }) => [series, `${dayNumber(from)}`, `${dayNumber(through)}`]);
      const reader = new ByteReader(await this.below<Buffer>(READ_SERIES, cut, JSON.stringify(asked)));
      return some.map((request) => partAt(reader, request, cut));
    });
    return (await Promise.all(parts)).flat();
  }

  async blocks(from: Day, through: Day, cut: Cut): Promise<Block[]> {
    const members = await this.below<Buffer[]>(READ_BLOCKS, cut, dayNumber(from), dayNumber(through));
    return members.map((member) => {
      const [day, source = '', number] = member.toString().split(' ');
      const offset = Number(number) * BLOCK_OFFSETS;
      return {
        date: dayOfNumber(Number(day)),
        source,
        offset,
        end: Math.min(offset + BLOCK_OFFSETS, cut[source] ?? 0),
      };
    });
  }

  /** Where every version of these prices lies, whatever instrument and date each names. */
  async versions(identities: readonly string[], cut: Cut): Promise<(MessagePlace & SeriesRequest)[]> {
    const versions: (MessagePlace & SeriesRequest)[] = [];
    for (const some of inChunks(identities, MOST_ARGUMENTS)) {
      for (const packed of await this.below<(Buffer | null)[]>(READ_VERSIONS, cut, ...some)) {
        for (const reader = new ByteReader(packed ?? Buffer.alloc(0)); !reader.isDone;) {
          const { source, offset } = placeIn(reader);
          const date = dayOfNumber(reader.signed(4));
          const series = reader.text();
          versions.push({ source, offset, series, from: date, through: date });
        }
      }
    }
    return versions.filter((version) => isBelow(version, cut));
  }

  /** What may have changed between two cuts: the dates up to `through`, and the prices whose ids came again. */
  async changedSince(since: Cut, through: Day, cut: Cut): Promise<{ dates: [Source, Day][]; revised: string[] }> {
    const from = Object.fromEntries(shortOf(since, cut).map((source) => [source, since[source] ?? 0]));
    const [dates, revised] = await this.below<[Buffer[][], Buffer[]]>(READ_CHANGED, cut, JSON.stringify(from), through);
    return { dates: dates.map((pair) => pair.map(String) as [Source, Day]), revised: revised.map(String) };
  }

  /** The series in which the date may have changed. */
  async touched(source: Source, date: Day, since: Cut, cut: Cut): Promise<string[]> {
    const lists = await this.below<Buffer[]>(READ_TOUCHED, cut, source, date, since[source] ?? 0);
    const named = lists.map((list) => (JSON.parse(list.toString()) as string[]).slice(1));
    return named.some(({ length }) => length === 0) ? (await this.names('', cut)).names : [...new Set(named.flat())];
  }

  /** Of the messages that are dated before the horizon, keeps only about where they lie in Kafka. */
  async archive(horizon: Day): Promise<void> {
    let page = '0';
    do page = String(await this.redis.run(ARCHIVE, this.keys, [dayNumber(horizon), page, horizon]));
    while (page !== '0');
  }
}
