/** All of Redis, and which bucket has what. */
import { groupBy, required } from '../../core/basics/collections';
import type { Input, InputKind } from '../../core/model/events';
import { isMarketKind, isQuoteKind } from '../../engine/market/access';
import { priceIdentity } from '../../engine/market/prices-and-rates';
import type { Cut } from '../../engine/state/sections';
import { kindOfSource, partitioner, type Source } from '../cuts';
import type { Bucket, Write } from './bucket';
import type { ChunkWriter, Stored } from './chunks';
import type { RedisConnection } from './connection';
import type { LogBucket } from './log-bucket';
import { QuoteBucket, RATES, type Quoted } from './quote-bucket';
import { ReferenceBucket } from './reference-bucket';
import { ShardBucket } from './shard-bucket';

export interface Buckets {
  readonly shards: readonly ShardBucket[];
  /** As many as there are shards. */
  readonly quotes: readonly QuoteBucket[];
  readonly reference: ReferenceBucket;
  /** The index of a fund's shard, and of the bucket that has a series or a price's id. */
  readonly shardOf: (name: string) => number;
}

export const bucketsOf = (redis: RedisConnection, count: number): Buckets => ({
  shards: Array.from({ length: count }, (_, shard) => new ShardBucket(redis, shard)),
  quotes: Array.from({ length: count }, (_, index) => new QuoteBucket(redis, index, count)),
  reference: new ReferenceBucket(redis),
  shardOf: partitioner(count),
});

export const allOf = ({ reference, quotes, shards }: Buckets): Bucket[] => [reference, ...quotes, ...shards];

/** Every shard follows every kind, since any record may be refused. */
const followersOf = ({ shards, quotes, reference }: Buckets, kind: InputKind): Bucket[] => [
  ...shards,
  ...(isQuoteKind(kind) ? quotes : isMarketKind(kind) ? [reference] : []),
];

/** The bucket whose log has a source of the market. Of prices and rates, it has only those that were refused. */
export const logOf = ({ quotes, reference }: Buckets, source: Source): LogBucket =>
  isQuoteKind(kindOfSource(source)) ? required(quotes[0], 'a bucket') : reference;

/** For each source, the offset up to which every bucket has it. */
export async function storedCut(buckets: Buckets, sources: readonly Source[]): Promise<Cut> {
  const offsets = new Map(
    await Promise.all(allOf(buckets).map(async (bucket) => [bucket, await bucket.offsets()] as const)),
  );
  const least = (source: Source): number =>
    Math.min(...followersOf(buckets, kindOfSource(source)).map((bucket) => offsets.get(bucket)?.[source] ?? 0));
  return Object.fromEntries(sources.map((source) => [source, least(source)]));
}

export function quotedOf(entry: Stored, { kind, record }: Input<'prices' | 'rates'>): Quoted {
  if (kind === 'rates') return { entry, series: RATES, date: record.date, identity: undefined };
  const { instrumentId: series, date, id } = record;
  return { entry, series, date, identity: id === undefined ? id : priceIdentity(record) };
}

/** For each bucket of quotes, a function that gives it its share of a batch. The first takes the refusals. */
export function quoteWrites({ quotes, shardOf }: Buckets, all: readonly Quoted[], refused?: ChunkWriter): Write[] {
  const bySeries = groupBy(all, ({ series }) => shardOf(series));
  const byIdentity = groupBy(all, ({ identity }) => (identity === undefined ? identity : shardOf(identity)));
  return quotes.map(
    (bucket, index) => (span) =>
      bucket.append(span, bySeries.get(index) ?? [], byIdentity.get(index) ?? [], index === 0 ? refused : undefined),
  );
}
