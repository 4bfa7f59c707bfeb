/**
 * Decimals to and from Avro's bytes, by way of decimal.js's documented digits: a sign `s`, an exponent `e`, and words
 * `d` in base 10,000,000 that are aligned on the decimal point. Going through text instead takes five times as long,
 * which at a dozen decimals a line is much of a strike. The `number`s here are whole, and so exact.
 */
import { Decimal, RECORD_SCALE, ZERO } from '../core/basics/decimal';

const WORD = 1e7;
const WORD_DIGITS = 7;

export function decimalFromDigits(sign: number, exponent: number, words: number[]): Decimal {
  const value = new Decimal(0);
  const digits: { s: number; e: number; d: number[] } = value;
  digits.s = sign;
  digits.e = exponent;
  digits.d = words;
  return value;
}

function digitsIn(word: number): number {
  let count = 1;
  for (let limit = 10; word >= limit; limit *= 10) count++;
  return count;
}

/** Scratch space, least significant first. */
const limbs = new Float64Array(64);

/** Multiplies the first `length` limbs by `factor` and adds `addend`, in `base`. Gives the new length. */
function shiftIn(length: number, factor: number, addend: number, base: number): number {
  let carry = addend;
  let index = 0;
  for (; index < length || carry > 0; index++) {
    const total = (index < length ? (limbs[index] ?? 0) * factor : 0) + carry;
    carry = Math.floor(total / base);
    limbs[index] = total - carry * base;
  }
  return index;
}

export const MOST_DECIMAL_BYTES = 64;

const POWERS_OF_TEN = Array.from({ length: WORD_DIGITS }, (_, exponent) => 10 ** exponent);

/** From `start` to `end` is a big-endian two's-complement integer of at most `MOST_DECIMAL_BYTES`. */
export function decimalFromBytes(bytes: Uint8Array, scale: number, start = 0, end = bytes.length): Decimal {
  const isNegative = (bytes[start] ?? 0) >= 0x80;
  const flip = isNegative ? 0xff : 0;
  let length = 0;
  for (let index = start; index < end;) {
    // Into no limbs yet go six bytes at once, and into some, three.
    const stop = Math.min(index + (length === 0 ? 6 : 3), end);
    let chunk = 0;
    let factor = 1;
    for (; index < stop; factor *= 256) chunk = chunk * 256 + ((bytes[index++] ?? 0) ^ flip);
    length = shiftIn(length, factor, chunk, WORD);
  }
  if (isNegative) length = shiftIn(length, 1, 1, WORD);
  if (length === 0) return ZERO;

  const fractionWords = Math.ceil(scale / WORD_DIGITS);
  length = shiftIn(length, POWERS_OF_TEN[fractionWords * WORD_DIGITS - scale] ?? 1, 0, WORD);
  let lowest = 0;
  while (limbs[lowest] === 0) lowest++;
  const words = new Array<number>(length - lowest);
  for (let index = 0; index < words.length; index++) words[index] = (limbs[length - 1 - index] ?? 0) | 0;
  const exponent = (length - 1 - fractionWords) * WORD_DIGITS + digitsIn(words[0] ?? 0) - 1;
  return decimalFromDigits(isNegative ? -1 : 1, exponent, words);
}

const LIMB = 2 ** 24;

/** At scale 12, which is one word and five digits after the point. Gives the length, at most 16. Throws rather than round. */
export function writeDecimal(value: Decimal, bytes: Uint8Array, start: number): number {
  const { d: words, e: exponent } = value;
  const wholeWords = Math.floor(exponent / WORD_DIGITS) + 1;
  const last = wholeWords + 1 < words.length ? (words[wholeWords + 1] ?? 0) : 0;
  if (words.length > wholeWords + 2 || last % 100 !== 0 || exponent >= 38 - RECORD_SCALE) {
    throw new RangeError(`${value.toString()} does not fit a decimal of precision 38 and scale ${RECORD_SCALE}`);
  }
  let length = 0;
  for (let index = 0; index <= wholeWords; index++)
    length = shiftIn(length, WORD, index < words.length ? (words[index] ?? 0) : 0, LIMB);
  length = shiftIn(length, WORD / 100, last / 100, LIMB);

  const top = length > 0 ? (limbs[length - 1] ?? 0) : 0;
  const size = Math.max(3 * length + (top >= 1 << 23 ? 1 : top >= 1 << 15 ? 0 : top >= 1 << 7 ? -1 : -2), 1);
  let carry = 1;
  for (let index = 0; index < size; index++) {
    const limb = (index / 3) | 0;
    const byte = limb < length ? ((limbs[limb] ?? 0) >> (8 * (index % 3))) & 0xff : 0;
    const signed = value.s < 0 ? (byte ^ 0xff) + carry : byte;
    carry = signed >> 8;
    bytes[start + size - 1 - index] = signed;
  }
  return size;
}
