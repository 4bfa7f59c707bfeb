import type { Logger } from 'pino';
import type { Policy } from '../../engine/work';
import { OUTPUT_KINDS } from '../../records/schemas';
import { readCloses } from '../closes';
import { openStream, type Stream } from '../connection';
import { bucketsOf } from '../redis/buckets';
import { RedisConnection } from '../redis/connection';
import { upgradeRedis } from '../redis/upgrade';
import { OperatorError, type Settings } from '../settings';
import { Bell } from '../waiting';
import { Troubles, type Context } from './context';
import { Ingest } from './ingest';
import { Membership } from './membership';
import { Metrics } from './metrics';
import { SHARD_TOPICS } from './publisher';
import { Striker } from './striker';

export interface ServeOptions {
  readonly policy: Policy;
  /** How long an instance may be silent before its work goes to the others. */
  readonly sessionTimeoutMs: number;
  readonly logger: Logger;
}

export interface Processor {
  readonly stream: Stream;
  readonly redis: RedisConnection;
  readonly metrics: Metrics;
  /** Why it cannot work just now. Empty when it is ready. */
  readonly troubles: () => string[];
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
  const [starts, ends] = [await log.offsets(closes, 'low'), await log.offsets(closes, 'high')];
  for (const { partition: shard, offset } of ends) {
    if (starts[shard]?.offset === 0) await readCloses({ log, shard, shards }, 0, offset, true).next();
  }
}

/** Connects to all three servers and checks them, so that a wrong setting fails at once, in one line. */
export async function openProcessor(
  settings: Settings,
  { policy, sessionTimeoutMs, logger }: ServeOptions,
): Promise<Processor> {
  const stream = await openStream(settings);
  let opened: RedisConnection | undefined;
  try {
    await checkShards(stream);
    const writers = new Map(
      await Promise.all(
        [...OUTPUT_KINDS, 'cuts' as const].map(async (kind) => [kind, await stream.registry.writer(kind)] as const),
      ),
    );
    const redis = (opened = await RedisConnection.open(settings));
    await redis.refuseEviction();
    const buckets = bucketsOf(redis, stream.shards);
    await upgradeRedis(redis, buckets, stream.registry);

    const [metrics, troubles] = [new Metrics(), new Troubles(logger)];
    let striker: Striker | undefined;
    return {
      stream,
      redis,
      metrics,
      troubles: () => [...troubles.current.values(), ...(striker?.isReady ? [] : ['Taking over its shards'])],
      async run(stopping) {
        const context: Context = {
          ...stream,
          policy,
          buckets,
          metrics,
          logger,
          troubles,
          stored: new Bell(),
          stopping,
        };
        const membership = new Membership(context, sessionTimeoutMs);
        striker = new Striker(context, writers, () => membership.assignment.shards);
        await Promise.all([membership.run(), new Ingest(context, membership).run(), striker.run()]);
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
