import fc from 'fast-check';
import { Decimal } from '../../src/core/basics/decimal';
import { decimalFromBytes, decimalToBytes } from '../../src/records/decimal-bytes';

const digits = (most: number) => fc.bigInt({ min: -(10n ** BigInt(most)) + 1n, max: 10n ** BigInt(most) - 1n });
const nearAByte = fc
  .tuple(fc.bigInt({ min: 0n, max: 120n }), fc.bigInt({ min: -2n, max: 2n }), fc.constantFrom(1n, -1n))
  .map(([bits, offset, sign]) => sign * 2n ** bits + offset);
const round = fc.tuple(digits(9), fc.bigInt({ min: 0n, max: 20n })).map(([some, zeros]) => some * 10n ** zeros);

test("a decimal's bytes are the fewest that hold its whole number of units, and give it back", () =>
  fc.assert(
    fc.property(
      fc.oneof(digits(38), digits(20), digits(8), nearAByte, round),
      fc.integer({ min: 0, max: 20 }),
      (units, scale) => {
        const value = new Decimal(`${units}e-${scale}`);
        const bytes = decimalToBytes(value, scale);
        const bits = 8 * bytes.length;
        expect(BigInt.asIntN(bits, BigInt(`0x${bytes.toString('hex')}`))).toBe(units);
        expect(bits === 8 || BigInt.asIntN(bits - 8, units) !== units).toBe(true);
        expect(decimalFromBytes(bytes, scale).toString()).toBe(value.toString());
      },
    ),
    { seed: 1, numRuns: 20_000 },
  ));
