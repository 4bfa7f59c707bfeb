import fc from 'fast-check';
import { committedIn, firstGapIn } from '../../src/stream/kafka/fetching';
import { PartitionQueue } from '../../src/stream/kafka/transactions';
import { seeded } from '../support/properties';

/** A word for each offset: the producer's letter for its record, and with `+` or `-` its commit or abort. */
function answerOf(log: string, aborted: Record<string, number> = {}, offsets?: number[]) {
  const messages = log.split(' ').map((word, index) => ({
    offset: String(offsets?.[index] ?? index),
    timestamp: '0',
    key: word[1] ? Buffer.from([0, 0, 0, word[1] === '+' ? 1 : 0]) : null,
    value: Buffer.from(word),
    headers: {},
    isControlRecord: word.length > 1,
    batchContext: { producerId: word[0]!, inTransaction: true },
  }));
  const abortedTransactions = Object.entries(aborted).map(([producerId, first]) => ({
    producerId,
    firstOffset: String(first),
  }));
  return { partition: 0, lastStableOffset: '99', abortedTransactions, messages };
}

test("an aborted transaction is left out up to its own marker, whatever the others' do", () => {
  const answer = answerOf('a b c b- a b a- c+ b+ a a+', { b: 1, a: 0 });
  expect(committedIn(answer, 0).map(({ offset }) => offset)).toEqual([2, 5, 9]);
  expect(committedIn(answer, 3).map(({ offset }) => offset)).toEqual([5, 9]);
});

test.each([
  [[4, 5, 6], undefined],
  [[5, 6, 7], undefined],
  [[6, 7, 8], 5],
  [[5, 7, 8], 6],
])('from offset 5, the offsets %j lack %s', (offsets, gap) => {
  expect(firstGapIn(answerOf('a a a+', {}, offsets), 5)).toBe(gap);
});

test('no batch outgrows what a broker takes, or what kafkajs sends quickly', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 500_000 }), fc.integer({ min: 1, max: 2500 }), (size, count) => {
      const queue = new PartitionQueue('closes', 'closes', 0);
      const value = Buffer.alloc(size);
      for (let index = 0; index < count; index++) queue.add('F', value);
      expect(queue.batches.flat()).toHaveLength(count);
      expect(queue.batches.every(({ length }) => length <= 1000 && length * size < 1_000_000)).toBe(true);
    }),
    seeded(50),
  );
});
