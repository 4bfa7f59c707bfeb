import { isMarketKind } from '../../engine/market/access';
import { Outage } from '../../engine/state/store';
import { restore } from '../closes';
import type { Stream } from '../connection';
import { kindOfSource, partitionOfSource, shortOf } from '../cuts';
import { Batch } from '../ingest/batch';
import { allOf, bucketsOf, storedCut } from '../redis/buckets';
import type { RedisConnection } from '../redis/connection';
import { OperatorError, topicOf } from '../settings';

/** Nothing is emptied unless Kafka can fill it again. */
async function checkRetention({ log, settings }: Stream): Promise<void> {
  const dropped = [
    ...shortOf({}, await log.inputCut('low')).map((source) => ({
      kind: kindOfSource(source),
      partition: partitionOfSource(source),
    })),
    ...(await log.offsets(await log.placesOf(['closes']), 'low')).filter(({ offset }) => offset > 0),
  ];
  const [first] = dropped;
  if (first) {
    const place = `${topicOf(settings, first.kind)} partition ${first.partition}`;
    throw new OperatorError(
      `Retention has dropped the start of ${place}, so Redis cannot be filled again from it. Redis was left as it is.`,
    );
  }
}

/**
 * Empties Redis and fills it again from Kafka. It is safe beside running instances, which notice and help: every write,
 * theirs and this one's, is guarded by its offset.
 */
export async function rebuild(
  stream: Stream,
  redis: RedisConnection,
  onProgress?: (done: number, total: number) => void,
): Promise<void> {
  const { log, shards } = stream;
  const buckets = bucketsOf(redis, shards);
  await checkRetention(stream);
  for (const bucket of allOf(buckets)) await bucket.empty();
  await redis.markFormat();

  for (const bucket of buckets.shards) {
    for (let isDone = false; !isDone;) {
      const [end] = await log.offsets([{ kind: 'closes', partition: bucket.shard }], 'high');
      try {
        await restore({ log, shard: bucket.shard, shards }, bucket, end?.offset ?? 0);
        isDone = true;
      } catch (error) {
        const isOvertaken =
          error instanceof Outage ? error.message.includes('changed') : (error as Error).message.includes('ahead');
        if (!isOvertaken) throw error;
      }
    }
  }

  // The funds' own records are in their state already, or are left for serve, which knows how far that is.
  const cut = await log.inputCut('high');
  const sources = Object.keys(cut).filter((source) => isMarketKind(kindOfSource(source)));
  for (const [index, source] of sources.entries()) {
    onProgress?.(index, sources.length);
    const cursor = {
      kind: kindOfSource(source),
      partition: partitionOfSource(source),
      offset: (await storedCut(buckets, [source]))[source] ?? 0,
    };
    let from = cursor.offset;
    for await (const messages of log.read(cursor, cut[source] ?? 0, true)) {
      const batch = new Batch(source, from, { ...stream, buckets });
      await batch.add(messages, cursor.offset);
      const next = await batch.store();
      from = cursor.offset = next;
    }
  }
}
