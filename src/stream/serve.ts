import type { Logger } from 'pino';
import type { Policy } from '../engine/intake/arrivals';
import { readCloses } from './closes';
import { openStream, type Stream } from './connection';
import { Problems } from './instance/instance';
import { processMetrics } from './instance/metrics';
import { bucketsOf } from './redis/buckets';
import { RedisConnection } from './redis/connection';
import { upgradeRedis } from './redis/upgrade';
import { OperatorError, reasonOf, type Settings } from './settings';
import { writersOf } from './shards/outbox';
import { SHARD_TOPICS } from './shards/publisher';
import { followTheGroup } from './threads/membership';
import { Threads } from './threads/threads';
import { compactionAmong } from './topic-settings';
import { sleptThrough } from './waiting';

export interface ServeOptions {
  readonly policy: Policy;
  /** How long an instance may be silent before its work goes to the others. */
  readonly sessionTimeoutMs: number;
  readonly logger: Logger;
  /** How many ingest and strike. With 0 the calling thread does. */
  readonly threads: number;
}

export interface Processor {
  readonly stream: Stream;
  readonly redis: RedisConnection;
  /** In Prometheus's text format. */
  readonly metrics: () => Promise<string>;
  /** Why it cannot work just now. Empty when it is ready. */
  readonly problems: () => string[];
  /** Runs until the signal. A transaction that is under way is finished; the rest of a round is left to the next owner. */
  readonly run: (stopping: AbortSignal) => Promise<void>;
}

/** With more partitions in `closes`, funds would move to shards that know nothing of them, and be struck again. */
async function checkShards({ log, shards }: Stream): Promise<void> {
  const places = await log.placesOf(SHARD_TOPICS);
  const short = SHARD_TOPICS.find((kind) => places.filter((place) => place.kind === kind).length < shards);
  if (short)
    throw new OperatorError(`The topic of ${short} has fewer partitions than that of closes, which has ${shards}.`);
  const closes = places.filter(({ kind }) => kind === 'closes');
  const starts = await log.offsets(closes, 'low');
  const ends = await log.offsets(closes, 'high');
  for (const { partition: shard, offset } of ends) {
    if (starts[shard]?.offset === 0) await readCloses({ log, shard, shards }, 0, offset, true).next();
  }
}

const CHECK_SETTINGS_EVERY_MS = 5000;

/** A record that compaction has taken is missed in any case. This tells before one is. */
async function watchForCompaction(stream: Stream, problems: Problems, stopping: AbortSignal): Promise<void> {
  while (await sleptThrough(CHECK_SETTINGS_EVERY_MS, stopping)) {
    const problem = await compactionAmong(stream).catch(() => problems.current.get('topics'));
    if (problem === undefined) problems.clear('topics');
    else problems.report('topics', problem);
  }
}

/** Connects to all three servers and checks them, so that a wrong setting fails at once, in one line. */
export async function openProcessor(
  settings: Settings,
  { policy, sessionTimeoutMs, logger, threads: count }: ServeOptions,
): Promise<Processor> {
  const stream = await openStream(settings);
  let opened: RedisConnection | undefined;
  try {
    await checkShards(stream);
    const compaction = await compactionAmong(stream).catch((error: unknown) =>
      logger.warn(
        `The topics' settings cannot be read, so compaction shows only once a record is gone: ${reasonOf(error)}`,
      ),
    );
    if (compaction) throw new OperatorError(compaction);
    await writersOf(stream.registry);
    const redis = (opened = await RedisConnection.open(settings));
    await redis.refuseEviction();
    const buckets = bucketsOf(redis, stream.shards);
    await upgradeRedis(redis, buckets, stream.registry);

    const problems = new Problems((part, problem) =>
      problem === undefined ? logger.info({ part }, 'Working') : logger.error({ part }, problem),
    );
    let threads: Threads | undefined;
    return {
      stream,
      redis,
      metrics: processMetrics(() => threads?.metrics ?? []),
      problems: () => [...problems.current.values(), ...(threads?.isReady ? [] : ['Taking over its shards'])],
      async run(stopping) {
        threads = new Threads(count, { settings, policy, shards: stream.shards }, problems);
        await Promise.all([
          threads.runUntil(stopping),
          followTheGroup({ settings, sessionTimeout: sessionTimeoutMs }, threads, { problems, logger }, stopping),
          watchForCompaction(stream, problems, stopping),
        ]);
        redis.close();
        await stream.log.close();
      },
    };
  } catch (error) {
    opened?.close();
    await stream.log.close();
    throw error;
  }
}
