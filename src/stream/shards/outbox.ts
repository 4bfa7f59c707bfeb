import { inChunks } from '../../core/basics/collections';
import { eventId, type EventLists, type OutputKind } from '../../core/model/events';
import { holdsThePrice } from '../../core/model/findings';
import type { Receipt } from '../../core/model/records';
import { OUTPUT_KINDS, type RecordKind } from '../../records/schemas';
import { closeMessages } from '../closes';
import { type Instance, step } from '../instance/instance';
import type { Metrics } from '../instance/metrics';
import type { Registry } from '../kafka/registry';
import { BATCH_RECORDS } from '../kafka/transactions';
import { behind } from '../redis/connection';
import { type Change, MOST_CHANGES, type ShardBucket } from '../redis/shard-bucket';
import type { Publisher } from './publisher';

export type Writers = ReadonlyMap<RecordKind, (record: object) => Buffer>;

export const writersOf = async (registry: Registry): Promise<Writers> =>
  new Map(
    await Promise.all(
      [...OUTPUT_KINDS, 'cuts' as const].map(async (kind) => [kind, await registry.writer(kind)] as const),
    ),
  );

export type PackedState = Omit<Change, 'offset'>;

/** Many small funds share a transaction, up to about this much. */
const FULL_AT_BYTES = 1 << 20;

/** A large day is one transaction too, but is sent as it is encoded. */
const LARGE_FROM_BYTES = 2 << 20;
const BYTES_A_SEND = 1 << 17;

interface Output {
  readonly fundId?: string;
}

/** Gives a function that counts the events in the metrics. It does not keep them alive until it is called. */
function countingOf(events: EventLists, metrics: Metrics): () => void {
  const published = new Map<OutputKind, number>();
  for (const kind of OUTPUT_KINDS) if (events[kind].length > 0) published.set(kind, events[kind].length);
  const { rejections } = events;
  const holds = events.findings.filter(holdsThePrice);
  return () => {
    for (const [topic, count] of published) metrics.published.inc({ topic }, count);
    for (const { record, code } of rejections) metrics.rejections.inc({ record, code });
    for (const { code } of holds) metrics.holds.inc({ code });
  };
}

/** What the next transaction of a shard will publish, and what Redis is to take once it has. */
export class Outbox {
  private changes: Change[] = [];
  private onCommit: (() => void)[] = [];
  fundIds: string[] = [];

  constructor(
    private readonly instance: Instance,
    private readonly bucket: ShardBucket,
    private readonly publisher: Publisher,
    private readonly writers: Writers,
    /** How far the `closes` topic is in Redis. */
    public applied: number,
  ) {}

  get isFull(): boolean {
    return this.publisher.bytes >= FULL_AT_BYTES || this.changes.length >= MOST_CHANGES;
  }

  get isEmpty(): boolean {
    return this.publisher.bytes === 0;
  }

  /** The offset that the next event of a kind will have. */
  offsetOf(kind: OutputKind): number {
    return this.publisher.offsetOf(kind);
  }

  /** The kinds take turns, so that each request of a large day has a batch of every kind. */
  async addEvents(events: EventLists): Promise<void> {
    let unfinished = OUTPUT_KINDS.map((kind) => ({ kind, batches: inChunks<Output>(events[kind], BATCH_RECORDS) }));
    while (unfinished.length > 0) {
      unfinished = unfinished.filter(({ kind, batches }) => this.addNextBatch(kind, batches));
      if (this.isDueToSend) await this.publisher.send();
    }
    this.afterCommit(countingOf(events, this.instance.metrics));
  }

  async addState(state: PackedState): Promise<void> {
    this.changes.push({ ...state, offset: this.publisher.offsetOf('closes') });
    for (const part of closeMessages(state.writes, this.instance.buckets.shards.length)) {
      this.publisher.add('closes', state.fundId, part);
      if (this.isDueToSend) await this.publisher.send();
    }
  }

  /** Drops input that the state already holds. Nothing is published for it. */
  discard(fundId: string, spent: readonly string[]): void {
    if (spent.length > 0) this.changes.push({ fundId, offset: 0, writes: Buffer.alloc(0), spent });
  }

  afterCommit(action: () => void): void {
    this.onCommit.push(action);
  }

  /** Kafka first, in one transaction, and Redis afterwards. With nothing to publish, only Redis. */
  async commit(receipt: Omit<Receipt, 'shard' | 'fundIds' | 'eventId'> | undefined): Promise<void> {
    const { shard } = this.bucket;
    const { changes, onCommit, fundIds, publisher } = this;
    this.changes = [];
    this.onCommit = [];
    this.fundIds = [];
    const to = changes.some(({ writes }) => writes.length > 0) ? publisher.offsetOf('closes') : this.applied;
    if (!this.isEmpty) {
      if (receipt)
        this.add('cuts', String(shard), {
          ...receipt,
          shard,
          fundIds,
          eventId: eventId(shard, publisher.offsetOf('cuts')),
        });
      step('struck');
      await publisher.commit();
      for (const action of onCommit) action();
    }
    if (changes.length === 0) return;
    if ((await this.bucket.apply(this.applied, to, changes)) !== to) throw behind();
    this.applied = to;
    step('applied');
  }

  private get isDueToSend(): boolean {
    return this.publisher.bytes >= LARGE_FROM_BYTES && this.publisher.unsentBytes >= BYTES_A_SEND;
  }

  /** Gives whether there was one. */
  private addNextBatch(kind: OutputKind, batches: Iterator<readonly Output[]>): boolean {
    const next = batches.next();
    if (next.done) return false;
    for (const event of next.value) this.add(kind, event.fundId ?? null, event);
    return true;
  }

  private add(kind: RecordKind, key: string | null, record: object): void {
    const write = this.writers.get(kind);
    if (!write) throw new Error(`There is no writer for ${kind}`);
    this.publisher.add(kind, key, write(record));
  }
}
