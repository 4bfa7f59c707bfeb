import fc from 'fast-check';
import { dayOfNumber } from '../../src/core/basics/days';
import { Decimal } from '../../src/core/basics/decimal';
import { packWrites, valueIn } from '../../src/engine/state/codec';
import { keyOf } from '../../src/engine/state/sections';
import { largestValue } from '../../src/engine/state/store';
import { seeded } from '../support/properties';

test('any account comes back as it was stored', () => {
  const day = fc.integer({ min: -25_567, max: 84_005 }).map(dayOfNumber);
  const units = fc
    .tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.nat(20))
    .map(([digits, scale]) => new Decimal(`${digits}e-${scale}`));
  const moves = fc.array(fc.record({ date: day, classId: fc.constantFrom('A', 'Ž', 'I 2'), since: day, units }));
  const correct = fc.record({ epoch: fc.nat(1000), moves });
  fc.assert(
    fc.property(fc.record({ moves, correct }, { requiredKeys: ['moves'] }), (account) => {
      const key = keyOf('accounts', 'ANA');
      expect(valueIn(packWrites(new Map([[key, account]])), key)).toEqual(account);
    }),
    seeded(300),
  );
});

test('the largest value is found, in a part of one or in a list too long for the arguments of a call', () => {
  const facts = { trades: new Map(Array.from({ length: 3 }, (_, n) => [n, {}])), cash: new Map() };
  const writes = new Map<string, unknown>([
    [keyOf('facts', '2025-03-04'), facts],
    [keyOf('ids', 'tT1'), undefined],
  ]);
  expect(largestValue(writes)).toBe(3);
  expect(largestValue(writes.set(keyOf('looseIds', '2025-03-04'), new Array(600_000).fill('tT')))).toBe(600_000);
});
