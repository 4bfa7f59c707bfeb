import { channel } from 'node:diagnostics_channel';
import type { Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import type { Policy } from '../../engine/work';
import type { KafkaLog } from '../kafka/log';
import type { Registry } from '../kafka/registry';
import type { Buckets } from '../redis/buckets';
import type { Settings } from '../settings';
import type { Bell } from '../waiting';
import type { Metrics } from './metrics';

/** What the parts of one `serve` process share. */
export interface Context {
  readonly settings: Settings;
  readonly policy: Policy;
  readonly kafka: Kafka;
  readonly log: KafkaLog;
  readonly registry: Registry;
  readonly buckets: Buckets;
  readonly metrics: Metrics;
  readonly logger: Logger;
  readonly troubles: Troubles;
  /** Rung when this process has stored input, so that the striker need not wait for its next look. */
  readonly stored: Bell;
  readonly stopping: AbortSignal;
}

/** What keeps the process from working just now, by part. Each is logged once, and its end too. */
export class Troubles {
  readonly current = new Map<string, string>();

  constructor(private readonly logger: Logger) {}

  report(part: string, trouble: string): void {
    if (this.current.get(part) !== trouble) this.logger.error({ part }, trouble);
    this.current.set(part, trouble);
  }

  clear(part: string): void {
    if (this.current.delete(part)) this.logger.info({ part }, 'Working');
  }
}

const steps = channel('navstrike:step');

/** The steps of a strike, on a diagnostics channel, for tracing and for the fault run. */
export function step(name: 'cut-fixed' | 'cut-reached' | 'struck' | 'sent' | 'committed' | 'applied'): void {
  steps.publish(name);
}
