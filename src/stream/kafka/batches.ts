/**
 * Kafka's record batches, format 2: https://kafka.apache.org/documentation/#recordbatch. kafkajs spends a promise, two
 * 64-bit objects or a buffer of its own on each record, which was most of what ingest and publishing cost.
 */
import { append } from '../../core/basics/collections';
import { ByteReader, ByteWriter, varintLength } from '../../records/bytes';
import { decompressed } from './compression';
import { crc32c } from './internals';

export type Headers = Readonly<Record<string, string>>;

const MAGIC = 2;
const ATTRIBUTES = { codec: 0x07, brokerTime: 0x08, transactional: 0x10, control: 0x20 };
/** From a batch's start: where its length ends, where its checksum ends, and where its records begin. */
const LENGTH_END = 12;
const CHECKSUM_END = 21;
const HEADER_END = 61;

/** A fetched record. Its key and headers are seldom wanted, and are read only then. */
export class Message {
  readonly offset: number;
  /** The broker's time for it, or on a topic that is set otherwise, the producer's. */
  readonly at: number;
  readonly value: Buffer | null;
  private readonly records: Buffer;
  private readonly keyStart: number;

  constructor(reader: ByteReader, { from, firstTime, brokerTime }: Batch) {
    const end = reader.varint() + reader.position;
    reader.skip(1);
    const delay = reader.varint();
    this.at = Math.max(brokerTime ?? firstTime + delay, 0);
    this.offset = from + reader.varint();
    this.records = reader.buffer;
    this.keyStart = reader.position;
    reader.skip(Math.max(reader.varint(), 0));
    this.value = nullable(reader);
    reader.position = end;
  }

  get key(): Buffer | null {
    return nullable(new ByteReader(this.records.subarray(this.keyStart)));
  }

  header(name: string): string | undefined {
    const reader = new ByteReader(this.records.subarray(this.keyStart));
    const next = (): Buffer | null => nullable(reader);
    next(); // the key
    next(); // the value
    const count = reader.varint();
    const headers = Array.from({ length: count }, () => [next()?.toString(), next()?.toString()]);
    return headers.findLast(([stated]) => stated === name)?.[1];
  }
}

function nullable(reader: ByteReader): Buffer | null {
  const length = reader.varint();
  return length < 0 ? null : reader.raw(length);
}

/** A batch as it was fetched, with its records still packed. It spans the offsets from `from` up to `to`. */
export interface Batch {
  readonly from: number;
  readonly to: number;
  readonly firstTime: number;
  readonly brokerTime: number | undefined;
  readonly codec: number;
  /** Zero if it is a transaction's marker, or was aborted. */
  readonly count: number;
  readonly records: Buffer;
}

export interface AbortedTransaction {
  readonly producerId: number;
  readonly firstOffset: number;
}

/** A marker's one record has a version and then its type as its key. It is never compressed. */
const isAbort = (marker: Batch): boolean => new Message(new ByteReader(marker.records), marker).key?.[3] === 0;

/** The whole batches in a partition's answer; the broker may cut the last one short. `aborted` comes in no order. */
export function batchesIn(bytes: Buffer, aborted: readonly AbortedTransaction[]): Batch[] {
  const ahead = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  const batches: Batch[] = [];
  for (const reader = new ByteReader(bytes); reader.position + HEADER_END <= bytes.length;) {
    const from = reader.long();
    const end = reader.signed(4) + reader.position;
    if (end > bytes.length) break;
    reader.skip(4); // the leader's epoch
    const magic = reader.integer(1);
    reader.skip(4); // the checksum
    const attributes = reader.integer(2);
    if (magic !== MAGIC) throw new Error(`Kafka gave a batch of format ${magic}, from before Kafka 0.11`);
    const to = from + reader.signed(4) + 1;
    const firstTime = reader.long();
    const lastTime = reader.long();
    const producerId = reader.long();
    reader.skip(6); // the producer's epoch and sequence
    const count = reader.signed(4);
    const records = reader.raw(end - reader.position);
    const brokerTime = attributes & ATTRIBUTES.brokerTime ? lastTime : undefined;
    const batch = { from, to, firstTime, brokerTime, codec: attributes & ATTRIBUTES.codec, count, records };

    for (let next = ahead.at(-1); next && next.firstOffset < to; next = ahead.at(-1)) {
      aborting.add(next.producerId);
      ahead.pop();
    }
    const isMarker = (attributes & ATTRIBUTES.control) !== 0;
    if (isMarker && count > 0 && isAbort(batch)) aborting.delete(producerId);
    const isAborted = (attributes & ATTRIBUTES.transactional) !== 0 && aborting.has(producerId);
    batches.push(isMarker || isAborted ? { ...batch, count: 0 } : batch);
  }
  return batches;
}

