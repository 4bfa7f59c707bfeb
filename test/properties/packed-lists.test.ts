/** A large day's lists are packed. Here every list is, and the outputs must be those of arrays. */
import fc from 'fast-check';
import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { PackedList } from '../../src/core/basics/packing';
import { collecting, InProcessEngine } from '../../src/engine/in-process';
import { DEFAULT_POLICY } from '../../src/engine/intake/arrivals';
import { PACKED_AS_TEXT } from '../../src/engine/state/codec';
import { StoreInMemory } from '../../src/engine/state/store';
import { bookOf, evenings, fund, knownOn, laterTerms, merged, printed, subscribe } from '../support/books';
import { FRI, MON, THU, TUE, WED } from '../support/books';
import { generateBook } from '../support/generated-book';
import { seeded } from '../support/properties';

const sizes = jest.requireMock('../../src/core/basics/list-sizes');
jest.mock('../../src/core/basics/list-sizes', () => ({ LONGEST_ARRAY: 1, ITEMS_A_PAGE: 2 }));

async function strike(book, longestArray: number, keepDays = DEFAULT_POLICY.keepDays) {
  sizes.LONGEST_ARRAY = longestArray;
  const { events, publish } = collecting();
  let packed = 0;
  const counting = (lists) => {
    packed += Object.values(lists).filter((list) => list instanceof PackedList).length;
    publish(lists);
  };
  const engine = new InProcessEngine(counting, { ...DEFAULT_POLICY, keepDays }, new StoreInMemory(PACKED_AS_TEXT));
  engine.longestInbox = longestArray;
  for (const { arrivals, triggers } of readBook(bookOf(filesOf(book))).steps) {
    arrivals.forEach((arrival) => engine.receive(arrival));
    await engine.answer(triggers);
  }
  return { ...printed(events), line: undefined, packed };
}

test('generated books give the same events from packed lists as from arrays', () =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
      const book = generateBook({ seed, late: 0.2, tools: true, restrictions: true, mishaps: true });
      const fromPacked = await strike(book, 1);
      expect(fromPacked.packed).toBeGreaterThan(0);
      expect({ ...fromPacked, packed: 0 }).toEqual(await strike(book, Infinity));
    }),
    seeded(4),
  ));

const at = (hour: string) => ({ recordedAt: `${MON}T${hour}:00` });
const three = (date: string) => ['A', 'B', 'C'].map((id) => subscribe(id, date, 100, at('08')));

test('an order that has been packed is amended, cancelled or moved like any other', async () => {
  const book = merged(
    fund(),
    ...three(TUE),
    subscribe('A', TUE, 200, { version: 2, ...at('09') }),
    subscribe('D', TUE, 400, at('09')),
    subscribe('A', TUE, 300, { version: 3, ...at('10') }),
    subscribe('B', TUE, 100, { version: 2, cancelled: true, ...at('10') }),
    subscribe('C', WED, 500, { version: 2, ...at('11') }),
    // Each of these takes the records in, and strikes nothing.
    { triggers: ['08', '09', '10', '11'].map((hour) => ({ id: hour, date: MON, ...at(hour) })) },
    evenings(TUE, WED),
  );
  const { settled } = await strike(book, 1);
  expect(settled.map(({ date, orderId, units }) => [date, orderId, units])).toEqual([
    [TUE, 'A', '3.0000'],
    [TUE, 'D', '4.0000'],
    [WED, 'C', '5.0000'],
  ]);
});

test('a packed order is refused when its fund has closed before its day', async () => {
  const book = merged(fund(), laterTerms(TUE, { closedOn: WED }), ...three(FRI), evenings(TUE, WED, THU));
  expect((await strike(book, 1)).refused).toEqual(['A closed', 'B closed', 'C closed']);
});

test('a packed order that comes again after its day is no longer kept does not deal twice', async () => {
  const again = subscribe('B', TUE, 100, knownOn('2025-11-04'));
  const book = merged(fund(), ...three(TUE), again, evenings(TUE, '2025-11-03', '2025-11-04'));
  const { settled, refused } = await strike(book, 1, 7);
  expect([settled.map(({ orderId }) => orderId), refused]).toEqual([['A', 'B', 'C'], []]);
});
