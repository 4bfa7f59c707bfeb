import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, Kafka } from 'kafkajs';
import { groupBy, required } from '../../core/basics/collections';
import type { Instant } from '../../core/basics/days';
import type { Cut } from '../../engine/state/sections';
import { INPUT_KINDS } from '../../records/schemas';
import { sourceOf } from '../cuts';
import { OperatorError, reasonOf, topicOf, type Settings, type TopicKind } from '../settings';
import { ignoringFailure, within } from '../waiting';
import { clusterOf, connected, REQUEST_TIMEOUT_MS } from './client';
import {
  committedIn,
  fetchFrom,
  firstGapIn,
  ISOLATION,
  type FetchedRecord,
  type Message,
  type PartitionAnswer,
} from './fetching';
import { DamagedBatch } from './mends';

export interface Place {
  readonly kind: TopicKind;
  readonly partition: number;
}

/** A place to read from. Reading moves `offset` on. */
export interface Cursor extends Place {
  offset: number;
}

/** What one fetch gave of one partition. */
export interface Fetched<C extends Cursor> {
  readonly cursor: C;
  readonly messages: Message[];
  /** Where it left the cursor. */
  readonly to: number;
  /** Whether all that is committed has been read, for now. A throttled answer does not say. */
  readonly isAtEnd: boolean;
}

const OPEN_TRANSACTION_WAIT_MS = 90_000;

/** The topics that Redis is refilled from, and that `verify` repeats. */
export const RECORD_TOPICS: readonly TopicKind[] = [...INPUT_KINDS, 'closes', 'cuts'];

/** Reads offsets and committed records straight from the partitions, with no consumer group and so with no write access. */
export class KafkaLog {
  private cluster: Promise<Cluster> | undefined;
  private throttledUntil = 0;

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

  /** High watermarks, the first offsets that retention has left, or the first with a record of a time or later. */
  async offsets(places: readonly Place[], end: 'high' | 'low' | ((kind: TopicKind) => Instant)): Promise<Cursor[]> {
    const byKind = [...groupBy(places, ({ kind }) => kind)];
    const asked = byKind.map(([kind, own]) => ({
      topic: this.topic(kind),
      partitions: own.map(({ partition }) => ({ partition })),
      ...(typeof end === 'string' ? { fromBeginning: end === 'low' } : { fromTimestamp: end(kind) }),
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
        const offset = offsets.get(`${this.topic(kind)} ${partition}`) ?? NaN;
        if (offset < 0 && typeof end !== 'string') return { kind, partition, offset: Infinity };
        // Failing in here also drops the metadata, which may be from before the partition was added.
        if (!(offset >= 0)) throw new Error(`${this.topic(kind)} partition ${partition} has no leader`);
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

  /** The first record at the cursor, committed or not, and the offset from which an open transaction hides the rest. */
  async peek(cursor: Cursor): Promise<{ first: FetchedRecord | undefined; lastStable: number }> {
    for (;;) {
      const [answer] = await this.answersOf([cursor], 0, ISOLATION.uncommitted);
      if (answer)
        return {
          first: answer.messages.find(({ offset }) => Number(offset) >= cursor.offset),
          lastStable: Number(answer.lastStableOffset),
        };
    }
  }

  /**
   * The committed records from the cursor up to `end`. An open transaction is waited for; with `stopAtOpen` the reading
   * ends there instead.
   */
  async *read(cursor: Cursor, end: number, stopAtOpen = false): AsyncGenerator<Message[]> {
    for (let movedAt = Date.now(); cursor.offset < end;) {
      const before = cursor.offset;
      const { messages, isAtEnd } = required((await this.fetch([cursor], stopAtOpen ? 0 : 200))[0], 'an answer');
      if (cursor.offset > before || !isAtEnd) movedAt = Date.now();
      else if (stopAtOpen) return;
      if (Date.now() - movedAt > OPEN_TRANSACTION_WAIT_MS)
        throw new Error(
          `an open transaction hides ${this.topic(cursor.kind)} partition ${cursor.partition} from offset ${cursor.offset}`,
        );
      cursor.offset = Math.min(cursor.offset, end);
      yield messages.filter(({ offset }) => offset < end);
    }
  }

  /** One round of fetches, which moves the cursors past what it gives. It waits up to `waitMs` if there is nothing yet. */
  async fetch<C extends Cursor>(cursors: readonly C[], waitMs: number): Promise<Fetched<C>[]> {
    const shares = [...(await this.byLeader(cursors)).values()];
    const answers = (await Promise.all(shares.map((own) => this.answersOf(own, waitMs, ISOLATION.committed)))).flat();
    const answered = shares.flat().map((cursor, index) => ({ cursor, answer: answers[index] }));
    for (const { cursor, answer } of answered) {
      const gap = answer && RECORD_TOPICS.includes(cursor.kind) ? firstGapIn(answer, cursor.offset) : undefined;
      if (gap !== undefined)
        throw new OperatorError(
          `${this.nameOf(cursor)} lacks offset ${gap}: the topic has been compacted, or its log is damaged. Nothing is priced without it.`,
        );
    }
    return answered.map(({ cursor, answer }) => {
      const messages = answer ? committedIn(answer, cursor.offset) : [];
      cursor.offset = Math.max(cursor.offset, Number(answer?.messages.at(-1)?.offset ?? -1) + 1);
      return { cursor, messages, to: cursor.offset, isAtEnd: cursor.offset >= Number(answer?.lastStableOffset) };
    });
  }

  /** The cursors have one leader. kafkajs does not say which partition it failed to decode, so each is then tried alone. */
  private async answersOf(
    cursors: readonly Cursor[],
    waitMs: number,
    isolation: number,
  ): Promise<(PartitionAnswer | undefined)[]> {
    const first = required(cursors[0], 'a cursor');
    const parts = cursors.map(({ kind, partition, offset }) => ({ topic: this.topic(kind), partition, offset }));
    if (this.throttledUntil > Date.now()) await sleep(this.throttledUntil - Date.now());
    try {
      const { answers, throttleMs } = await this.using([first.kind], async (cluster) =>
        fetchFrom(
          await cluster.findBroker({ nodeId: String(this.leaderOf(cluster, first)) }),
          parts,
          waitMs,
          isolation,
        ),
      );
      this.throttledUntil = Math.max(this.throttledUntil, Date.now() + throttleMs);
      return answers;
    } catch (error) {
      if (!(error instanceof DamagedBatch || error instanceof RangeError)) throw error;
      for (const cursor of cursors.length > 1 ? cursors : []) await this.answersOf([cursor], 0, isolation);
      if (cursors.length > 1) throw error;
      throw new OperatorError(
        `${this.nameOf(first)} cannot be read from offset ${first.offset}: ${reasonOf(error)}. Nothing is priced until its log is repaired.`,
      );
    }
  }

  private nameOf({ kind, partition }: Place): string {
    return `${this.topic(kind)} partition ${partition}`;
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
