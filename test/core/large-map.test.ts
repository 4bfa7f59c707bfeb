import { Decimal } from '../../src/core/basics/decimal';
import { LargeMap } from '../../src/core/basics/large-map';

jest.mock('../../src/core/basics/list-sizes', () => ({ LONGEST_ARRAY: 2 }));

const isAccount = (key: string) => key.startsWith('a');
const account = (units: string) => ({ moves: [{ classId: 'Ž', units: new Decimal(units) }] });

function mapOf(entries: Record<string, unknown>) {
  const map = new LargeMap(isAccount);
  for (const [key, value] of Object.entries(entries)) map.set(key, value);
  return map;
}

test('a value is itself in a small map, and an equal copy in a large one, unless it may not be packed', () => {
  const first = account('1.5');
  const close = {};
  const map = mapOf({ a1: first, close });
  expect(map.get('a1')).toBe(first);
  map.set('a2', undefined);
  expect(map.get('a1')).not.toBe(first);
  expect(map.get('close')).toBe(close);
  expect([map.has('a2'), map.has('a3')]).toEqual([true, false]);
  expect(Object.fromEntries(map)).toStrictEqual({ a1: first, a2: undefined, close });
});

test('the entries of a large map replace those of a small one, each key staying once', () => {
  const map = mapOf({ a1: account('1'), facts: 'kept' });
  map.setAll(mapOf({ a1: account('2'), a2: account('3'), facts: 'unwanted' }), (_, value) => value !== 'unwanted');
  expect(map.keys().sort()).toEqual(['a1', 'a2', 'facts']);
  expect(Object.fromEntries(map)).toEqual({ a1: account('2'), a2: account('3'), facts: 'kept' });
});
