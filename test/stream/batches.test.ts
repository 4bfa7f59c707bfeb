/** Our record batches against kafkajs's own codec, in both directions. */
import fc from 'fast-check';
import { batchesIn, BatchWriter, messagesIn } from '../../src/stream/kafka/batches';
import { PartitionQueue } from '../../src/stream/kafka/transactions';

const Decoder = jest.requireActual('kafkajs/src/protocol/decoder');
const decodeBatch = jest.requireActual('kafkajs/src/protocol/recordBatch/v0/decoder');
const { RecordBatch } = jest.requireActual('kafkajs/src/protocol/recordBatch/v0');
const Record = jest.requireActual('kafkajs/src/protocol/recordBatch/record/v0');

const bytes = fc.option(fc.uint8Array({ maxLength: 300, size: 'max' }).map((array) => Buffer.from(array)));
const records = fc.array(fc.record({ key: bytes, value: bytes, note: fc.option(fc.string({ unit: 'grapheme' })) }), {
  minLength: 1,
  maxLength: 80,
  size: 'max',
});
const SEEDED = { seed: 8, numRuns: 40 };

async function theirs(firstOffset: number, contents: any[], options = {}): Promise<Buffer> {
  const { buffer } = await RecordBatch({
    firstOffset,
    firstTimestamp: 1_700_000_000_000,
    lastOffsetDelta: contents.length - 1,
    records: contents.map(({ note, ...rest }, index) =>
      Record({
        ...rest,
        offsetDelta: index,
        timestampDelta: -index,
        headers: typeof note === 'string' ? { note } : {},
      }),
    ),
    ...options,
  });
  return buffer;
}

async function marker(offset: number, producerId: number, type: 'abort' | 'commit') {
  const key = Buffer.from([0, 0, 0, type === 'abort' ? 0 : 1]);
  const batch = await theirs(offset, [{ key, value: Buffer.alloc(6) }], { producerId, transactional: true });
  batch[22]! |= 0x20;
  return batch;
}

test('kafkajs reads what we write', () =>
  fc.assert(
    fc.asyncProperty(records, async (contents) => {
      const writer = new BatchWriter();
      for (const { key, value, note } of contents) writer.add(key, value, note === null ? undefined : { note });
      const batch = await decodeBatch(
        new Decoder(writer.seal({ producerId: 2 ** 40, producerEpoch: 3, sequence: 7 }, 99)),
      );
      expect(batch).toMatchObject({
        inTransaction: true,
        producerId: String(2 ** 40),
        producerEpoch: 3,
        firstSequence: 7,
      });
      expect(
        batch.records.map(({ key, value, headers }: any) => ({ key, value, note: headers.note?.toString() ?? null })),
      ).toEqual(contents);
    }),
    SEEDED,
  ));

test('we read what kafkajs writes, from any offset, and leave a batch that is cut short', () =>
  fc.assert(
    fc.asyncProperty(records, fc.nat(5), fc.boolean(), async (contents, skipped, isGzipped) => {
      const first = 2 ** 33;
      const whole = await theirs(first, contents, { compression: isGzipped ? 1 : 0 });
      const messages = await messagesIn(batchesIn(Buffer.concat([whole, whole.subarray(0, -1)]), []), first + skipped);
      expect(messages.map((m) => [m.offset, m.at, m.key, m.value, m.header('note') ?? null])).toEqual(
        contents
          .map(({ key, value, note }, index) => [first + index, 1_700_000_000_000 - index, key, value, note])
          .slice(skipped),
      );
    }),
    SEEDED,
  ));

test("an aborted transaction is left out up to its own marker, whatever the others' do", async () => {
  const sent = (offset: number, producerId: number, value: string) =>
    theirs(offset, [{ key: null, value }], { producerId, transactional: true });
  const log = await Promise.all([
    sent(0, 1, 'aborted'),
    sent(1, 2, 'aborted'),
    marker(2, 2, 'abort'),
    sent(3, 2, 'second'),
    sent(4, 1, 'aborted'),
    marker(5, 2, 'commit'),
    marker(6, 1, 'abort'),
    sent(7, 1, 'first'),
  ]);
  const aborted = [
    { producerId: 2, firstOffset: 1 },
    { producerId: 1, firstOffset: 0 },
  ];
  const messages = await messagesIn(batchesIn(Buffer.concat(log), aborted), 0);
  expect(messages.map(({ value }) => String(value))).toEqual(['second', 'first']);
});

test('no batch outgrows what a broker takes', () => {
  const queue = new PartitionQueue('navs', 'navs', 0);
  for (let count = 0; count < 5; count++) queue.add(null, Buffer.alloc(300_000));
  expect(queue.batches.map(({ count }) => count)).toEqual([2, 2, 1]);
});
