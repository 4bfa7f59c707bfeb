import DecimalJs from 'decimal.js';

/** V8 keeps a function of so many members as a hash table unless a class extends it, and every operation reads it. */
const quickened = (constructor: DecimalJs.Constructor): DecimalJs.Constructor =>
  Object.getPrototypeOf(class extends constructor {}) as DecimalJs.Constructor;

// Its clone, too, asks of each operand whether it is an instance of this one.
quickened(DecimalJs);

/** Fifty digits keep every product of real inputs exact, and put a quotient's error far below any rounding. */
export const Decimal = quickened(
  DecimalJs.clone({ precision: 50, rounding: DecimalJs.ROUND_HALF_UP, toExpNeg: -60, toExpPos: 60 }),
);
export type Decimal = DecimalJs;

/** Every result in `work` is rounded to so many digits. A second clone for that would slow all decimals by a fifth. */
export function atPrecision<T>(precision: number, work: () => T): T {
  const before = Decimal.precision;
  Decimal.set({ precision });
  try {
    return work();
  } finally {
    Decimal.set({ precision: before });
  }
}

export const ZERO = new Decimal(0);
export const ONE = new Decimal(1);
export const HUNDRED = new Decimal(100);
export const HUNDREDTH = new Decimal('0.01');

/** The most decimal places that a record can carry. */
export const RECORD_SCALE = 12;

const MODES = {
  'half-up': Decimal.ROUND_HALF_UP,
  'half-even': Decimal.ROUND_HALF_EVEN,
  down: Decimal.ROUND_DOWN,
  up: Decimal.ROUND_UP,
} as const;

export type Rounding = keyof typeof MODES;

/** decimal.js keeps digits in words of seven. It is quick to take, and to divide by, a whole number of one word. */
const WORD_DIGITS = 7;

/** The number of words mostly tells, and is far quicker to count than the places. */
export const hasAtMostPlaces = (value: Decimal, places: number): boolean =>
  value.isFinite() &&
  (WORD_DIGITS * (value.d.length - 1 - Math.floor(value.e / WORD_DIGITS)) <= places || value.decimalPlaces() <= places);

export const round = (value: Decimal, places: number, mode: Rounding = 'half-up'): Decimal =>
  hasAtMostPlaces(value, places) ? value : value.toDecimalPlaces(places, MODES[mode]);

/** decimal.js gives zero a sign; these two do not. */
export const isPositive = (value: Decimal): boolean => value.isPositive() && !value.isZero();
export const isNegative = (value: Decimal): boolean => value.isNegative() && !value.isZero();

export const lesser = (a: Decimal, b: Decimal): Decimal => (a.lte(b) ? a : b);
export const greater = (a: Decimal, b: Decimal): Decimal => (a.gte(b) ? a : b);

export const percentOf = (value: Decimal, pct: Decimal): Decimal => value.times(pct).times(HUNDREDTH);

/** These two make no new decimal if there is nothing to add or take away, which is so of most charges. */
export const added = (value: Decimal, more: Decimal): Decimal => (more.isZero() ? value : value.plus(more));
export const less = (value: Decimal, part: Decimal): Decimal => (part.isZero() ? value : value.minus(part));

/** For a value that will be kept: decimal.js leaves room for more digits in a result, which doubles its size. */
export const compact = (value: Decimal): Decimal => new Decimal(value);

export function sum<T>(items: Iterable<T>, of: (item: T) => Decimal): Decimal {
  let total = ZERO;
  for (const item of items) total = total === ZERO ? of(item) : total.plus(of(item));
  return total;
}

export function addTo<K>(totals: Map<K, Decimal>, key: K, amount: Decimal): void {
  totals.set(key, totals.get(key)?.plus(amount) ?? amount);
}

export function takeFrom<K>(totals: Map<K, Decimal>, key: K, amount: Decimal): void {
  totals.set(key, totals.get(key)?.minus(amount) ?? amount.neg());
}

const size = (value: Decimal): Decimal => (value.isNegative() ? value.neg() : value);

/** Whether `value` lies more than `pct` percent away from `from`. */
export const movedMoreThan = (pct: Decimal, from: Decimal, value: Decimal): boolean =>
  size(value.minus(from)).gt(percentOf(size(from), pct));

/** The move from one value to another, for a message: "-12.50%". */
export const describeMove = (from: Decimal, value: Decimal): string =>
  from.isZero() ? 'from zero' : `${value.minus(from).times(HUNDRED).div(from.abs()).toDP(2).toFixed(2)}%`;

const MOST_KEPT_EXPONENT = 70;
const POWERS = Array.from({ length: 2 * MOST_KEPT_EXPONENT }, (_, at) => new Decimal(`1e${at - MOST_KEPT_EXPONENT}`));

const powerOfTen = (exponent: number): Decimal => POWERS[exponent + MOST_KEPT_EXPONENT] ?? new Decimal(`1e${exponent}`);

/** The same as `div`, and several times as fast for a short divisor, such as a rate or a price. */
export function divide(dividend: Decimal, divisor: Decimal): Decimal {
  const places = divisor.decimalPlaces();
  if (places === 0 || divisor.precision() > WORD_DIGITS) return dividend.div(divisor);
  return dividend.times(powerOfTen(places)).div(divisor.times(powerOfTen(places)));
}

/** A whole number times a power of ten. */
export function shifted(digits: number, exponent: number): Decimal {
  // `trunc` has V8 hold it as an integer. One word that is held as a float slows the arithmetic of all decimals.
  const whole = new Decimal(Math.trunc(digits));
  return exponent === 0 ? whole : whole.times(powerOfTen(exponent));
}

/** From what decimal.js shows of a value: its exponent `e`, and its digits `d` in words. */
export function decimalFromDigits(isBelowZero: boolean, exponent: number, words: readonly number[]): Decimal {
  const first = WORD_DIGITS * Math.floor(exponent / WORD_DIGITS);
  const head = words[0] ?? 0;
  const sign = isBelowZero ? -1 : 1;
  if (words.length === 1 && first === 0) return shifted(sign * head, 0);
  let value = shifted(sign * head, first);
  for (let index = 1; index < words.length; index++)
    value = value.plus(shifted(sign * (words[index] ?? 0), first - WORD_DIGITS * index));
  return compact(value);
}
