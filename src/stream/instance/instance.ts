import type { Kafka } from 'kafkajs';
import { channel } from 'node:diagnostics_channel';
import type { Policy } from '../../engine/intake/arrivals';
import type { KafkaLog } from '../kafka/log';
import type { Registry } from '../kafka/registry';
import type { Buckets } from '../redis/buckets';
import type { Settings } from '../settings';
import type { Notifier } from '../waiting';
import type { Metrics } from './metrics';

/** What the parts of one of `serve`'s threads share. */
export interface Instance {
  readonly settings: Settings;
  readonly policy: Policy;
  readonly kafka: Kafka;
  readonly log: KafkaLog;
  readonly registry: Registry;
  readonly buckets: Buckets;
  readonly metrics: Metrics;
  readonly problems: Problems;
  /** Notified when this process has stored input, so that the striker need not wait for its next poll. */
  readonly stored: Notifier;
  readonly stopping: AbortSignal;
}

/** What keeps the work from going on just now, by part. Each is told once, and its end too. */
export class Problems {
  readonly current = new Map<string, string>();

  constructor(private readonly onChange: (part: string, problem: string | undefined) => void) {}

  report(part: string, problem: string): void {
    if (this.current.get(part) === problem) return;
    this.current.set(part, problem);
    this.onChange(part, problem);
  }

  clear(part: string): void {
    if (this.current.delete(part)) this.onChange(part, undefined);
  }
}

const steps = channel('navstrike:step');

/** The steps of a strike, on a diagnostics channel, for tracing and for the fault run. */
export function step(name: 'cut-fixed' | 'cut-reached' | 'struck' | 'sent' | 'committed' | 'applied'): void {
  steps.publish(name);
}
