import type { Cluster, Kafka } from 'kafkajs';
import { groupBy } from '../../core/basics/collections';
import type { Cut } from '../../engine/state/sections';
import { INPUT_KINDS } from '../../records/schemas';
import { sourceOf } from '../cuts';
import { OperatorError, reasonOf, topicOf, type Settings, type TopicKind } from '../settings';
import { ignoringFailure, within } from '../waiting';
import { messagesIn, type Batch, type Message } from './batches';
import { connected, REQUEST_TIMEOUT_MS } from './client';
import { clusterOf } from './internals';
import { fetchBatches } from './requests';

export interface Place {
  readonly kind: TopicKind;
  readonly partition: number;
}

/** A place to read from. Reading moves `offset` on. */
export interface Cursor extends Place {
  offset: number;
}

/** Reads offsets and committed records straight from the partitions, with no consumer group and so with no write access. */
export class KafkaLog {
  private cluster: Promise<Cluster> | undefined;

  constructor(
    private readonly kafka: Kafka,
    private readonly settings: Settings,
  ) {}

  async close(): Promise<void> {
    const { cluster } = this;
    this.cluster = undefined;
    await ignoringFailure(cluster?.then((open) => open.disconnect()));
  }

  /** All the partitions of these topics, from fresh metadata: kafkajs's own can be five minutes old. */
  async placesOf(kinds: readonly TopicKind[]): Promise<Place[]> {
    return this.using(kinds, async (cluster) => {
      await cluster.refreshMetadata();
      return kinds.flatMap((kind) =>
        this.partitionsOf(cluster, kind)
          .map(({ partitionId }) => ({ kind, partition: partitionId }))
          .sort((a, b) => a.partition - b.partition),
      );
    });
  }

  /** The places that each broker leads. */
  byLeader<P extends Place>(places: readonly P[]): Promise<Map<number, P[]>> {
    return this.using([...new Set(places.map(({ kind }) => kind))], (cluster) =>
      Promise.resolve(groupBy(places, (place) => this.leaderOf(cluster, place))),
    );
  }

  /** High watermarks, or the first offsets that retention has left. */
  async offsets(places: readonly Place[], end: 'high' | 'low'): Promise<Cursor[]> {
    const byKind = [...groupBy(places, ({ kind }) => kind)];
    const asked = byKind.map(([kind, own]) => ({
      topic: this.topic(kind),
      partitions: own.map(({ partition }) => ({ partition })),
      fromBeginning: end === 'low',
    }));
    const list = async (cluster: Cluster): Promise<Cursor[]> => {
      const answer: unknown = await cluster.fetchTopicsOffset(asked);
      const offsets = new Map(
        (answer as { topic: string; partitions: { partition: number; offset: string }[] }[]).flatMap(
          ({ topic, partitions }) =>
            partitions.map(({ partition, offset }) => [`${topic} ${partition}`, Number(offset)]),
        ),
      );
      return places.map(({ kind, partition }) => {
        const offset = offsets.get(`${this.topic(kind)} ${partition}`) ?? -1;
        // Failing in here also drops the metadata, which may be from before the partition was added.
        if (offset < 0) throw new Error(`${this.topic(kind)} partition ${partition} has no leader`);
        return { kind, partition, offset };
      });
    };
    return this.using(
      byKind.map(([kind]) => kind),
      list,
    );
  }

  /** The same, for every partition of every input topic. */
  async inputCut(end: 'high' | 'low'): Promise<Cut> {
    const cursors = await this.offsets(await this.placesOf(INPUT_KINDS), end);
    return Object.fromEntries(
      cursors.map(({ kind, partition, offset }) => [sourceOf(kind as (typeof INPUT_KINDS)[number], partition), offset]),
    );
  }

