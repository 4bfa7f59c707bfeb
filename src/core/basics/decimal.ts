import DecimalJs from 'decimal.js';

/** V8 keeps a function of so many members as a hash table unless a class extends it, and every operation reads it. */
const quickened = (constructor: DecimalJs.Constructor): DecimalJs.Constructor =>
  Object.getPrototypeOf(class extends constructor {}) as DecimalJs.Constructor;

// Its clones, too, ask of each operand whether it is an instance of this one.
quickened(DecimalJs);

/** Decimals whose results are rounded to so many digits. */
export const withPrecision = (precision: number): DecimalJs.Constructor =>
  quickened(DecimalJs.clone({ precision, rounding: DecimalJs.ROUND_HALF_UP, toExpNeg: -60, toExpPos: 60 }));

/** Fifty digits keep every product of real inputs exact, and put a quotient's error far below any rounding. */
export const Decimal = withPrecision(50);
export type Decimal = DecimalJs;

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

export const round = (value: Decimal, places: number, mode: Rounding = 'half-up'): Decimal =>
  value.decimalPlaces() <= places ? value : value.toDecimalPlaces(places, MODES[mode]);

/** decimal.js gives zero a sign; these two do not. */
export const isPositive = (value: Decimal): boolean => value.isPositive() && !value.isZero();
export const isNegative = (value: Decimal): boolean => value.isNegative() && !value.isZero();

export const lesser = (a: Decimal, b: Decimal): Decimal => (a.lte(b) ? a : b);
export const greater = (a: Decimal, b: Decimal): Decimal => (a.gte(b) ? a : b);

export const percentOf = (value: Decimal, pct: Decimal): Decimal => value.times(pct).times(HUNDREDTH);

export function sum<T>(items: Iterable<T>, of: (item: T) => Decimal): Decimal {
  let total = ZERO;
  for (const item of items) total = total === ZERO ? of(item) : total.plus(of(item));
  return total;
}

export function addTo<K>(totals: Map<K, Decimal>, key: K, amount: Decimal): void {
  totals.set(key, totals.get(key)?.plus(amount) ?? amount);
}

const size = (value: Decimal): Decimal => (value.isNegative() ? value.neg() : value);

/** Whether `value` lies more than `pct` percent away from `from`. */
export const movedMoreThan = (pct: Decimal, from: Decimal, value: Decimal): boolean =>
  size(value.minus(from)).gt(percentOf(size(from), pct));

/** The move from one value to another, for a message: "-12.50%". */
export const describeMove = (from: Decimal, value: Decimal): string =>
  from.isZero() ? 'from zero' : `${value.minus(from).times(HUNDRED).div(from.abs()).toDP(2).toFixed(2)}%`;

/** From what decimal.js shows of a value: its exponent `e`, and its digits `d` in words of seven. */
export function decimalFromDigits(isBelowZero: boolean, exponent: number, words: readonly number[]): Decimal {
  let digits = String(words[0]);
  for (let index = 1; index < words.length; index++) digits += String(words[index]).padStart(7, '0');
  return new Decimal(`${isBelowZero ? '-' : ''}${digits}e${exponent + 1 - digits.length}`);
}
