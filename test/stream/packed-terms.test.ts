import { recordFrom } from '../../src/book/plain-records';
import { PackedTerms } from '../../src/stream/market/packed-terms';

const bond = (id, more = {}) =>
  recordFrom('instruments', {
    id,
    kind: 'bond',
    currency: 'EUR',
    name: `Državna obveznica ${id} €`,
    couponPct: '3.125',
    maturityDate: '2030-06-15',
    ...more,
  }).record;

test('the terms of more instruments than stay unpacked all come back, and new terms replace those in use', () => {
  const terms = new PackedTerms();
  const first = bond('B');
  const ids = Array.from({ length: 13_000 }, (_, index) => `B${index}`);
  for (const id of ids) terms.set(id, [{ ...first, id }]);
  expect(ids.map((id) => terms.get(id)[0].id)).toEqual(ids);
  expect(terms.get('B0')).toEqual([{ ...first, id: 'B0' }]);
  terms.age();
  const history = [bond('B0'), bond('B0', { from: '2026-01-01', couponPct: '0.0000125' })];
  terms.set('B0', history);
  expect([terms.get('B0'), terms.get('UNKNOWN')]).toEqual([history, undefined]);
});

test('terms come back whichever of their fields are set', () => {
  const optional = Object.entries({
    isin: 'HRRHMFO253A3',
    issuer: 'RH',
    issuerGroup: 'State',
    market: 'HR',
    issueDate: '2020-06-15',
    couponsPerYear: 2,
    exCouponDays: 3,
    indexed: true,
  });
  const all = Array.from({ length: 2 ** optional.length }, (_, choice) =>
    bond(`B${choice}`, Object.fromEntries(optional.filter((_, index) => choice & (1 << index)))),
  );
  const terms = new PackedTerms();
  for (const record of all) terms.set(record.id, [record]);
  expect(all.map(({ id }) => JSON.stringify(terms.get(id)))).toEqual(all.map((record) => JSON.stringify([record])));
});
