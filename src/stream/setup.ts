import { KafkaJSAggregateError, type Admin, type ITopicConfig } from 'kafkajs';
import { setTimeout as sleep } from 'node:timers/promises';
import { INPUT_KINDS, RECORD_KINDS } from '../records/schemas';
import { connected, kafkaClient } from './kafka/client';
import { KafkaLog, RECORD_TOPICS } from './kafka/log';
import { Registry } from './kafka/registry';
import { OperatorError, topicOf, type Settings, type TopicKind } from './settings';
import { SHARD_TOPICS } from './shards/publisher';
import { settingsFor, unsafeSettings } from './topic-settings';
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

/** Some managed brokers do not let a topic have these. */
const DISPENSABLE = ['unclean.leader.election.enable', 'min.insync.replicas'];

/** Undefined if the broker takes them. Else its error for the first that it refuses. */
async function refusalOfTopics(
  admin: Admin,
  topics: ITopicConfig[],
  validateOnly: boolean,
): Promise<{ topic: string; type: string; message: string } | undefined> {
  try {
    await admin.createTopics({ topics, validateOnly, waitForLeaders: false, timeout: 15_000 });
    return undefined;
  } catch (error) {
    const [first] = error instanceof KafkaJSAggregateError ? error.errors : [];
    if (typeof first !== 'object') throw error;
    return first as Error & { topic: string; type: string };
  }
}

/** With as many of their settings as the broker takes. Gives a warning for each that it does not. */
async function createTopics(admin: Admin, wanted: readonly ITopicConfig[]): Promise<string[]> {
  let reason: Awaited<ReturnType<typeof refusalOfTopics>>;
  for (const dropped of [[], ...DISPENSABLE.map((name) => [name]), DISPENSABLE]) {
    const topics = wanted.map((topic) => ({
      ...topic,
      configEntries: topic.configEntries?.filter(({ name }) => !dropped.includes(name)),
    }));
    const refusal = (await refusalOfTopics(admin, topics, true)) ?? (await refusalOfTopics(admin, topics, false));
    if (!refusal)
      return dropped.map(
        (name) =>
          `Kafka refuses the setting ${name}, so the topics have the broker's own. See that it loses no acknowledged record.`,
      );
    reason ??= refusal;
    if (refusal.type !== 'POLICY_VIOLATION' && refusal.type !== 'INVALID_CONFIG') break;
  }
  throw new OperatorError(
    `Kafka refuses the topic ${reason?.topic ?? ''} (${reason?.type ?? ''}): ${reason?.message ?? ''}`,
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
      configEntries: Object.entries(settingsFor(kind, replicas)).map(([name, value]) => ({ name, value })),
    }));
    const warnings = topics.length > 0 ? await createTopics(admin, topics) : [];
    const registry = new Registry(settings);
    for (const kind of RECORD_KINDS) await registry.register(kind);
    await awaitLeaders(log);
    // Topics that were there before are left as they are.
    const unsafe = await unsafeSettings(
      admin,
      RECORD_TOPICS.filter(exists).map((kind) => topicOf(settings, kind)),
    );
    return {
      created: topics.map(({ topic }) => topic),
      warnings: [...warnings, ...unsafe.map(({ message }) => message)],
    };
  } finally {
    await Promise.all([ignoringFailure(admin.disconnect()), log.close()]);
  }
}
