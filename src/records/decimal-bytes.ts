import { compact, Decimal, hasAtMostPlaces, shifted } from '../core/basics/decimal';

/** Avro's decimal: a whole number of the smallest unit, big-endian, in two's complement. Every `number` here is a whole one below 2^53. */

const PRECISION = 38;
/** decimal.js shows a value's digits in words of seven, aligned at the decimal point. */
const WORD = 1e7;
const POWERS = Array.from({ length: 13 }, (_, places) => 10 ** places);

/** The most bytes whose whole part, at a scale, is still exact as a number. */
const quickBytes = (scale: number): number => 6 + Math.floor(0.4 * scale);

export function decimalFromBytes(bytes: Buffer, scale: number): Decimal {
  const unit = POWERS[scale];
  if (unit === undefined || bytes.length > quickBytes(scale))
    return new Decimal(`${BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`)).toString()}e-${scale}`);
  const isBelowZero = (bytes[0] ?? 0) >= 0x80;
  let whole = 0;
  let fraction = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    fraction = 256 * fraction + (isBelowZero ? 255 - byte + Number(index === bytes.length - 1) : byte);
    const carry = Math.floor(fraction / unit);
    fraction -= carry * unit;
    whole = 256 * whole + carry;
  }
  const sign = isBelowZero ? -1 : 1;
  if (fraction === 0) return shifted(sign * whole, 0);
  let places = scale;
  for (; Number.isInteger(fraction / 1e4); fraction /= 1e4) places -= 4;
  for (; Number.isInteger(fraction / 10); fraction /= 10) places--;
  const digits = whole * (POWERS[places] ?? unit) + fraction;
  if (digits < WORD) return compact(shifted(sign * digits, -places));
  return compact(shifted(sign * fraction, -places).plus(shifted(sign * whole, 0)));
}

const LIMB = 2 ** 24;

/** Least significant first, with room for the precision and a sign. */
const limbs = new Float64Array(6);
const scratch = Buffer.alloc(3 * limbs.length);
const endsOfScratch = Array.from(scratch, (_, start) => scratch.subarray(start));

function multiplyAndAdd(factor: number, addend: number, count: number): void {
  let carry = addend;
  for (let index = 0; index < count; index++) {
    const product = (limbs[index] ?? 0) * factor + carry;
    carry = Math.floor(product / LIMB);
    limbs[index] = product - carry * LIMB;
  }
}

/** Throws rather than round. The next call overwrites the bytes. */
export function decimalToBytes(value: Decimal, scale: number): Buffer {
  if (!(hasAtMostPlaces(value, scale) && value.e < PRECISION - scale))
    throw new RangeError(`${value.toString()} does not fit a decimal of precision ${PRECISION} and scale ${scale}`);
  // A limb takes seven digits. One digit more leaves room for the sign.
  const count = Math.ceil((Math.max(value.e + scale, 0) + 2) / 7);
  for (let index = 0; index < count; index++) limbs[index] = 0;
  let wanted = 7 * (Math.floor(value.e / 7) + 1) + scale;
  for (let index = 0; wanted > 0; index++, wanted -= 7) {
    const factor = POWERS[Math.min(wanted, 7)] ?? WORD;
    const word = index < value.d.length ? (value.d[index] ?? 0) : 0;
    multiplyAndAdd(factor, (value.s * word) / (WORD / factor), count);
  }
  let start = scratch.length;
  for (let index = 0; index < count; index++) {
    const limb = limbs[index] ?? 0;
    scratch[--start] = limb;
    scratch[--start] = limb >> 8;
    scratch[--start] = limb >> 16;
  }
  // A leading byte is left out while it only repeats the sign of the next.
  while (start < scratch.length - 1 && scratch[start] === ((scratch[start + 1] ?? 0) >= 0x80 ? 0xff : 0)) start++;
  return endsOfScratch[start] ?? scratch;
}
