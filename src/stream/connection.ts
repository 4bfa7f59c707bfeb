import type { Kafka } from 'kafkajs';
import { kafkaClient } from './kafka/client';
import { KafkaLog } from './kafka/log';
import { Registry } from './kafka/registry';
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