/** Few at a time are short-lived, which is cheap for the garbage collector. */
const MESSAGES_AT_ONCE = 200;

/** The committed records of these batches from an offset on, a few at a time. */
export async function* messageGroupsIn(batches: readonly Batch[], from: number): AsyncGenerator<Message[]> {
  for (const batch of batches) {
    if (batch.count === 0) continue;
    const reader = new ByteReader(batch.codec === 0 ? batch.records : await decompressed(batch.codec, batch.records));
    for (let left = batch.count; left > 0; left -= MESSAGES_AT_ONCE)
      yield reader
        .repeat(Math.min(left, MESSAGES_AT_ONCE), () => new Message(reader, batch))
        .filter(({ offset }) => offset >= from);
  }
}

export async function messagesIn(batches: readonly Batch[], from: number): Promise<Message[]> {
  const messages: Message[] = [];
  for await (const group of messageGroupsIn(batches, from)) append(messages, group);
  return messages;
}

export interface ProducerSequence {
  readonly producerId: number;
  readonly producerEpoch: number;
  readonly sequence: number;
}

const NO_HEADERS = Buffer.from([0]);
const lengthOf = (field: Buffer | null): number => (field ? varintLength(field.length) + field.length : 1);

function writeNullable(writer: ByteWriter, field: Buffer | null): ByteWriter {
  return field ? writer.varint(field.length).raw(field) : writer.varint(-1);
}

function packHeaders(headers: Headers): Buffer {
  const writer = new ByteWriter().varint(Object.keys(headers).length);
  for (const text of Object.entries(headers).flat()) writeNullable(writer, Buffer.from(text));
  return writer.bytes;
}

/** A batch of a transaction, packed as its records come. */
export class BatchWriter {
  private readonly writer = new ByteWriter(1 << 12);
  count = 0;

  constructor() {
    this.writer.length = HEADER_END;
  }

  get length(): number {
    return this.writer.length;
  }

  add(key: Buffer | null, value: Buffer | null, headers?: Headers): void {
    const { writer } = this;
    const packed = headers ? packHeaders(headers) : NO_HEADERS;
    writer.varint(2 + varintLength(this.count) + lengthOf(key) + lengthOf(value) + packed.length);
    writer.integer(0, 2).varint(this.count++); // no attributes, and the batch's own time
    writeNullable(writeNullable(writer, key), value).raw(packed);
  }

  seal({ producerId, producerEpoch, sequence }: ProducerSequence, time: number): Buffer {
    const { bytes } = this.writer;
    const checked = new ByteWriter().integer(ATTRIBUTES.transactional, 2).integer(this.count - 1, 4);
    checked.long(time).long(time).long(producerId).integer(producerEpoch, 2).integer(sequence, 4);
    bytes.set(checked.integer(this.count, 4).bytes, CHECKSUM_END);
    const start = new ByteWriter().long(0).integer(bytes.length - LENGTH_END, 4);
    bytes.set(
      start
        .integer(-1, 4)
        .integer(MAGIC, 1)
        .integer(crc32c(bytes.subarray(CHECKSUM_END)), 4).bytes,
    );
    return bytes;
  }
}
