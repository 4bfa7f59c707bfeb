import { setImmediate as letIoRun, setTimeout as sleep } from 'node:timers/promises';
import type { InputKind } from '../../core/model/events';
import { sourceOf, type Source } from '../cuts';
import type { Instance } from '../instance/instance';
import { Share, type Assignment } from '../instance/share';
import { KafkaLog, type Cursor, type Fetched } from '../kafka/log';
import { storedCut } from '../redis/buckets';
import { reasonOf, topicOf } from '../settings';
import { ifReplaced, markTopics } from '../topic-marks';
import { Batch } from './batch';

const POLL_EVERY_MS = 1000;
const RETRY_AFTER_MS = 250;
const FETCH_WAIT_MS = 200;

/** What one script takes into Redis, however well its producer has compressed it. */
const RECORDS_A_WRITE = 10_000;

/** While partitions are behind, their fetches are gathered into larger writes: up to so much for all of a broker's. */
const MOST_GATHERED_BYTES = 2 << 20;

/** One assigned partition. Its `offset` is where the next fetch begins, which runs ahead of what is `stored`. */
interface AssignedPartition extends Cursor {
  readonly kind: InputKind;
  readonly source: Source;
  stored: number;
  /** What has been fetched, and is not yet being written. */
  batch: Batch;
  /** The last write. */
  storing?: Promise<void>;
  /** Whether a fetch of it has come since ingest last began again. */
  isFetched?: boolean;
}

/** Redis is not where this instance took it to be: it was emptied or put back, or another instance was quicker. */
class OffsetMoved extends Error {}

/** Takes a thread's partitions of the input topics into Redis, whose offsets alone say where to read. */
export class Ingest {
  /** Connections of its own, since its fetches wait at the broker. */
  private readonly log: KafkaLog;

  constructor(
    private readonly instance: Instance,
    private readonly share: Share,
    private readonly onStored: () => void,
  ) {
    this.log = new KafkaLog(instance.kafka, instance.settings);
  }

  /** Whatever changes or goes wrong, the recovery is the same: ask Redis where to go on from. */
  async run(): Promise<void> {
    const { stopping, problems } = this.instance;
    while (!stopping.aborted) {
      const session = new AbortController();
      try {
        await this.follow(this.share.assignment, session);
      } catch (error) {
        problems.report('ingest', reasonOf(error));
        await sleep(RETRY_AFTER_MS);
      }
      session.abort();
    }
    await this.log.close();
  }

  /** Consumes from each broker, until the assignment changes or Redis turns out to be elsewhere. */
  private async follow(assignment: Assignment, session: AbortController): Promise<void> {
    const { share, instance } = this;
    const partitions = await this.positions(assignment);
    await markTopics(
      instance,
      partitions.filter(({ stored }) => stored > 0),
    );
    for (const own of (await this.log.byLeader(partitions)).values()) {
      this.consume(own, session.signal).catch((error: unknown) => {
        session.abort(error);
        share.changed.notify();
      });
    }
    for (;;) {
      await share.changed.wait(POLL_EVERY_MS);
      if (share.assignment !== assignment || instance.stopping.aborted || session.signal.reason instanceof OffsetMoved)
        return;
      session.signal.throwIfAborted();
      if (partitions.every(({ isFetched }) => isFetched)) instance.problems.clear('ingest');
      const known = partitions.map(({ stored }) => stored);
      const found = await this.positions(assignment);
      if (found.length !== partitions.length || found.some(({ stored }, index) => stored < (known[index] ?? 0))) return;
    }
  }

  /** The next fetch, and the last writes, are under way while a fetch is routed. */
  private async consume(partitions: readonly AssignedPartition[], session: AbortSignal): Promise<void> {
    let fetches: Fetched<AssignedPartition>[] = [];
    while (!session.aborted) {
      [fetches] = await Promise.all([this.log.fetch(partitions, FETCH_WAIT_MS), this.takeAll(fetches.splice(0))]);
      for (const assigned of partitions) assigned.isFetched = true;
    }
  }

  private async takeAll(fetches: readonly Fetched<AssignedPartition>[]): Promise<void> {
    await letIoRun();
    for (const fetch of fetches) await this.take(fetch);
    const isFull = fetches.reduce((bytes, { cursor }) => bytes + cursor.batch.bytes, 0) >= MOST_GATHERED_BYTES;
    for (const { cursor, isAtEnd } of fetches) if (isAtEnd || isFull) await this.write(cursor);
  }

  private async take({ cursor: assigned, messages, to }: Fetched<AssignedPartition>): Promise<void> {
    if (assigned.batch.span.to === 0 && to > 0) await markTopics(this.instance, [assigned]);
    for (let start = 0; assigned.batch.span.to < to;) {
      const end = start + RECORDS_A_WRITE - assigned.batch.count;
      await assigned.batch.add(messages.slice(start, end), messages[end]?.offset ?? to);
      if (assigned.batch.count === RECORDS_A_WRITE) await this.write(assigned);
      start = end;
    }
  }

  /** Starts to store the partition's batch, once the one before it is stored. */
  private async write(assigned: AssignedPartition): Promise<void> {
    const { batch } = assigned;
    const { source, from, to } = batch.span;
    await assigned.storing;
    if (to === from) return;
    assigned.batch = new Batch(source, to, this.instance);
    assigned.storing = this.store(assigned, batch);
    assigned.storing.catch(() => undefined); // it is awaited above
  }

  private async store(assigned: AssignedPartition, batch: Batch): Promise<void> {
    const { to } = batch.span;
    if ((await batch.store()) !== to) throw new OffsetMoved();
    assigned.stored = to;
    this.instance.metrics.ingested.inc({ topic: assigned.kind }, batch.count);
    this.onStored();
  }

  /** Where Redis is in each partition. One in which Kafka no longer has what Redis needs is reported, and left out. */
  private async positions({ inputs }: Assignment): Promise<AssignedPartition[]> {
    const { buckets, settings, problems, metrics } = this.instance;
    const sources = inputs.map(({ kind, partition }) => sourceOf(kind, partition));
    const stored = await storedCut(buckets, sources);
    const low = await this.log.offsets(inputs, 'low');
    const high = await this.log.offsets(inputs, 'high');
    const faults: string[] = [];
    metrics.lag.reset();
    const partitions = inputs.flatMap(({ kind, partition }, index): AssignedPartition | [] => {
      const source = sourceOf(kind, partition);
      const offset = stored[source] ?? 0;
      const first = low[index]?.offset ?? 0;
      const end = high[index]?.offset ?? 0;
      metrics.lag.set({ topic: kind, partition }, end - offset);
      if (first <= offset && offset <= end)
        return { kind, partition, source, offset, stored: offset, batch: new Batch(source, offset, this.instance) };
      const name = `${topicOf(settings, kind)} partition ${partition}`;
      faults.push(
        offset < first
          ? `Retention has dropped offsets ${offset} to ${first - 1} of ${name}, which Redis lacks. Nothing is priced without them.`
          : `Redis is at offset ${offset} of ${name}, which ends at ${end}. ${ifReplaced(kind)}`,
      );
      return [];
    });
    if (faults[0]) problems.report('input', faults[0]);
    else problems.clear('input');
    return partitions;
  }
}
