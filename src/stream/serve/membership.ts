import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer } from 'kafkajs';
import type { InputKind } from '../../core/events';
import { INPUT_KINDS } from '../../records/schemas';
import { connected } from '../kafka/client';
import { reasonOf, topicOf } from '../settings';
import { Bell, quietly } from '../waiting';
import type { Context } from './context';

const LOOK_EVERY_MS = 1000;
const RETRY_AFTER_MS = 250;

export interface Assignment {
  /** Its partitions of the `closes` topic: the shards that this process strikes. */
  readonly shards: readonly number[];
  readonly inputs: readonly { readonly kind: InputKind; readonly partition: number }[];
}

const NOTHING: Assignment = { shards: [], inputs: [] };

/**
 * The member of the consumer group, which shares out the work. Its consumer reads nothing and commits no offset, so its
 * heartbeat never waits for a batch.
 */
export class Membership {
  assignment = NOTHING;
  /** Rung when the assignment changes. */
  readonly changed = new Bell();

  constructor(
    private readonly context: Context,
    private readonly sessionTimeout: number,
  ) {}

  /** kafkajs's consumer is replaced after any failure, and whenever an input topic gains partitions. */
  async run(): Promise<void> {
    const { kafka, settings, stopping, troubles } = this.context;
    troubles.current.set('group', 'Joining the consumer group');
    while (!stopping.aborted) {
      const consumer = kafka.consumer({
        groupId: settings.prefix,
        sessionTimeout: this.sessionTimeout,
        rebalanceTimeout: this.sessionTimeout,
        heartbeatInterval: Math.min(1000, this.sessionTimeout / 6),
        maxWaitTimeInMs: 200,
        allowAutoTopicCreation: false,
        retry: { retries: 4, restartOnFailure: () => Promise.resolve(false) },
      });
      try {
        await this.belong(await connected(consumer, settings));
      } catch (error) {
        troubles.report('group', reasonOf(error));
        await sleep(RETRY_AFTER_MS);
      }
      this.assign(NOTHING);
      await quietly(consumer.disconnect());
    }
  }

  private assign(assignment: Assignment): void {
    this.assignment = assignment;
    this.changed.ring();
    this.context.stored.ring();
  }

  private async belong(consumer: Consumer): Promise<void> {
    const { settings, log, stopping, troubles, logger } = this.context;
    const topics = [...INPUT_KINDS, 'closes' as const].map((kind) => topicOf(settings, kind));
    const countPartitions = async (): Promise<number> => (await log.placesOf(INPUT_KINDS)).length;
    const [partitions, wake] = [await countPartitions(), new Bell()];
    const onStop = (): void => wake.ring();
    let crash = undefined as Error | undefined;

    consumer.on(consumer.events.CRASH, ({ payload }) => {
      crash = payload.error;
      wake.ring();
    });
    const stopListening = consumer.on(consumer.events.GROUP_JOIN, ({ payload: { memberAssignment } }) => {
      consumer.pause(topics.map((topic) => ({ topic })));
      const shards = memberAssignment[topicOf(settings, 'closes')] ?? [];
      const inputs = INPUT_KINDS.flatMap((kind) =>
        (memberAssignment[topicOf(settings, kind)] ?? []).map((partition) => ({ kind, partition })),
      );
      logger.info({ shards, partitions: inputs.length }, 'Joined the consumer group');
      troubles.clear('group');
      this.assign({ shards, inputs });
    });
    stopping.addEventListener('abort', onStop);
    try {
      await consumer.subscribe({ topics });
      await consumer.run({ autoCommit: false });
      for (; !stopping.aborted; await wake.wait(LOOK_EVERY_MS)) {
        if (crash) throw crash;
        if ((await countPartitions().catch(() => 0)) > partitions) return;
      }
    } finally {
      stopListening();
      stopping.removeEventListener('abort', onStop);
    }
  }
}
