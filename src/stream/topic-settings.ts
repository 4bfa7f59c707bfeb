/** What a topic's settings must be, for Redis to be refilled from it. */
import { ConfigResourceTypes, type Admin } from 'kafkajs';
import { INPUT_KINDS } from '../records/schemas';
import type { Stream } from './connection';
import { connected, REQUEST_TIMEOUT_MS } from './kafka/client';
import { RECORD_TOPICS } from './kafka/log';
import { topicOf, type TopicKind } from './settings';
import { ignoringFailure, within } from './waiting';

const SAFE = { 'retention.ms': '-1', 'retention.bytes': '-1', 'cleanup.policy': 'delete' };

/** The inputs and the closes are the books of record: Redis is refilled from them, and `verify` repeats them. */
export function settingsFor(kind: TopicKind, replicas: number): Record<string, string> {
  return {
    ...SAFE,
    'min.insync.replicas': String(Math.min(2, Math.max(replicas - 1, 1))),
    'unclean.leader.election.enable': 'false',
    // Between partitions the broker's clock says which record came first, so no producer's clock can.
    ...(INPUT_KINDS.some((input) => input === kind) ? { 'message.timestamp.type': 'LogAppendTime' } : {}),
  };
}

export interface UnsafeSetting {
  /** Compaction keeps one record of each key, and records are keyed by their fund. */
  readonly isCompaction: boolean;
  readonly message: string;
}

export async function unsafeSettings(admin: Admin, topics: readonly string[]): Promise<UnsafeSetting[]> {
  if (topics.length === 0) return [];
  const asked = topics.map((name) => ({ type: ConfigResourceTypes.TOPIC, name, configNames: Object.keys(SAFE) }));
  const { resources } = await within(
    REQUEST_TIMEOUT_MS,
    'Kafka',
    admin.describeConfigs({ includeSynonyms: false, resources: asked }),
  );
  return resources.flatMap(({ resourceName, configEntries }) =>
    configEntries.flatMap(({ configName, configValue }) => {
      const safe = SAFE[configName as keyof typeof SAFE];
      const message = `${resourceName} has ${configName}=${configValue}, so Kafka may drop records that are needed. Set it to ${safe}.`;
      return configValue === safe ? [] : { isCompaction: configValue.includes('compact'), message };
    }),
  );
}

/** Why the first topic that is compacted cannot be used. It throws if the settings cannot be read. */
export async function compactionAmong({
  kafka,
  settings,
}: Pick<Stream, 'kafka' | 'settings'>): Promise<string | undefined> {
  const admin = kafka.admin();
  try {
    const unsafe = await unsafeSettings(
      await connected(admin, settings),
      RECORD_TOPICS.map((kind) => topicOf(settings, kind)),
    );
    return unsafe.find(({ isCompaction }) => isCompaction)?.message;
  } finally {
    await ignoringFailure(admin.disconnect());
  }
}
