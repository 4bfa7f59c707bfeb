import { required } from '../../core/basics/collections';
import { OUTPUT_KINDS } from '../../records/schemas';
import { step, type Instance } from '../instance/instance';
import { TransactionWriter, type PartitionQueue } from '../kafka/transactions';
import type { TopicKind } from '../settings';

export const SHARD_TOPICS = [...OUTPUT_KINDS, 'cuts', 'closes'] as const;

/** The events of 100,000 orders take some 10 seconds to send. A dead owner's transaction ends sooner, when it is fenced. */
const TRANSACTION_TIMEOUT_MS = 180_000;

/** One of the shard's partitions: what waits for it, and the offset that the first of that will have. */
interface OutputPartition {
  readonly queue: PartitionQueue;
  next: number;
}

/**
 * The one writer of a shard's partition in every output topic. With no two transactions overlapping in a partition, a
 * reader on plain kafkajs is safe too. After any failure it is discarded: the commit may have happened, and only the
 * log can say.
 */
export class Publisher {
  /** Of the transaction, and of its part that has not been sent. */
  bytes = 0;
  unsentBytes = 0;
  private readonly written = new Set<OutputPartition>();

  private constructor(
    private readonly writer: TransactionWriter,
    private readonly partitions: ReadonlyMap<TopicKind, OutputPartition>,
  ) {}

  /** Fences the shard's last owner, and only then looks where its partitions end. */
  static async open(instance: Instance, shard: number): Promise<Publisher> {
    const id = `${instance.settings.prefix}.shard-${shard}`;
    const writer = await TransactionWriter.open(instance.settings, id, TRANSACTION_TIMEOUT_MS);
    try {
      const ends = await instance.log.offsets(
        SHARD_TOPICS.map((kind) => ({ kind, partition: shard })),
        'high',
      );
      return new Publisher(
        writer,
        new Map(ends.map((end) => [end.kind, { queue: writer.queueFor(end), next: end.offset }])),
      );
    } catch (error) {
      await writer.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.writer.close();
  }

  /** The offset that the next message added will have. */
  offsetOf(kind: TopicKind): number {
    const { next, queue } = this.partitionOf(kind);
    return next + queue.count;
  }

  add(kind: TopicKind, key: string | null, value: Buffer): void {
    this.partitionOf(kind).queue.add(key, value);
    this.bytes += value.length;
    this.unsentBytes += value.length;
  }

  /** Sends what has been added. No reader sees it before the commit. */
  async send(): Promise<void> {
    await this.writer.send(
      ({ kind }, offset, count) => this.confirm(this.partitionOf(kind), offset, count),
      this.partitions.size,
    );
    this.unsentBytes = 0;
  }

  async commit(): Promise<void> {
    await this.send();
    step('sent');
    await this.writer.commit();
    step('committed');
    for (const output of this.written) output.next++; // the marker
    this.written.clear();
    this.bytes = 0;
  }

  private partitionOf(kind: TopicKind): OutputPartition {
    return required(this.partitions.get(kind), 'an output topic');
  }

  /** Messages anywhere but next mean another writer. Then this must not commit. */
  private confirm(output: OutputPartition, offset: number, count: number): void {
    const { topic, partition } = output.queue;
    if (offset !== output.next)
      throw new Error(`${topic} partition ${partition} was written at offset ${offset}, not ${output.next}`);
    output.next += count;
    this.written.add(output);
  }
}
