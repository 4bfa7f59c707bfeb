import { ConfigResourceTypes, type Admin } from 'kafkajs';
import { setTimeout as sleep } from 'node:timers/promises';
import { INPUT_KINDS, RECORD_KINDS } from '../records/schemas';
import { connected, kafkaClient } from './kafka/client';
import { KafkaLog } from './kafka/log';
import { Registry } from './kafka/registry';
import { OperatorError, topicOf, type Settings, type TopicKind } from './settings';
import { SHARD_TOPICS } from './shards/publisher';
import { ignoringFailure } from './waiting';

export interface SetupOptions {
  /** Of each input topic. More can be added later. */
  readonly partitions?: number;
  /** Of each output topic, and the most instances that can strike. It can never change. */
  readonly shards?: number;
  /** By default three, or as many brokers as there are. */
  readonly replicas?: number;
}

export const DEFAULT_PARTITIONS = 6;

const ALL_TOPICS = [...INPUT_KINDS, ...SHARD_TOPICS];

function configOf(kind: TopicKind, replicas: number): Record<string, string> {
  return {
    // The inputs and the closes are the books of record: Redis is refilled from them, and `verify` repeats them.
    'retention.ms': '-1',
    'retention.bytes': '-1',
    'cleanup.policy': 'delete',
    'min.insync.replicas': String(Math.min(2, Math.max(replicas - 1, 1))),
    'unclean.leader.election.enable': 'false',
    // Between partitions the broker's clock says which record came first, so no producer's clock can.
    ...(INPUT_KINDS.some((input) => input === kind) ? { 'message.timestamp.type': 'LogAppendTime' } : {}),
  };
}

/** What is unsafe about topics that were there before. They are left as they are. */
async function warningsAbout(admin: Admin, topics: readonly string[]): Promise<string[]> {
  if (topics.length === 0) return [];
  const configNames = ['retention.ms', 'retention.bytes', 'cleanup.policy'];
  const { resources } = await admin.describeConfigs({
    includeSynonyms: false,
    resources: topics.map((name) => ({ type: ConfigResourceTypes.TOPIC, name, configNames })),
  });
  return resources.flatMap(({ resourceName, configEntries }) =>
    configEntries.flatMap(({ configName, configValue }) => {
      const safe = configName === 'cleanup.policy' ? 'delete' : '-1';
      return configValue === safe
        ? []
        : `${resourceName} has ${configName}=${configValue}, so Kafka may drop what a refill needs. Set it to ${safe}.`;
    }),
  );
}

/** A new partition has no leader for a moment. */
async function awaitLeaders(log: KafkaLog): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      await log.offsets(await log.placesOf(ALL_TOPICS), 'high');
      return;
    } catch (error) {
      if (tries === 100) throw error;
      await sleep(100);
    }
  }
}

/** Creates the topics and registers the schemas. Safe to repeat. */
export async function setup(
  settings: Settings,
  options: SetupOptions = {},
): Promise<{ created: string[]; warnings: string[] }> {
  const kafka = kafkaClient(settings);
  const admin = kafka.admin({ retry: { retries: 8 } });
  const log = new KafkaLog(kafka, settings);
  try {
    await connected(admin, settings);
    const existing = new Set(await admin.listTopics());
    const exists = (kind: TopicKind): boolean => existing.has(topicOf(settings, kind));
    const fixed = exists('closes') ? (await log.placesOf(['closes'])).length : undefined;
    if (fixed !== undefined && (options.shards ?? fixed) !== fixed)
      throw new OperatorError(`There are ${fixed} shards already, and their number cannot change.`);
    const { partitions = DEFAULT_PARTITIONS, shards = fixed ?? DEFAULT_PARTITIONS } = options;
    const replicas = options.replicas ?? Math.min(3, (await admin.describeCluster()).brokers.length);

    const topics = ALL_TOPICS.filter((kind) => !exists(kind)).map((kind) => ({
      topic: topicOf(settings, kind),
      numPartitions: SHARD_TOPICS.some((own) => own === kind) ? shards : partitions,
      replicationFactor: replicas,
      configEntries: Object.entries(configOf(kind, replicas)).map(([name, value]) => ({ name, value })),
    }));
    if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false, timeout: 15_000 });
    const registry = new Registry(settings);
    for (const kind of RECORD_KINDS) await registry.register(kind);
    await awaitLeaders(log);
    const needed = [...INPUT_KINDS, 'closes', 'cuts'] as const;
    return {
      created: topics.map(({ topic }) => topic),
      warnings: await warningsAbout(
        admin,
        needed.filter(exists).map((kind) => topicOf(settings, kind)),
      ),
    };
  } finally {
    await Promise.all([ignoringFailure(admin.disconnect()), log.close()]);
  }
}
