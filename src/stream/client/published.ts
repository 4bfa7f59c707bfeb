import { setTimeout as sleep } from 'node:timers/promises';
import { append } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Move } from '../../core/ledger/register';
import type { OutputKind } from '../../core/model/events';
import type { Outputs } from '../../core/model/records';
import { unpackValue } from '../../engine/state/codec';
import { FundState } from '../../engine/state/fund-state';
import { keyOf, type Sections } from '../../engine/state/sections';
import { INPUT_KINDS } from '../../records/schemas';
import type { Published } from '../../reports/published';
import { readCloses, storeOf } from '../closes';
import { type Stream, withStream } from '../connection';
import type { Cursor } from '../kafka/log';
import { StreamMarket } from '../market/stream-market';
import { describeTransaction, openTransactions } from '../open-transactions';
import { bucketsOf, storedCut } from '../redis/buckets';
import { RedisConnection } from '../redis/connection';
import { CLOSES, type ShardBucket } from '../redis/shard-bucket';
import { OperatorError, type Settings } from '../settings';
import { PLACED_KINDS, placeName } from '../shards/outbox';
import { extentsOf, recordsIn } from './reading';

const CATCH_UP_MS = 2000;
const LONG_OPEN_MS = 3000;

/** Statuses and accounts from Redis, and events from the output topics. It only reads. */
export function livePublished(stream: Stream, redis: RedisConnection): Published {
  const { log, shards } = stream;
  const buckets = bucketsOf(redis, shards);

  /** A Redis that is behind must not pass for the truth. After a commit it is so for a moment. */
  async function current(bucket: ShardBucket): Promise<{ closes: number }> {
    const { shard } = bucket;
    const [end] = await log.offsets([{ kind: 'closes', partition: shard }], 'high');
    for (const began = Date.now(); Date.now() - began < CATCH_UP_MS; await sleep(50)) {
      const applied = (await bucket.offsets())[CLOSES] ?? 0;
      if ((await readCloses({ log, shard, shards }, applied, end?.offset ?? 0, true).next()).done)
        return { [CLOSES]: applied };
    }
    throw new OperatorError(
      'Redis is behind Kafka. serve refills it by itself; with none running, run: navstrike rebuild',
    );
  }

  const bucketOf = (fundId: string): ShardBucket => buckets.shards[buckets.shardOf(fundId)] as ShardBucket;

  async function extentOf(
    kind: OutputKind,
    fundId: string,
    date: Day | undefined,
  ): Promise<(Cursor & { end: number })[]> {
    const bucket = bucketOf(fundId);
    const place = { kind, partition: bucket.shard };
    if (date === undefined || !PLACED_KINDS.some((placed) => placed === kind)) return extentsOf(stream, [place]);
    const [bytes] = await bucket.read(fundId, [keyOf('places', placeName(kind, date))], await current(bucket));
    const [first = 0, last = -1] = bytes ? (unpackValue(bytes) as Sections['places']) : [];
    return [{ ...place, offset: first, end: last + 1 }];
  }

  return {
    statuses: async () =>
      (await Promise.all(buckets.shards.map(async (bucket) => bucket.statuses(await current(bucket))))).flat(),
    async delays() {
      const open = await openTransactions(stream, await log.offsets(await log.placesOf(INPUT_KINDS), 'high'));
      return open.filter(({ since }) => Date.now() - since > LONG_OPEN_MS).map(describeTransaction);
    },
    async accounts(fundId) {
      const accounts = new Map<string, readonly Move[]>();
      for await (const [investorId, { moves }] of bucketOf(fundId).accounts(fundId, await current(bucketOf(fundId))))
        accounts.set(investorId, moves);
      return [...accounts];
    },
    async state(fundId) {
      const bucket = bucketOf(fundId);
      const { closes } = await current(bucket);
      return FundState.open(
        fundId,
        storeOf({ log, shard: bucket.shard, shards }, bucket, () => closes),
      );
    },
    async market() {
      const market = new StreamMarket({ ...stream, buckets });
      await market.advance(await storedCut(buckets, Object.keys(await log.inputCut('high'))));
      return market;
    },
    async read<K extends OutputKind>(kind: K, fundId: string, date?: Day) {
      const events: Outputs[K][] = [];
      for (const extent of await extentOf(kind, fundId, date)) {
        for await (const batch of recordsIn(stream, kind, extent, fundId)) append(events, batch);
      }
      return date === undefined ? events : events.filter((event) => 'date' in event && event.date === date);
    },
  };
}

export async function withPublishedOf<T>(stream: Stream, report: (published: Published) => Promise<T>): Promise<T> {
  const redis = await RedisConnection.open(stream.settings);
  return report(livePublished(stream, redis)).finally(() => redis.close());
}

export const withLivePublished = <T>(settings: Settings, report: (published: Published) => Promise<T>): Promise<T> =>
  withStream(settings, (stream) => withPublishedOf(stream, report));
