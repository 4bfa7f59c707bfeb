import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, Kafka } from 'kafkajs';
import { getOrCreate, groupBy } from '../../core/basics/collections';
import { topicOf, type Settings, type TopicKind } from '../settings';
import { ignoringFailure, within } from '../waiting';
import { BatchWriter, type Headers } from './batches';
import { connected } from './client';
import { clusterOf, coordinatorOf, type Coordinator, type ProducerIdentity } from './internals';
import type { Place } from './log';
import { produceBatches } from './requests';

/** A broker takes a batch of about a megabyte. */
const BATCH_BYTES = 800_000;
const STEP_TIMEOUT_MS = 45_000;
const COORDINATOR_TIMEOUT_MS = 10_000;

/** What a transaction has for one partition. */
export class PartitionQueue implements Place {
  readonly batches: BatchWriter[] = [];
  count = 0;
  /** How many records this writer has sent to the partition. The broker refuses a batch that does not follow on. */
  sequence = 0;
  private lastKey = { text: null as string | null, bytes: null as Buffer | null };

  constructor(
    readonly kind: TopicKind,
    readonly topic: string,
    readonly partition: number,
  ) {}

  add(key: string | null, value: Buffer | null, headers?: Headers): void {
    if (key !== this.lastKey.text) this.lastKey = { text: key, bytes: key === null ? null : Buffer.from(key) };
    let batch = this.batches.at(-1);
    if (!batch || batch.length + (value?.length ?? 0) > BATCH_BYTES) this.batches.push((batch = new BatchWriter()));
    batch.add(this.lastKey.bytes, value, headers);
    this.count++;
  }
}

/** The coordinator may still be closing the last transaction, or be loading, or have moved. */
async function withRetries<T>(request: () => Promise<T>, findAgain?: () => Promise<unknown>): Promise<T> {
  for (let waited = 0, pause = 1; ; waited += pause, pause = Math.min(1.5 * pause, 300)) {
    try {
      return await request();
    } catch (error) {
      const { retriable, type } = error as { retriable?: boolean; type?: string };
      const isBusy = type === 'CONCURRENT_TRANSACTIONS';
      if (!retriable || waited > COORDINATOR_TIMEOUT_MS || !(isBusy || findAgain)) throw error;
      await sleep(pause);
      if (!isBusy) await findAgain?.();
    }
  }
}

/**
 * Writes transactions under one id. No batch is ever sent twice or left out, as kafkajs's producer can do when a leader
 * moves: after any failure the writer is discarded, and opening the next settles what it left.
 */
export class TransactionWriter {
  private readonly queues = new Map<string, PartitionQueue>();

  private constructor(
    private readonly settings: Settings,
    private readonly cluster: Cluster,
    private readonly coordinator: Coordinator,
    private readonly identity: ProducerIdentity,
  ) {}

  /** Fences the id's last writer. */
  static async open(
    { kafka, settings }: { kafka: Kafka; settings: Settings },
    transactionalId: string,
    transactionTimeout: number,
  ): Promise<TransactionWriter> {
    const cluster = clusterOf(kafka);
    const refresh = (): Promise<void> => cluster.refreshMetadata();
    const fence = async (): Promise<TransactionWriter> => {
      await cluster.refreshMetadataIfNecessary();
      const coordinator = await coordinatorOf(cluster, transactionalId);
      const { producerId, producerEpoch } = await coordinator.initProducerId({ transactionalId, transactionTimeout });
      return new TransactionWriter(settings, cluster, coordinator, { transactionalId, producerId, producerEpoch });
    };
    try {
      await connected(cluster, settings);
      return await within(STEP_TIMEOUT_MS, 'Fencing', withRetries(fence, refresh));
    } catch (error) {
      await ignoringFailure(cluster.disconnect());
      throw error;
    }
  }

  async close(): Promise<void> {
    await ignoringFailure(this.cluster.disconnect());
  }

  queueFor({ kind, partition }: Place): PartitionQueue {
    return getOrCreate(
      this.queues,
      `${partition} ${kind}`,
      () => new PartitionQueue(kind, topicOf(this.settings, kind), partition),
    );
  }

  /** Sends all that has been added, and tells where each batch has landed. */
  async send(onWritten: (place: Place, firstOffset: number, count: number) => void): Promise<void> {
    const { cluster } = this;
    const queues = [...this.queues.values()].filter(({ count }) => count > 0);
    const topics = [...groupBy(queues, ({ topic }) => topic)].map(([topic, own]) => ({
      topic,
      partitions: own.map(({ partition }) => partition),
    }));
    const begin = async (): Promise<void> => {
      await cluster.addMultipleTargetTopics(topics.map(({ topic }) => topic));
      await withRetries(() => this.coordinator.addPartitionsToTxn({ ...this.identity, topics }));
    };
    await within(STEP_TIMEOUT_MS, 'Beginning a transaction', begin());

    const leaderOf = ({ topic, partition }: PartitionQueue): string =>
      String(cluster.findTopicPartitionMetadata(topic).find(({ partitionId }) => partitionId === partition)?.leader);
    for (const [nodeId, own] of groupBy(queues, leaderOf)) {
      while (own.some(({ count }) => count > 0))
        await within(STEP_TIMEOUT_MS, 'Sending', this.sendNextBatches(nodeId, own, onWritten));
    }
  }

  async commit(): Promise<void> {
    await within(STEP_TIMEOUT_MS, 'A commit', this.coordinator.endTxn({ ...this.identity, transactionResult: true }));
  }

  private async sendNextBatches(
    nodeId: string,
    queues: readonly PartitionQueue[],
    onWritten: Parameters<TransactionWriter['send']>[0],
  ): Promise<void> {
    const { transactionalId, producerId, producerEpoch } = this.identity;
    const parts = queues.flatMap((queue) => {
      const { kind, topic, partition, sequence } = queue;
      const next = queue.batches.shift();
      if (!next) return [];
      queue.count = queue.count - next.count;
      queue.sequence = (sequence + next.count) % 2 ** 31;
      const batch = next.seal({ producerId: Number(producerId), producerEpoch, sequence }, Date.now());
      return { kind, topic, partition, batch, count: next.count };
    });
    const offsets = await produceBatches(await this.cluster.findBroker({ nodeId }), transactionalId, parts);
    parts.forEach((part, index) => onWritten(part, offsets[index] ?? NaN, part.count));
  }
}
