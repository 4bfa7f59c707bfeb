import type { Producer, Transaction } from 'kafkajs';
import { groupBy } from '../../core/basics/collections';
import { OUTPUT_KINDS } from '../../records/schemas';
import { connected, inSendableChunks, producerOf, type Outgoing } from '../kafka/client';
import { topicOf, type TopicKind } from '../settings';
import { quietly, within } from '../waiting';
import { step, type Context } from './context';

export const SHARD_TOPICS = [...OUTPUT_KINDS, 'cuts', 'closes'] as const;

const COMMIT_TIMEOUT_MS = 45_000;

/**
 * The one writer of a shard's partition in every output topic. With no two transactions overlapping in a partition, a
 * reader on unmended kafkajs is safe too. After any failure it is discarded: the commit may have happened, and only the
 * log can say.
 */
export class Publisher {
  private readonly waiting = new Map<TopicKind, Outgoing[]>();
  private readonly next = new Map<TopicKind, number>();
  bytes = 0;

  private constructor(
    private readonly context: Context,
    private readonly shard: number,
    private readonly producer: Producer,
    private transaction: Transaction,
  ) {}

  /** Fences the shard's last owner, and only then looks where its partitions end. `connect` alone fences no one. */
  static async open(context: Context, shard: number): Promise<Publisher> {
    const producer = producerOf(context.kafka, `${context.settings.prefix}.shard-${shard}`);
    try {
      await connected(producer, context.settings);
      const publisher = new Publisher(
        context,
        shard,
        producer,
        await within(COMMIT_TIMEOUT_MS, 'Fencing', producer.transaction()),
      );
      const ends = await context.log.offsets(
        SHARD_TOPICS.map((kind) => ({ kind, partition: shard })),
        'high',
      );
      for (const { kind, offset } of ends) publisher.next.set(kind, offset);
      return publisher;
    } catch (error) {
      await quietly(producer.disconnect());
      throw error;
    }
  }

  async close(): Promise<void> {
    await quietly(this.producer.disconnect());
  }

  /** The offset that the next message added will have. */
  offsetOf(kind: TopicKind): number {
    return (this.next.get(kind) ?? 0) + (this.waiting.get(kind)?.length ?? 0);
  }

  add(kind: TopicKind, key: string | null, value: Buffer): void {
    const messages = this.waiting.get(kind);
    const message = { key, value, partition: this.shard };
    if (messages) messages.push(message);
    else this.waiting.set(kind, [message]);
    this.bytes += value.length;
  }

  async commit(): Promise<void> {
    await within(COMMIT_TIMEOUT_MS, 'A transaction', this.send());
    step('sent');
    await within(COMMIT_TIMEOUT_MS, 'A commit', this.transaction.commit());
    step('committed');
    for (const kind of this.waiting.keys()) this.next.set(kind, (this.next.get(kind) ?? 0) + 1); // the marker
    this.waiting.clear();
    this.bytes = 0;
    this.transaction = await this.producer.transaction();
  }

  /** One broker a request: when one of several fails, kafkajs sends again to those that have not answered yet. */
  private async send(): Promise<void> {
    const { log, settings } = this.context;
    const queues = await Promise.all(
      [...this.waiting].map(async ([kind, messages]) => ({
        kind,
        chunks: inSendableChunks(messages),
        leader: await log.leaderOf({ kind, partition: this.shard }),
      })),
    );
    for (const own of groupBy(queues, ({ leader }) => leader).values()) {
      for (let round = 0; own.some(({ chunks }) => round < chunks.length); round++) {
        const parts = own.flatMap(({ kind, chunks }) =>
          chunks[round] ? { kind, topic: topicOf(settings, kind), messages: chunks[round] ?? [] } : [],
        );
        const written = await this.transaction.sendBatch({ topicMessages: parts });
        for (const { kind, topic, messages } of parts) {
          this.confirm(kind, Number(written.find(({ topicName }) => topicName === topic)?.baseOffset), messages.length);
        }
      }
    }
  }

  /** Messages anywhere but next mean another writer, or a send that was repeated. Either way this must not commit. */
  private confirm(kind: TopicKind, baseOffset: number, count: number): void {
    const expected = this.next.get(kind) ?? 0;
    if (baseOffset !== expected)
      throw new Error(`${kind} partition ${this.shard} was written at offset ${baseOffset}, not ${expected}`);
    this.next.set(kind, expected + count);
  }
}
