import type { Kafka } from 'kafkajs';
import { partitioner } from './cuts';
import { kafkaClient } from './kafka/client';
import { KafkaLog } from './kafka/log';
import { Registry } from './kafka/registry';
import type { RedisConnection } from './redis/connection';
import { MarketBucket } from './redis/market-bucket';
import { ShardBucket } from './redis/shard-bucket';
import type { Buckets } from './serve/sorting';
import type { Settings } from './settings';

/** Kafka and the registry, as every command on the stream needs them. */
export interface Stream {
  readonly settings: Settings;
  readonly kafka: Kafka;
  readonly log: KafkaLog;
  readonly registry: Registry;
  /** The number of partitions of the `closes` topic, and of every output. */
  readonly shards: number;
}

/** Close it with `log.close()`. */
export async function openStream(settings: Settings): Promise<Stream> {
  const kafka = kafkaClient(settings);
  const log = new KafkaLog(kafka, settings);
  return { settings, kafka, log, registry: new Registry(settings), shards: (await log.placesOf(['closes'])).length };
}

export async function withStream<T>(settings: Settings, work: (stream: Stream) => Promise<T>): Promise<T> {
  const stream = await openStream(settings);
  try {
    return await work(stream);
  } finally {
    await stream.log.close();
  }
}

export const bucketsOf = (redis: RedisConnection, shards: number): Buckets => ({
  shards: Array.from({ length: shards }, (_, shard) => new ShardBucket(redis, shard)),
  market: new MarketBucket(redis),
  shardOf: partitioner(shards),
});
