import fc from 'fast-check';
import { atPrecision, Decimal, decimalFromDigits, divide, hasAtMostPlaces, ONE } from '../../src/core/basics/decimal';
import { seeded } from '../support/properties';

const decimals = (digits) =>
  fc
    .tuple(fc.bigInt(1n - 10n ** digits, 10n ** digits - 1n), fc.integer({ min: -55, max: 10 }))
    .map(([whole, exponent]) => new Decimal(`${whole}e${exponent}`));

test('a short divisor gives the quotient of decimal.js, to its last digit', () =>
  fc.assert(
    fc.property(decimals(50n), fc.oneof(decimals(3n), decimals(8n)), (dividend, divisor) => {
      expect(String(divide(dividend, divisor))).toBe(String(dividend.div(divisor)));
    }),
    seeded(5000),
  ));

test('a decimal is made again from its words, with the sign of a zero', () =>
  fc.assert(
    fc.property(fc.oneof(decimals(50n), decimals(9n), fc.constant(new Decimal(-0))), (value) => {
      expect(decimalFromDigits(value.isNegative(), value.e, value.d)).toEqual(value);
    }),
    seeded(5000),
  ));

test('the words of a decimal tell its places as decimal.js counts them', () =>
  fc.assert(
    fc.property(fc.oneof(decimals(50n), decimals(3n)), fc.nat(60), (value, places) => {
      expect(hasAtMostPlaces(value, places)).toBe(value.decimalPlaces() <= places);
    }),
    seeded(5000),
  ));

test('a lower precision ends with its work, also with work that throws', () => {
  expect(String(atPrecision(5, () => ONE.div(3)))).toBe('0.33333');
  expect(() => atPrecision(5, () => ONE.div('three'))).toThrow('Invalid argument');
  expect(String(ONE.div(3))).toBe(`0.${'3'.repeat(50)}`);
});
