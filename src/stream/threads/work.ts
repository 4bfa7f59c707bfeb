/** What each of `serve`'s threads does: it ingests its share of the partitions, and strikes its share of the shards. */
import { BroadcastChannel, type MessagePort } from 'node:worker_threads';
import type { Policy } from '../../engine/intake/arrivals';
import { Ingest } from '../ingest/ingest';
import { Problems } from '../instance/instance';
import { Metrics, type MetricValues } from '../instance/metrics';
import { Share, type Assignment } from '../instance/share';
import { kafkaClient } from '../kafka/client';
import { KafkaLog } from '../kafka/log';
import { Registry } from '../kafka/registry';
import { QuoteRetention } from '../market/retention';
import { bucketsOf } from '../redis/buckets';
import { RedisConnection } from '../redis/connection';
import type { Settings } from '../settings';
import { writersOf } from '../shards/outbox';
import { Striker } from '../shards/striker';
import { Notifier } from '../waiting';

export interface WorkOptions {
  readonly settings: Settings;
  readonly policy: Policy;
  readonly shards: number;
  /** The name of the channel on which the process's threads say that they have stored input. */
  readonly channel: string;
}

/** `serial` counts the shares that a thread has been given. With no `assignment`, the process is not in the group. */
export type WorkCommand = { readonly serial: number; readonly assignment: Assignment | undefined } | 'stop';

export interface WorkReport {
  /** The share whose shards it has all taken over. */
  readonly readyFor: number | undefined;
  readonly problems: ReadonlyMap<string, string>;
  readonly metrics: MetricValues;
}

const REPORT_EVERY_MS = 250;

export async function work(port: MessagePort, { settings, policy, shards, channel }: WorkOptions): Promise<void> {
  const kafka = kafkaClient(settings);
  const log = new KafkaLog(kafka, settings);
  const registry = new Registry(settings);
  const writers = await writersOf(registry);
  const redis = await RedisConnection.open(settings);
  const stop = new AbortController();
  const metrics = new Metrics();
  const problems = new Problems(() => void report());
  const stored = new Notifier();
  const buckets = bucketsOf(redis, shards);
  const instance = {
    settings,
    policy,
    kafka,
    log,
    registry,
    buckets,
    metrics,
    problems,
    stored,
    stopping: stop.signal,
  };
  const share = new Share();
  const striker = new Striker(instance, writers, share);
  let serial: number | undefined;

  async function report(): Promise<void> {
    const state = { readyFor: striker.isReady ? serial : undefined, problems: problems.current };
    port.postMessage({ ...state, metrics: await metrics.registry.getMetricsAsJSON() } satisfies WorkReport);
  }

  port.on('message', (command: WorkCommand) => {
    if (command === 'stop') stop.abort();
    else {
      ({ serial } = command);
      share.set(command.assignment);
    }
    stored.notify();
  });
  const others = new BroadcastChannel(channel);
  others.onmessage = (): void => stored.notify();
  const onStored = (): void => {
    stored.notify();
    others.postMessage('stored');
  };
  await report();
  const timer = setInterval(() => void report(), REPORT_EVERY_MS);
  await Promise.all([
    new Ingest(instance, share, onStored).run(),
    striker.run(),
    new QuoteRetention(instance, () => striker.statuses).run(),
  ]);
  clearInterval(timer);
  others.close();
  redis.close();
  await log.close();
  port.close();
}
