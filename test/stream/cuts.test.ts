import { inArrivalOrder } from '../../src/stream/cuts';
import { PriceCache } from '../../src/stream/market/price-cache';

test("a partition's own order stands, even against its clock", () => {
  const entries = [
    ['a/0', 0, 50],
    ['a/0', 1, 10],
    ['a/1', 0, 20],
    ['a/1', 1, 60],
  ].map(([source, offset, at]) => ({ source, offset, at }) as any);
  expect(inArrivalOrder(entries.toReversed()).map(({ source, offset }) => `${source}@${offset}`)).toEqual([
    'a/1@0',
    'a/0@0',
    'a/0@1',
    'a/1@1',
  ]);
});

test('the cache of prices tells "there is none" from "not fetched"', () => {
  const cache = new PriceCache();
  const day = (date: string) => ({ date, prices: [] });
  cache.add('X', '2025-03-10', '2025-03-12', []);
  cache.add('X', undefined, '2025-03-03', [day('2025-03-02')]);
  const asked = () => ['2025-03-13', '2025-03-11', '2025-03-03', '2025-03-01'].map((date) => cache.through('X', date));
  expect(asked()).toEqual(['2025-03-13', '2025-03-09', day('2025-03-02'), undefined]);
  cache.add('X', '2025-03-02', '2025-03-09', [day('2025-03-02')]);
  expect(asked()[1]).toEqual(day('2025-03-02'));
});

test('the cache of prices keeps a series while it is used, and then takes it for not fetched', () => {
  const cache = new PriceCache();
  const day = { date: '2025-03-03', prices: [] };
  for (const id of ['USED', 'IDLE']) cache.add(id, '2025-03-03', '2025-03-03', [day]);
  cache.age();
  expect(cache.through('USED', '2025-03-03')).toBe(day);
  cache.age();
  expect(['USED', 'IDLE'].map((id) => cache.through(id, '2025-03-03'))).toEqual([day, '2025-03-03']);
});
