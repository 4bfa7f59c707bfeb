import { divide, ONE, type Decimal } from './decimal';

/** A rate, average or share that has not been divided yet, so that whoever uses it can divide last. */
export interface Ratio {
  readonly times: Decimal;
  readonly over: Decimal;
}

export const whole = (times: Decimal): Ratio => ({ times, over: ONE });
export const UNITY = whole(ONE);

export const invert = ({ times, over }: Ratio): Ratio => ({ times: over, over: times });

export const multiply = (a: Decimal, b: Decimal): Decimal => (a === ONE ? b : b === ONE ? a : a.times(b));

export const product = (a: Ratio, b: Ratio): Ratio => ({
  times: multiply(a.times, b.times),
  over: multiply(a.over, b.over),
});

export const plus = (a: Ratio, b: Ratio): Ratio => ({
  times: a.times.times(b.over).plus(b.times.times(a.over)),
  over: a.over.times(b.over),
});

export const quotient = ({ times, over }: Ratio): Decimal => (over === ONE ? times : divide(times, over));

export const scale = (value: Decimal, { times, over }: Ratio): Decimal =>
  over === ONE ? multiply(value, times) : divide(multiply(value, times), over);

/** As a term of a line's workings. */
export const describeRatio = ({ times, over }: Ratio): string =>
  over === ONE ? times.toString() : `${times.toString()} / ${over.toString()}`;
