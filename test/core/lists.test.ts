import { Decimal } from '../../src/core/basics/decimal';
import { LONGEST_ARRAY } from '../../src/core/basics/list-sizes';
import { filtered, joined, listOf, mapped, sorted } from '../../src/core/basics/lists';
import { packValue, unpackValue } from '../../src/engine/state/codec';

const numbered = (count: number) => Array.from({ length: count }, (_, n) => ({ n, kind: n % 7 }));

test('a list is an array up to its limit, and packed beyond it, with the same items', () => {
  expect(Array.isArray(listOf(numbered(LONGEST_ARRAY)))).toBe(true);
  const items = numbered(LONGEST_ARRAY + 1);
  const list = listOf(items);
  expect([Array.isArray(list), list.length]).toEqual([false, LONGEST_ARRAY + 1]);
  expect([...list]).toEqual(items);
  expect([...list]).toEqual(items);
});

test('packed lists and arrays are joined, mapped and filtered in their order', () => {
  const items = numbered(LONGEST_ARRAY + 500);
  const ends = [{ n: -1, kind: 0 }];
  const all = joined(ends, listOf(items), [], ends);
  expect(all).toHaveLength(items.length + 2);
  expect([...all]).toEqual([...ends, ...items, ...ends]);
  expect([...mapped(all, ({ n }) => (n < 3 ? n : undefined))]).toEqual([-1, 0, 1, 2, -1]);
  expect(filtered(all, ({ n }) => n >= 10)).toHaveLength(items.length - 10);
});

test('a list of several runs is sorted as an array is, with equal items in their order', () => {
  const items = numbered(2 * LONGEST_ARRAY + 1234);
  const byKind = (a, b) => a.kind - b.kind;
  expect([...sorted(listOf(items), byKind)]).toEqual(items.toSorted(byKind));
});

test('a packed list is stored and read back with its texts, decimals and absent values', () => {
  const items = Array.from({ length: LONGEST_ARRAY + 1 }, (_, n) => ({
    id: `\uFEFFŽ ${'long id '.repeat(n % 12)}${n}`,
    amount: new Decimal(n).div(-8),
    dueDate: undefined,
    legs: [{ units: new Decimal('1e-12') }],
  }));
  const { list } = unpackValue(packValue({ list: listOf(items) })) as any;
  expect(Array.isArray(list)).toBe(false);
  expect(JSON.stringify([...list])).toBe(JSON.stringify(items));
});
