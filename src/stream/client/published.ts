import { setTimeout as sleep } from 'node:timers/promises';
import { append, getOrCreate } from '../../core/basics/collections';
import { type Day, MS_PER_DAY } from '../../core/basics/days';
import type { Move } from '../../core/ledger/register';
import { dayOfEvent, type OutputKind } from '../../core/model/events';
import type { Outputs } from '../../core/model/records';
import { FundState } from '../../engine/state/fund-state';
import type { FundStatus } from '../../engine/state/sections';
import { INPUT_KINDS } from '../../records/schemas';
import { partOfRows, type Published } from '../../reports/published';
import { readCloses, storeOf } from '../closes';
import { type Stream, withStream } from '../connection';
import type { Message } from '../kafka/fetching';
import { StreamMarket } from '../market/stream-market';
import { describeTransaction, openTransactions } from '../open-transactions';
import { type Run, runsOf, sliceOfRuns } from '../places';
import { bucketsOf, storedCut } from '../redis/buckets';
import { RedisConnection } from '../redis/connection';
import { CLOSES, type ShardBucket } from '../redis/shard-bucket';
import { OperatorError, type Settings } from '../settings';
import { decodeAll, extentsOf, recordsIn } from './reading';

const CATCH_UP_MS = 2000;
const LONG_OPEN_MS = 3000;
/** The refusals that count as the latest: of each shard so many, and none that is older. */
const LATEST_REFUSALS = { offsets: 200, ms: 4 * MS_PER_DAY };

/** Statuses and accounts from Redis, and events from the output topics. It only reads, and is for one report. */
export function livePublished(stream: Stream, redis: RedisConnection): Published {
  const { log, shards } = stream;
  const buckets = bucketsOf(redis, shards);

  /** A Redis that is behind must not pass for the truth. After a commit it is so for a moment. */
  async function catchUp(bucket: ShardBucket): Promise<{ closes: number }> {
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

  const caughtUp = new Map<ShardBucket, Promise<{ closes: number }>>();
  const current = (bucket: ShardBucket): Promise<{ closes: number }> =>
    getOrCreate(caughtUp, bucket, () => catchUp(bucket));
  const bucketOf = (fundId: string): ShardBucket => buckets.shards[buckets.shardOf(fundId)] as ShardBucket;

  const states = new Map<string, Promise<FundState>>();
  const stateOf = (fundId: string): Promise<FundState> =>
    getOrCreate(states, fundId, async () => {
      const bucket = bucketOf(fundId);
      const { closes } = await current(bucket);
      return FundState.open(
        fundId,
        storeOf({ log, shard: bucket.shard, shards }, bucket, () => closes),
      );
    });

  /** With no runs, it scans the fund's partition. */
  async function eventsIn<K extends OutputKind>(
    kind: K,
    fundId: string,
    date: Day | undefined,
    runs: readonly Run[] | undefined,
    having?: string,
  ): Promise<Outputs[K][]> {
    const place = { kind, partition: bucketOf(fundId).shard };
    const events: Outputs[K][] = [];
    for (const run of runs ?? (await extentsOf(stream, [place])))
      for await (const batch of recordsIn(stream, kind, { ...place, ...run }, { key: fundId, having }))
        append(events, date === undefined ? batch : batch.filter((event) => dayOfEvent(kind, event) === date));
    return events;
  }

  let statuses: Promise<FundStatus[][]> | undefined;
  return {
    statuses: async () =>
      (
        await (statuses ??= Promise.all(buckets.shards.map(async (bucket) => bucket.statuses(await current(bucket)))))
      ).flat(),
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
    state: stateOf,
    async market() {
      const market = new StreamMarket({ ...stream, buckets });
      await market.advance(await storedCut(buckets, Object.keys(await log.inputCut('high'))));
      return market;
    },
    read: async (kind, fundId, date) =>
      eventsIn(kind, fundId, date, date === undefined ? undefined : await runsOf(await stateOf(fundId), kind, date)),

    async part(kind, fundId, date, wanted) {
      const runs = await runsOf(await stateOf(fundId), kind, date);
      if (!runs || wanted.only !== undefined)
        return partOfRows(await eventsIn(kind, fundId, date, runs, wanted.only), wanted);
      const rows = await eventsIn(kind, fundId, date, sliceOfRuns(runs, wanted.from, wanted.size));
      return { rows, total: runs.reduce((total, { offset, end }) => total + end - offset, 0) };
    },

    async refusals() {
      const latest: Message[] = [];
      for (const { end, ...start } of await extentsOf(stream, await log.placesOf(['rejections']))) {
        const cursor = { ...start, offset: Math.max(start.offset, end - LATEST_REFUSALS.offsets) };
        for await (const messages of log.read(cursor, end, true)) append(latest, messages);
      }
      const recent = latest.filter(({ at }) => at > Date.now() - LATEST_REFUSALS.ms);
      return decodeAll(
        stream,
        'rejections',
        recent.sort((a, b) => a.at - b.at),
      );
    },
  };
}

export async function withPublishedOf<T>(stream: Stream, report: (published: Published) => Promise<T>): Promise<T> {
  const redis = await RedisConnection.open(stream.settings);
  return report(livePublished(stream, redis)).finally(() => redis.close());
}

export const withLivePublished = <T>(settings: Settings, report: (published: Published) => Promise<T>): Promise<T> =>
  withStream(settings, (stream) => withPublishedOf(stream, report));
