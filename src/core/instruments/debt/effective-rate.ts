/**
 * Art. 12/13: the effective interest method, by actual days.
 *
 * A rate is kept as the discount factor of one day. Discounting is then a whole power, some twenty times as fast as
 * the fractional power that a yearly rate needs.
 */
import { getOrCreate, required } from '../../basics/collections';
import { daysBetween, type Day } from '../../basics/days';
import { Decimal, withPrecision, ZERO } from '../../basics/decimal';

export interface CashFlow {
  readonly date: Day;
  readonly amount: Decimal;
}

/** Enough that a factor raised to a century's days is still right to 22 digits. */
const Working = withPrecision(28);
const TRUSTED_DIGITS = 22;
/** Each of Newton's steps squares the error, so after one this small the factor is right to its last digit. */
const TOLERANCE = new Working('1e-17');

/** Gives the factor's whole powers. They are found by squaring, and a bond's periods share most of the steps. */
function powersOf(factor: Decimal): (days: number) => Decimal {
  const powers = new Map([
    [0, new Working(1)],
    [1, new Working(factor)],
  ]);
  const power = (days: number): Decimal =>
    getOrCreate(powers, days, () => {
      if (days < 0) return power(0).div(power(-days));
      return days % 2 === 0 ? power(days / 2).times(power(days / 2)) : power(days - 1).times(factor);
    });
  return power;
}

/** What `flows`, in the order of their dates, are worth on the day. */
function discounted(flows: readonly CashFlow[], day: Day, power: (days: number) => Decimal): Decimal {
  return flows.reduceRight(
    (value, { date, amount }, index) =>
      value.plus(amount).times(power(daysBetween(flows[index - 1]?.date ?? day, date))),
    new Working(ZERO),
  );
}

const trusted = (value: Decimal): Decimal => new Decimal(value.toSignificantDigits(TRUSTED_DIGITS));

export const presentValue = (flows: readonly CashFlow[], day: Day, factor: Decimal): Decimal =>
  trusted(discounted(flows, day, powersOf(factor)));

/** A value, and the arithmetic that gives it. */
export interface Worked {
  readonly value: Decimal;
  readonly workings: string;
}

/** A term of a line's workings, but for the days that it ends with. */
const termOf = (amount: Decimal, factor: Decimal): string => `${trusted(amount).toString()} * ${factor.toString()} ^ `;

export const discount = (flows: readonly CashFlow[], day: Day, factor: Decimal): Worked => ({
  value: presentValue(flows, day, factor),
  workings: flows.map(({ date, amount }) => `${termOf(amount, factor)}${daysBetween(day, date)}`).join(' + '),
});

/**
 * For discounting the same flows day after day, up to the first of them. They are combined into one flow on its date,
 * and the whole weeks until then are discounted once a week. So most days take one multiplication.
 */
export function discounterOf(flows: readonly CashFlow[], factor: Decimal): (day: Day) => Worked {
  const { date } = required(flows[0], 'a cash flow');
  const amount = discounted(flows, date, powersOf(factor));
  const term = termOf(amount, factor);
  const withinAWeek = powersOf(factor);
  let last: { weeks: number; value: Decimal } | undefined;
  return (day) => {
    const days = daysBetween(day, date);
    const weeks = Math.floor(days / 7);
    if (last?.weeks !== weeks) last = { weeks, value: powersOf(factor)(7 * weeks).times(amount) };
    return { value: trusted(last.value.times(withinAWeek(days - 7 * weeks))), workings: `${term}${days}` };
  };
}

/** The factor at which `flows` are worth `cost` on the day, by Newton's method; undefined if there is none. */
export function dailyFactor(flows: readonly CashFlow[], day: Day, cost: Decimal): Decimal | undefined {
  const byDays = flows.map(({ date, amount }) => ({ date, amount: amount.times(daysBetween(day, date)) }));
  let factor = new Working(1);
  for (let round = 0; round < 200; round++) {
    const power = powersOf(factor);
    const slope = discounted(byDays, day, power);
    if (slope.isZero()) return undefined;
    const step = discounted(flows, day, power).minus(cost).times(factor).div(slope);
    factor = factor.minus(step);
    if (!factor.isPositive()) return undefined;
    if (step.abs().lt(TOLERANCE)) return new Decimal(factor);
  }
  return undefined;
}
