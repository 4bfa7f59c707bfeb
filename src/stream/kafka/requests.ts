/** The two requests that carry batches, as Kafka 2.3 and later take them: https://kafka.apache.org/protocol */
import type { Broker } from 'kafkajs';
import { groupBy } from '../../core/basics/collections';
import { ByteReader, ByteWriter } from '../../records/bytes';
import { batchesIn, type Batch } from './batches';
import { REQUEST_TIMEOUT_MS } from './client';
import { errorOfCode, exchange, type Api } from './internals';

const FETCH: Api = { apiName: 'Fetch', apiKey: 1, apiVersion: 11 };
const PRODUCE: Api = { apiName: 'Produce', apiKey: 0, apiVersion: 7 };

const PARTITION_BYTES = 1 << 20;
const ANSWER_BYTES = 4 << 20;
const NONE = -1;
const READ_COMMITTED = 1;
const ALL_REPLICAS = -1;

export interface TopicPartition {
  readonly topic: string;
  readonly partition: number;
}

function writeByTopic<P extends TopicPartition>(
  body: ByteWriter,
  parts: readonly P[],
  write: (part: P) => unknown,
): void {
  body.list([...groupBy(parts, ({ topic }) => topic)], ([topic, own]) =>
    body.text(topic).list(own, (part) => {
      body.integer(part.partition, 4);
      write(part);
    }),
  );
}

/** Gives what `read` makes of each partition's answer, in the order of `parts`. It throws unless all have one. */
function readByTopic<T>(answer: ByteReader, parts: readonly TopicPartition[], read: () => T): T[] {
  const answers = new Map<string, T>();
  answer.list(() => {
    const topic = answer.text();
    answer.list(() => {
      const partition = answer.signed(4);
      const code = answer.signed(2);
      if (code !== 0) throw Object.assign(errorOfCode(code), { topic, partition });
      answers.set(`${partition} ${topic}`, read());
    });
  });
  return parts.map(({ topic, partition }) => {
    const found = answers.get(`${partition} ${topic}`);
    if (found === undefined) throw new Error(`Kafka's answer left out ${topic} partition ${partition}`);
    return found;
  });
}

/** What is committed from each offset on. The first partitions have the first claim on the answer's room. */
export async function fetchBatches(
  broker: Broker,
  parts: readonly (TopicPartition & { readonly offset: number })[],
  waitMs: number,
): Promise<Batch[][]> {
  const body = new ByteWriter(1 << 12).integer(NONE, 4).integer(waitMs, 4).integer(1, 4).integer(ANSWER_BYTES, 4);
  body.integer(READ_COMMITTED, 1).integer(0, 4).integer(NONE, 4); // no session
  writeByTopic(body, parts, ({ offset }) => body.integer(NONE, 4).long(offset).long(NONE).integer(PARTITION_BYTES, 4));
  body.integer(0, 4).text(''); // no topics to forget, and no rack

  const answer = new ByteReader(await exchange(broker, FETCH, body.bytes));
  answer.skip(4); // the throttle time
  const code = answer.signed(2);
  answer.skip(4); // the session
  if (code !== 0) throw errorOfCode(code);
  return readByTopic(answer, parts, () => {
    answer.skip(24); // the high watermark, the last stable offset and the first
    const aborted = answer.list(() => ({ producerId: answer.long(), firstOffset: answer.long() }));
    answer.skip(4); // a preferred replica
    return batchesIn(answer.blob(), aborted);
  });
}

/** One batch for each partition, sent once. Gives the offset of each one's first record, once all replicas have it. */
export async function produceBatches(
  broker: Broker,
  transactionalId: string,
  parts: readonly (TopicPartition & { readonly batch: Buffer })[],
): Promise<number[]> {
  const body = new ByteWriter(parts.reduce((length, { batch }) => length + batch.length + 512, 1024));
  body.text(transactionalId).integer(ALL_REPLICAS, 2).integer(REQUEST_TIMEOUT_MS, 4);
  writeByTopic(body, parts, ({ batch }) => body.blob(batch));

  const answer = new ByteReader(await exchange(broker, PRODUCE, body.bytes));
  return readByTopic(answer, parts, () => {
    const offset = answer.long();
    answer.skip(16); // the broker's time, and the first offset
    return offset;
  });
}
