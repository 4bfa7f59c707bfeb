import { certain } from '../../core/basics/collections';
import { OUTPUT_KINDS } from '../../records/schemas';
import { TransactionWriter, type Parcel } from '../kafka/transactions';
import type { TopicKind } from '../settings';
import { step, type Context } from './context';

export const SHARD_TOPICS = [...OUTPUT_KINDS, 'cuts', 'closes'] as const;

const TRANSACTION_TIMEOUT_MS = 60_000;

/** One of the shard's partitions: what waits for it, and the offset that the first of that will have. */
interface Lane {
  readonly parcel: Parcel;
  next: number;
}

/**
 * The one writer of a shard's partition in every output topic. With no two transactions overlapping in a partition, a
 * reader on plain kafkajs is safe too. After any failure it is discarded: the commit may have happened, and only the
 * log can say.
 */
export class Publisher {
  bytes = 0;

  private constructor(
    private readonly writer: TransactionWriter,
    private readonly lanes: ReadonlyMap<TopicKind, Lane>,
  ) {}

  /** Fences the shard's last owner, and only then looks where its partitions end. */
  static async open(context: Context, shard: number): Promise<Publisher> {
    const id = `${context.settings.prefix}.shard-${shard}`;
    const writer = await TransactionWriter.open(context, id, TRANSACTION_TIMEOUT_MS);
    try {
      const ends = await context.log.offsets(
        SHARD_TOPICS.map((kind) => ({ kind, partition: shard })),
        'high',
      );
      return new Publisher(
        writer,
        new Map(ends.map((end) => [end.kind, { parcel: writer.parcelFor(end), next: end.offset }])),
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
    const { next, parcel } = this.laneOf(kind);
    return next + parcel.count;
  }

  add(kind: TopicKind, key: string | null, value: Buffer): void {
    this.laneOf(kind).parcel.add(key, value);
    this.bytes += value.length;
  }

  async commit(): Promise<void> {
    const used = [...this.lanes.values()].filter(({ parcel }) => parcel.count > 0);
    await this.writer.send(({ kind }, offset, count) => this.confirm(this.laneOf(kind), offset, count));
    step('sent');
    await this.writer.commit();
    step('committed');
    for (const lane of used) lane.next++; // the marker
    this.bytes = 0;
  }

  private laneOf(kind: TopicKind): Lane {
    return certain(this.lanes.get(kind), 'an output topic');
  }

  /** Messages anywhere but next mean another writer. Then this must not commit. */
  private confirm(lane: Lane, offset: number, count: number): void {
    const { topic, partition } = lane.parcel;
    if (offset !== lane.next)
      throw new Error(`${topic} partition ${partition} was written at offset ${offset}, not ${lane.next}`);
    lane.next += count;
  }
}
