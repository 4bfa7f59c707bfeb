import { setImmediate as letIoRun, setTimeout as sleep } from 'node:timers/promises';
import type { InputKind } from '../../core/events';
import { sourceOf, type Source } from '../cuts';
import { handfulsIn, type Batch } from '../kafka/batches';
import { KafkaLog, type Cursor } from '../kafka/log';
import { storedCut } from '../redis/buckets';
import { reasonOf, topicOf } from '../settings';
import type { Context } from './context';
import type { Assignment, Membership } from './membership';
import { storeBatch } from './sorting';

const LOOK_EVERY_MS = 1000;
const RETRY_AFTER_MS = 250;
const FETCH_WAIT_MS = 200;

/** What one script takes into Redis, however well its producer has compressed it. */
const RECORDS_A_WRITE = 10_000;

/** One assigned partition. Its `offset` is where the next fetch begins, which runs ahead of what is `stored`. */
interface Feed extends Cursor {
  readonly kind: InputKind;
  readonly source: Source;
  stored: number;
}

/** Redis is not where a feed took it to be: it was emptied or put back, or another instance was quicker. */
class Moved extends Error {}

function* inWrites(batches: readonly Batch[]): Generator<Batch[]> {
  let [start, records] = [0, 0];
  for (const [index, { count }] of batches.entries()) {
    if ((records += count) < RECORDS_A_WRITE && index < batches.length - 1) continue;
    yield batches.slice(start, index + 1);
    [start, records] = [index + 1, 0];
  }
}

/** Takes this process's partitions of the input topics into Redis, whose offsets alone say where to read. */
export class Ingest {
  /** Connections of its own, since its fetches wait at the broker. */
  private readonly log: KafkaLog;

  constructor(
    private readonly context: Context,
    private readonly membership: Membership,
  ) {
    this.log = new KafkaLog(context.kafka, context.settings);
  }

  /** Whatever changes or goes wrong, the recovery is the same: ask Redis where to go on from. */
  async run(): Promise<void> {
    const { stopping, troubles } = this.context;
    while (!stopping.aborted) {
      const spell = new AbortController();
      try {
        await this.follow(this.membership.assignment, spell);
      } catch (error) {
        troubles.report('ingest', reasonOf(error));
        await sleep(RETRY_AFTER_MS);
      }
      spell.abort();
    }
    await this.log.close();
  }

  /** Runs a pump for each broker, until the assignment changes or Redis turns out to be elsewhere. */
  private async follow(assignment: Assignment, spell: AbortController): Promise<void> {
    const { membership, context } = this;
    const feeds = await this.look(assignment);
    for (const own of (await this.log.byLeader(feeds)).values()) {
      this.pump(own, spell.signal).catch((error: unknown) => {
        spell.abort(error);
        membership.changed.ring();
      });
    }
    for (;;) {
      await membership.changed.wait(LOOK_EVERY_MS);
      if (membership.assignment !== assignment || context.stopping.aborted || spell.signal.reason instanceof Moved)
        return;
      spell.signal.throwIfAborted();
      context.troubles.clear('ingest');
      const known = feeds.map(({ stored }) => stored);
      const found = await this.look(assignment);
      if (found.length !== feeds.length || found.some(({ stored }, index) => stored < (known[index] ?? 0))) return;
    }
  }

  /** The next fetch is under way while the last is stored. Partitions take turns to be first, so a flood starves none. */
  private async pump(feeds: Feed[], spell: AbortSignal): Promise<void> {
    let fetched: [Feed, Batch[]][] = [];
    while (!spell.aborted) {
      const turn = feeds.indexOf(fetched.findLast(([, batches]) => batches.length > 0)?.[0] as Feed) + 1;
      feeds.push(...feeds.splice(0, turn));
      [fetched] = await Promise.all([this.log.fetch(feeds, FETCH_WAIT_MS), this.storeAll(fetched)]);
    }
  }

  /** While Redis takes one partition's records, the next one's are read. */
  private async storeAll(fetched: readonly [Feed, Batch[]][]): Promise<void> {
    const writes: Promise<void>[] = [];
    for (const [feed, batches] of fetched) {
      if (batches.length === 0) continue;
      await letIoRun();
      const write = this.store(feed, batches);
      write.catch(() => undefined); // it is awaited below
      writes.push(write);
    }
    await Promise.all(writes);
  }

  private async store(feed: Feed, fetched: readonly Batch[]): Promise<void> {
    const { context } = this;
    for (const batches of inWrites(fetched)) {
      const span = { source: feed.source, from: feed.stored, to: batches.at(-1)?.to ?? feed.stored };
      const { records, next } = await storeBatch(span, handfulsIn(batches, span.from), context);
      if (next !== span.to) throw new Moved();
      feed.stored = span.to;
      context.metrics.ingested.inc({ topic: feed.kind }, records);
      context.stored.ring();
    }
  }

  /** Where Redis is in each partition. One in which Kafka no longer has what Redis needs is reported, and left out. */
  private async look({ inputs }: Assignment): Promise<Feed[]> {
    const { buckets, settings, troubles, metrics } = this.context;
    const sources = inputs.map(({ kind, partition }) => sourceOf(kind, partition));
    const stored = await storedCut(buckets, sources);
    const [low, high] = [await this.log.offsets(inputs, 'low'), await this.log.offsets(inputs, 'high')];
    const faults: string[] = [];
    metrics.lag.reset();
    const feeds = inputs.flatMap(({ kind, partition }, index): Feed | [] => {
      const source = sourceOf(kind, partition);
      const [offset = 0, first = 0, end = 0] = [stored[source], low[index]?.offset, high[index]?.offset];
      metrics.lag.set({ topic: kind, partition }, end - offset);
      if (first <= offset && offset <= end) return { kind, partition, source, offset, stored: offset };
      const name = `${topicOf(settings, kind)} partition ${partition}`;
      faults.push(
        offset < first
          ? `Retention has dropped offsets ${offset} to ${first - 1} of ${name}, which Redis lacks. Nothing is priced without them.`
          : `Redis is at offset ${offset} of ${name}, which ends at ${end}: it was filled from another Kafka. Run: navstrike rebuild`,
      );
      return [];
    });
    if (faults[0]) troubles.report('input', faults[0]);
    else troubles.clear('input');
    return feeds;
  }
}