  /** One round of fetches, which moves the cursors past what it gives. It waits up to `waitMs` if there is nothing yet. */
  async fetch<C extends Cursor>(cursors: readonly C[], waitMs: number): Promise<[C, Batch[]][]> {
    const fetchFrom = ([leader, own]: [number, C[]]): Promise<[C, Batch[]][]> =>
      this.using([], async (cluster) => {
        const parts = own.map(({ kind, partition, offset }) => ({ topic: this.topic(kind), partition, offset }));
        const answers = await fetchBatches(await cluster.findBroker({ nodeId: String(leader) }), parts, waitMs);
        return own.map((cursor, index) => [cursor, answers[index] ?? []]);
      });
    const fetched = (await Promise.all([...(await this.byLeader(cursors))].map(fetchFrom))).flat();
    for (const [cursor, batches] of fetched) cursor.offset = batches.at(-1)?.to ?? cursor.offset;
    return fetched;
  }

  /** As `fetch`, with the committed records unpacked. */
  async poll<C extends Cursor>(cursors: readonly C[], waitMs: number): Promise<[C, Message[]][]> {
    const starts = new Map(cursors.map((cursor) => [cursor, cursor.offset]));
    const fetched = await this.fetch(cursors, waitMs);
    return Promise.all(
      fetched.map(async ([cursor, batches]) => [cursor, await messagesIn(batches, starts.get(cursor) ?? 0)]),
    );
  }

  /**
   * The committed records from the cursor up to `end`. An open transaction is waited for; with `stopAtOpen` the reading
   * ends there instead.
   */
  async *read(cursor: Cursor, end: number, stopAtOpen = false): AsyncGenerator<Message[]> {
    for (let idle = 0; cursor.offset < end;) {
      const before = cursor.offset;
      const [[, messages] = [cursor, []]] = await this.poll([cursor], stopAtOpen ? 0 : 200);
      idle = cursor.offset > before ? 0 : idle + 1;
      if (idle > 0 && stopAtOpen) return;
      if (idle > 450)
        throw new Error(
          `an open transaction hides ${this.topic(cursor.kind)} partition ${cursor.partition} from offset ${cursor.offset}`,
        );
      cursor.offset = Math.min(cursor.offset, end);
      yield messages.filter(({ offset }) => offset < end);
    }
  }

  private topic(kind: TopicKind): string {
    return topicOf(this.settings, kind);
  }

  private partitionsOf(cluster: Cluster, kind: TopicKind): ReturnType<Cluster['findTopicPartitionMetadata']> {
    const partitions = cluster.findTopicPartitionMetadata(this.topic(kind));
    if (partitions.length === 0) throw new Error(`${this.topic(kind)} has no partitions`);
    return partitions;
  }

  private leaderOf(cluster: Cluster, { kind, partition }: Place): number {
    return this.partitionsOf(cluster, kind).find(({ partitionId }) => partitionId === partition)?.leader ?? -1;
  }

  /** After any failure the connections are dropped, since a fresh start is the one recovery that always works. */
  private async using<T>(kinds: readonly TopicKind[], work: (cluster: Cluster) => Promise<T>): Promise<T> {
    const opening = (this.cluster ??= connected(clusterOf(this.kafka), this.settings));
    try {
      const cluster = await opening;
      const prepared = cluster.addMultipleTargetTopics(kinds.map((kind) => this.topic(kind)));
      return await within(
        REQUEST_TIMEOUT_MS + 5000,
        'Kafka',
        prepared.then(() => work(cluster)),
      );
    } catch (error) {
      if (this.cluster === opening) void this.close();
      const reason = reasonOf(error);
      if (reason.includes('does not host this topic-partition')) {
        throw new OperatorError(`Kafka lacks some of the topics ${this.settings.prefix}.*. Run: navstrike setup`);
      }
      if (!reason.includes('not within the range of offsets')) throw error;
      const { topic, partition } = error as { topic?: string; partition?: number };
      throw new OperatorError(
        `Retention has dropped records of ${topic ?? 'a topic'} partition ${partition ?? '?'} that are needed. Nothing is priced without them.`,
      );
    }
  }
}
