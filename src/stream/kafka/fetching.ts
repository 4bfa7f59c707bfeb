/** One fetch from one broker, and what its answer has for each partition. */
import type { Broker, IHeaders } from 'kafkajs';

/** An answer is far larger once it is decoded. One of this size is mostly dead by the next collection. A larger batch still comes whole. */
const ANSWER_BYTES = 256 << 10;
export const ISOLATION = { uncommitted: 0, committed: 1 } as const;

/** Confluent's serializers can put here what they otherwise put before the value. */
const SCHEMA_HEADER = '__value_schema_id';

/** A record as `Broker.fetch` gives it. */
export interface FetchedRecord {
  readonly offset: string;
  readonly timestamp: string;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: IHeaders;
  readonly isControlRecord: boolean;
  readonly batchContext: { readonly producerId: string; readonly inTransaction: boolean };
}

export interface PartitionAnswer {
  readonly partition: number;
  readonly lastStableOffset: string;
  readonly abortedTransactions: readonly { readonly producerId: string; readonly firstOffset: string }[];
  readonly messages: readonly FetchedRecord[];
}

interface Answer {
  readonly clientSideThrottleTime?: number;
  readonly responses: readonly { readonly topicName: string; readonly partitions: readonly PartitionAnswer[] }[];
}

export class Message {
  readonly offset: number;
  /** The broker's time for it, or on a topic that is set otherwise, the producer's. */
  readonly at: number;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  private readonly headers: IHeaders;

  constructor({ offset, timestamp, key, value, headers }: FetchedRecord) {
    this.offset = Number(offset);
    this.at = Math.max(Number(timestamp), 0);
    this.key = key;
    this.headers = headers;
    const schema = this.lastHeader(SCHEMA_HEADER);
    this.value = value && schema instanceof Uint8Array ? Buffer.concat([schema, value]) : value;
  }

  header(name: string): string | undefined {
    return this.lastHeader(name)?.toString();
  }

  private lastHeader(name: string): Buffer | string | undefined {
    const stated = this.headers[name];
    return Array.isArray(stated) ? stated.at(-1) : stated;
  }
}

/** A marker's key is a version and then its type. */
const isAbortMarker = ({ key }: FetchedRecord): boolean => key?.[3] === 0;

/**
 * The committed records from an offset on. The broker's list of aborted transactions comes in no order, and several may
 * be open at once. kafkajs's own filter allows for neither, and lets aborted records through.
 */
export function committedIn({ abortedTransactions, messages }: PartitionAnswer, from: number): Message[] {
  const ahead = abortedTransactions.toSorted((a, b) => Number(b.firstOffset) - Number(a.firstOffset));
  const aborting = new Set<string>();
  const committed: Message[] = [];
  for (const record of messages) {
    const offset = Number(record.offset);
    const { producerId, inTransaction } = record.batchContext;
    for (let next = ahead.at(-1); next && Number(next.firstOffset) <= offset; next = ahead.at(-1)) {
      aborting.add(next.producerId);
      ahead.pop();
    }
    if (record.isControlRecord) {
      if (isAbortMarker(record)) aborting.delete(producerId);
    } else if (offset >= from && !(inTransaction && aborting.has(producerId))) committed.push(new Message(record));
  }
  return committed;
}

/** Markers and aborted records come too, so only compaction or damage leaves an offset out. Gives the first such. */
export function firstGapIn({ messages }: PartitionAnswer, from: number): number | undefined {
  let expected = Math.min(Number(messages[0]?.offset), from);
  if (Number(messages.at(-1)?.offset) === expected + messages.length - 1) return undefined;
  for (const { offset } of messages) if (Number(offset) !== expected++) return expected - 1;
  return undefined;
}

export interface FetchPart {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
}

/** A throttled answer leaves its partitions out, and says how long to wait. */
export async function fetchFrom(
  broker: Broker,
  parts: readonly FetchPart[],
  waitMs: number,
  isolationLevel: number,
): Promise<{ answers: (PartitionAnswer | undefined)[]; throttleMs: number }> {
  const topics = parts.map(({ topic, partition, offset }) => ({
    topic,
    partitions: [{ partition, fetchOffset: String(offset), maxBytes: ANSWER_BYTES }],
  }));
  const { responses, clientSideThrottleTime = 0 } = (await broker.fetch({
    replicaId: -1,
    isolationLevel,
    maxWaitTime: waitMs,
    minBytes: 1,
    maxBytes: ANSWER_BYTES,
    topics,
  })) as Answer;
  const answers = new Map(
    responses.flatMap(({ topicName, partitions }) =>
      partitions.map((answer) => [`${answer.partition} ${topicName}`, answer]),
    ),
  );
  return {
    answers: parts.map(({ topic, partition }) => answers.get(`${partition} ${topic}`)),
    throttleMs: clientSideThrottleTime,
  };
}
