import { decompress as unzstd } from 'fzstd';
import {
  CompressionCodecs,
  CompressionTypes,
  Kafka,
  logLevel,
  Partitioners,
  type Producer,
  type SASLOptions,
} from 'kafkajs';
import snappy from 'kafkajs-snappy';
import { decompress as unlz4 } from 'lz4js';
import { OperatorError, reasonOf, type Settings } from '../settings';
import { within } from '../waiting';
import { mendAbortedTransactions } from './internals';

const readOnly = (decompress: (bytes: Uint8Array) => Uint8Array) => () => ({
  decompress: (bytes: Buffer): Promise<Buffer> => Promise.resolve(Buffer.from(decompress(bytes))),
});

/** kafkajs has only gzip, and any other codec stops its consumer for good. */
function addCodecs(): void {
  CompressionCodecs[CompressionTypes.Snappy] = snappy;
  CompressionCodecs[CompressionTypes.LZ4] = readOnly(unlz4);
  CompressionCodecs[CompressionTypes.ZSTD] = readOnly(unzstd);
}

export const REQUEST_TIMEOUT_MS = 20_000;

export function kafkaClient({ brokers, prefix, kafkaTls, sasl }: Settings): Kafka {
  mendAbortedTransactions();
  addCodecs();
  return new Kafka({
    clientId: prefix,
    brokers: [...brokers],
    ssl: kafkaTls,
    sasl: sasl as SASLOptions | undefined,
    connectionTimeout: 5000,
    requestTimeout: REQUEST_TIMEOUT_MS,
    retry: { initialRetryTime: 50, maxRetryTime: 500, retries: 3 },
    logLevel: logLevel.NOTHING,
  });
}

/** The broker is still closing the last transaction when the next begins, and kafkajs's first retry would wait 300 ms. */
export const TRANSACTION_RETRY = { initialRetryTime: 3, multiplier: 1.4, maxRetryTime: 300, retries: 25 };

export const producerOf = (kafka: Kafka, transactionalId?: string, transactionTimeout = 60_000): Producer =>
  kafka.producer({
    transactionalId,
    transactionTimeout,
    idempotent: transactionalId !== undefined,
    maxInFlightRequests: 1,
    allowAutoTopicCreation: false,
    createPartitioner: Partitioners.DefaultPartitioner,
    retry: TRANSACTION_RETRY,
  });

export async function connected<T extends { connect(): Promise<void> }>(client: T, { brokers }: Settings): Promise<T> {
  try {
    await within(15_000, 'connecting', client.connect());
    return client;
  } catch (error) {
    throw new OperatorError(`Kafka at ${brokers.join()} cannot be reached: ${reasonOf(error)}`);
  }
}

export interface Outgoing {
  readonly key: string | null;
  readonly value: Buffer | null;
  readonly partition?: number;
  readonly headers?: Record<string, string>;
}

const CHUNK = { records: 2000, bytes: 800_000, overhead: 100 };

/** kafkajs does not split what it is given, and takes quadratic time over it. */
export function inSendableChunks(messages: readonly Outgoing[]): Outgoing[][] {
  const chunks: Outgoing[][] = [];
  let [chunk, bytes] = [[] as Outgoing[], Infinity];
  for (const message of messages) {
    const size =
      CHUNK.overhead +
      (message.value?.length ?? 0) +
      3 * (message.key?.length ?? 0) +
      (message.headers ? 3 * JSON.stringify(message.headers).length : 0);
    if (chunk.length === CHUNK.records || bytes + size > CHUNK.bytes) {
      chunks.push((chunk = []));
      bytes = 0;
    }
    chunk.push(message);
    bytes += size;
  }
  return chunks;
}
