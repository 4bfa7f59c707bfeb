import { Partitioners, type Message as Outgoing, type Producer, type Transaction } from 'kafkajs';
import { getOrCreate, required } from '../../core/basics/collections';
import { OperatorError, topicOf, type Settings, type TopicKind } from '../settings';
import { ignoringFailure, within } from '../waiting';
import { connected, kafkaClient, REQUEST_TIMEOUT_MS } from './client';
import type { Place } from './log';

/** kafkajs splits no send, and takes the square of a long one's length. A broker takes a batch of about a megabyte. */
const BATCH_BYTES = 800_000;
export const BATCH_RECORDS = 500;
const RECORD_OVERHEAD_BYTES = 32;
const STEP_TIMEOUT_MS = 45_000;

/** The broker may still be closing the last transaction, which takes milliseconds. */
const RETRY = { initialRetryTime: 2, multiplier: 1.5, maxRetryTime: 300, retries: 16 };

export type Headers = Readonly<Record<string, string>>;

/** What a transaction has for one partition. */
export class PartitionQueue implements Place {
  batches: Outgoing[][] = [];
  count = 0;
  private lastBatchBytes = 0;
  /** Most messages have the key of the one before. */
  private key: { readonly text: string | null; readonly bytes: Buffer | null } = { text: null, bytes: null };

  constructor(
    readonly kind: TopicKind,
    readonly topic: string,
    readonly partition: number,
  ) {}

  add(text: string | null, value: Buffer | null, headers?: Headers): void {
    if (text !== this.key.text) this.key = { text, bytes: text === null ? null : Buffer.from(text) };
    const key = this.key.bytes;
    const ofHeaders = headers ? Buffer.byteLength(JSON.stringify(headers)) : 0;
    const bytes = RECORD_OVERHEAD_BYTES + (key?.length ?? 0) + (value?.length ?? 0) + ofHeaders;
    let batch = this.batches.at(-1);
    if (!batch || batch.length === BATCH_RECORDS || this.lastBatchBytes + bytes > BATCH_BYTES) {
      this.batches.push((batch = []));
      this.lastBatchBytes = 0;
    }
    // kafkajs copies a message and sets these two. If they were new, Node 20 would make a new shape for every copy.
    const message = { partition: this.partition, key, value, headers, offsetDelta: 0, timestampDelta: 0 };
    batch.push(message);
    this.lastBatchBytes += bytes;
    this.count++;
  }
}

type OnWritten = (place: Place, firstOffset: number, count: number) => void;

/** Writes transactions under one id. After any failure it is discarded, and opening the next settles what it left. */
export class TransactionWriter {
  private readonly queues = new Map<string, PartitionQueue>();
  private transaction: Transaction | undefined;

  private constructor(
    private readonly settings: Settings,
    private readonly producer: Producer,
  ) {}

  /** Fences the id's last writer. kafkajs does that with the first transaction, and not as it connects. */
  static async open(
    settings: Settings,
    transactionalId: string,
    transactionTimeout: number,
  ): Promise<TransactionWriter> {
    const producer = kafkaClient(settings, RETRY).producer({
      transactionalId,
      transactionTimeout,
      maxInFlightRequests: 1,
      allowAutoTopicCreation: false,
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    const writer = new TransactionWriter(settings, producer);
    try {
      await connected(producer, settings);
      writer.transaction = await within(STEP_TIMEOUT_MS, 'Fencing', producer.transaction());
      return writer;
    } catch (error) {
      await writer.close();
      if ((error as Error).name !== 'KafkaJSGroupCoordinatorNotFound') throw error;
      // kafkajs drops the broker's reason.
      throw new OperatorError(
        `Kafka names no coordinator for the transactional id ${transactionalId}: none is up, or this user has no right to write under it.`,
      );
    }
  }

  /** Aborts the transaction that is open, if it can, so that no reader has to wait for its timeout. */
  async close(): Promise<void> {
    if (this.transaction?.isActive()) await ignoringFailure(this.transaction.abort());
    await ignoringFailure(this.producer.disconnect());
  }

  queueFor({ kind, partition }: Place): PartitionQueue {
    return getOrCreate(
      this.queues,
      `${partition} ${kind}`,
      () => new PartitionQueue(kind, topicOf(this.settings, kind), partition),
    );
  }

  /**
   * Sends all that has been added, and tells where each batch has landed. If one broker of several fails a send, kafkajs
   * can repeat it to the others. So partitions go one by one, unless `onWritten` knows each offset and checks it.
   */
  async send(onWritten: OnWritten, partitionsAtOnce = 1): Promise<void> {
    const transaction = (this.transaction ??= await within(
      STEP_TIMEOUT_MS,
      'Beginning a transaction',
      this.producer.transaction(),
    ));
    const waiting = (): PartitionQueue[] =>
      [...this.queues.values()].filter(({ count }) => count > 0).slice(0, partitionsAtOnce);
    for (let queues = waiting(); queues.length > 0; queues = waiting()) {
      const parts = queues.map((queue) => ({
        queue,
        topic: queue.topic,
        messages: required(queue.batches.shift(), 'a batch'),
      }));
      const answers = await within(
        STEP_TIMEOUT_MS,
        'Sending',
        transaction.sendBatch({ topicMessages: parts, acks: -1, timeout: REQUEST_TIMEOUT_MS }),
      );
      for (const { queue, topic, messages } of parts) {
        // When a leader moves, kafkajs can leave a partition out and report success.
        const [answer, again] = answers.filter(
          ({ topicName, partition }) => topicName === topic && partition === queue.partition,
        );
        if (answer?.errorCode !== 0 || again)
          throw new Error(`Kafka's answer does not have ${topic} partition ${queue.partition} exactly once`);
        queue.count -= messages.length;
        onWritten(queue, Number(answer.baseOffset), messages.length);
      }
    }
  }

  async commit(): Promise<void> {
    await this.end('commit');
  }

  async abort(): Promise<void> {
    await this.end('abort');
  }

  private async end(how: 'commit' | 'abort'): Promise<void> {
    const { transaction } = this;
    this.transaction = undefined;
    await within(STEP_TIMEOUT_MS, `The ${how}`, required(transaction, 'a transaction')[how]());
  }
}
