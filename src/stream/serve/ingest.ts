import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, EachBatchPayload, KafkaMessage } from 'kafkajs';
import type { InputKind } from '../../core/events';
import { INPUT_KINDS } from '../../records/schemas';
import { kindOfSource, partitionOfSource, sourceOf, type Source } from '../cuts';
import { connected } from '../kafka/client';
import type { Span } from '../redis/bucket';
import { reasonOf, topicOf } from '../settings';
import { Bell, quietly } from '../waiting';
import { storedCut, type Context } from './context';
import { storeBatch } from './sorting';

const LOOK_EVERY_MS = 1000;
const RETRY_AFTER_MS = 250;

/** One assigned partition. */
interface Feed {
  /** Where the consumer will read next. Undefined until it has been told. */
  position: number | undefined;
  /** Writes to Redis go one after another, markers among them. */
  writing: Promise<unknown>;
  writes: number;
  isPaused: boolean;
}

/**
 * The member of the consumer group. It takes its partitions of the input topics into Redis, whose offsets alone say where
 * to read: none is committed to Kafka. Its partitions of the `closes` topic are the shards that this process strikes.
 */
export class Ingest {
  shards: readonly number[] = [];
  private feeds = new Map<Source, Feed>();
  private readonly wake = new Bell();

  constructor(
    private readonly context: Context,
    private readonly sessionTimeout: number,
  ) {
    context.stopping.addEventListener('abort', () => this.wake.ring());
  }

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
        maxBytes: 6 << 20,
        allowAutoTopicCreation: false,
        retry: { retries: 4, restartOnFailure: () => Promise.resolve(false) },
      });
      try {
        await this.consume(await connected(consumer, settings));
      } catch (error) {
        troubles.report('group', reasonOf(error));
        await sleep(RETRY_AFTER_MS);
      }
      [this.shards, this.feeds] = [[], new Map<Source, Feed>()];
      await quietly(consumer.disconnect());
    }
  }

  private kindOf(topic: string): InputKind {
    return topic.slice(this.context.settings.prefix.length + 1) as InputKind;
  }

  private async consume(consumer: Consumer): Promise<void> {
    const { settings, log, stopping, troubles, logger, stored } = this.context;
    const closes = topicOf(settings, 'closes');
    const partitions = (await log.placesOf(INPUT_KINDS)).length;
    let [crash, isCurrent] = [undefined as Error | undefined, true];
    const feedOf = (source: Source): Feed | undefined => (isCurrent ? this.feeds.get(source) : undefined);

    consumer.on(consumer.events.CRASH, ({ payload }) => {
      crash = payload.error;
      this.wake.ring();
    });
    consumer.on(consumer.events.GROUP_JOIN, ({ payload: { memberAssignment } }) => {
      if (!isCurrent) return;
      const { [closes]: shards = [], ...inputs } = memberAssignment;
      const sources = Object.entries(inputs).flatMap(([topic, own]) =>
        own.map((partition) => sourceOf(this.kindOf(topic), partition)),
      );
      this.feeds = new Map(
        sources.map((source) => [
          source,
          { position: undefined, writing: Promise.resolve(), writes: 0, isPaused: true },
        ]),
      );
      this.shards = shards;
      // Nothing is read before Redis has said from where.
      consumer.pause(Object.entries(memberAssignment).map(([topic, own]) => ({ topic, partitions: own })));
      logger.info({ shards, partitions: sources.length }, 'Joined the consumer group');
      troubles.clear('group');
      this.wake.ring();
      stored.ring();
    });
    // A fetch of only markers and aborted records never reaches eachBatch, and a cut would wait for it for ever.
    consumer.on(
      consumer.events.END_BATCH_PROCESS,
      ({ payload: { topic, partition, batchSize, firstOffset, lastOffset } }) => {
        const source = sourceOf(this.kindOf(topic), partition);
        const feed = feedOf(source);
        if (!feed || batchSize > 0 || (firstOffset as string | null) === null) return;
        this.write(consumer, feed, { source, from: Number(firstOffset), to: Number(lastOffset) + 1 }, []).catch(() =>
          this.wake.ring(),
        );
      },
    );

    try {
      await consumer.subscribe({
        topics: [closes, ...INPUT_KINDS.map((kind) => topicOf(settings, kind))],
        fromBeginning: true,
      });
      await consumer.run({
        autoCommit: false,
        partitionsConsumedConcurrently: 3,
        eachBatch: (payload) => this.take(consumer, payload, feedOf),
      });
      while (!stopping.aborted) {
        if (crash) throw crash;
        if ((await this.look(consumer)) > partitions) return;
        await this.wake.wait(LOOK_EVERY_MS);
      }
    } finally {
      isCurrent = false;
    }
  }

  /** An outage of Redis or of the registry is waited out, with the heartbeat going. */
  private async take(
    consumer: Consumer,
    payload: EachBatchPayload,
    feedOf: (source: Source) => Feed | undefined,
  ): Promise<void> {
    const { troubles, metrics } = this.context;
    const { batch } = payload;
    const kind = this.kindOf(batch.topic);
    const span = {
      source: sourceOf(kind, batch.partition),
      from: Number(batch.firstOffset()),
      to: Number(batch.lastOffset()) + 1,
    };
    for (
      let feed = feedOf(span.source);
      feed && payload.isRunning() && !payload.isStale();
      feed = feedOf(span.source)
    ) {
      try {
        await this.write(consumer, feed, span, batch.messages);
        metrics.ingested.inc({ topic: kind }, batch.messages.length);
        troubles.clear('ingest');
        return;
      } catch (error) {
        troubles.report('ingest', reasonOf(error));
        await sleep(RETRY_AFTER_MS);
        await payload.heartbeat();
      }
    }
  }

  private write(consumer: Consumer, feed: Feed, span: Span, messages: readonly KafkaMessage[]): Promise<void> {
    feed.writes++;
    feed.position = span.to;
    const written = feed.writing.then(async () => {
      const stored = await storeBatch(span, messages, this.context);
      if (stored !== span.to) this.seek(consumer, feed, span.source, stored);
      this.context.stored.ring();
    });
    feed.writing = written.catch(() => undefined).finally(() => feed.writes--);
    return written;
  }

  private seek(consumer: Consumer, feed: Feed, source: Source, offset: number): void {
    feed.position = offset;
    consumer.seek({
      topic: topicOf(this.context.settings, kindOfSource(source)),
      partition: partitionOfSource(source),
      offset: String(offset),
    });
  }

  /** Follows Redis if it has been emptied or put back, and sees that Kafka still has what it needs. Counts the partitions. */
  private async look(consumer: Consumer): Promise<number> {
    const { log, buckets, settings, troubles, metrics } = this.context;
    const { feeds } = this;
    const before = new Map([...feeds].map(([source, { position, writes }]) => [source, writes > 0 ? NaN : position]));
    try {
      const stored = await storedCut(buckets, [...feeds.keys()]);
      const [low, high] = [await log.inputCut('low'), await log.inputCut('high')];
      const faults: string[] = [];
      metrics.lag.reset();
      for (const [source, feed] of feeds === this.feeds ? feeds : []) {
        const [offset = 0, first = 0, end = 0] = [stored[source], low[source], high[source]];
        const place = { topic: topicOf(settings, kindOfSource(source)), partitions: [partitionOfSource(source)] };
        const name = `${place.topic} partition ${partitionOfSource(source)}`;
        metrics.lag.set({ topic: kindOfSource(source), partition: partitionOfSource(source) }, end - offset);
        if (offset < first)
          faults.push(
            `Retention has dropped offsets ${offset} to ${first - 1} of ${name}, which Redis lacks. Nothing is priced without them.`,
          );
        if (offset > end)
          faults.push(
            `Redis is at offset ${offset} of ${name}, which ends at ${end}: it was filled from another Kafka. Run: navstrike rebuild`,
          );
        const isLost = offset < first || offset > end;
        if (!isLost && feed.writes === 0 && feed.position === before.get(source) && feed.position !== offset)
          this.seek(consumer, feed, source, offset);
        if (isLost !== feed.isPaused) consumer[isLost ? 'pause' : 'resume']([place]);
        feed.isPaused = isLost;
      }
      if (faults[0]) troubles.report('input', faults[0]);
      else troubles.clear('input');
      return Object.keys(high).length;
    } catch (error) {
      troubles.report('input', reasonOf(error));
      return 0;
    }
  }
}
