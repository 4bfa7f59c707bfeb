/**
 * Art. 12/13: the effective interest method, by actual days.
 *
 * A rate is kept as the discount factor of one day. Discounting is then a whole power, some twenty times as fast as
 * the fractional power that a yearly rate needs.
 */
import { required } from '../../basics/collections';
import { daysBetween, type Day } from '../../basics/days';
import { atPrecision, compact, Decimal, ONE, ZERO } from '../../basics/decimal';

export interface CashFlow {
  readonly date: Day;
  readonly amount: Decimal;
}

/** Enough that a factor raised to a century's days is still right to 22 digits. */
const WORKING_DIGITS = 28;
const TRUSTED_DIGITS = 22;
/** Each of Newton's steps squares the error, so after one this small the factor is right to its last digit. */
const TOLERANCE = new Decimal('1e-17');

/** A factor's whole powers. They are found by squaring, and a bond's periods share most of the steps. */
class Powers {
  private readonly known = new Map<number, Decimal>();

  constructor(private readonly factor: Decimal) {}

  of(days: number): Decimal {
    let power = this.known.get(days);
    if (!power) this.known.set(days, (power = this.find(days)));
    return power;
  }

  private find(days: number): Decimal {
    if (days < 0) return this.of(0).div(this.of(-days));
    if (days < 2) return days === 0 ? ONE : this.factor;
    return days % 2 === 0 ? this.of(days / 2).times(this.of(days / 2)) : this.of(days - 1).times(this.factor);
  }
}

/** What `flows`, in the order of their dates, are worth on the day. */
function discounted(flows: readonly CashFlow[], day: Day, powers: Powers): Decimal {
  let value = ZERO;
  for (let index = flows.length - 1; index >= 0; index--) {
    const { date, amount } = required(flows[index], 'a cash flow');
    value = value.plus(amount).times(powers.of(daysBetween(flows[index - 1]?.date ?? day, date)));
  }
  return value;
}

const trusted = (value: Decimal): Decimal => value.toSignificantDigits(TRUSTED_DIGITS);

export const presentValue = (flows: readonly CashFlow[], day: Day, factor: Decimal): Decimal =>
  trusted(atPrecision(WORKING_DIGITS, () => discounted(flows, day, new Powers(factor))));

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
  const amount = atPrecision(WORKING_DIGITS, () => discounted(flows, date, new Powers(factor)));
  const term = termOf(amount, factor);
  const withinAWeek = new Powers(factor);
  let last: { weeks: number; value: Decimal } | undefined;
  const on = (day: Day): Worked => {
    const days = daysBetween(day, date);
    const weeks = Math.floor(days / 7);
    if (last?.weeks !== weeks) last = { weeks, value: new Powers(factor).of(7 * weeks).times(amount) };
    return { value: trusted(last.value.times(withinAWeek.of(days - 7 * weeks))), workings: `${term}${days}` };
  };
  return (day) => atPrecision(WORKING_DIGITS, () => on(day));
}

/** `byDays` are the flows, each times its days, which give the slope. */
function byNewtonsMethod(
  flows: readonly CashFlow[],
  byDays: readonly CashFlow[],
  day: Day,
  cost: Decimal,
): Decimal | undefined {
  let factor = ONE;
  for (let round = 0; round < 200; round++) {
    const powers = new Powers(factor);
    const slope = discounted(byDays, day, powers);
    if (slope.isZero()) return undefined;
    const step = discounted(flows, day, powers).minus(cost).times(factor).div(slope);
    factor = factor.minus(step);
    if (!factor.isPositive()) return undefined;
    if (step.abs().lt(TOLERANCE)) return compact(factor);
  }
  return undefined;
}

/** The factor at which `flows` are worth `cost` on the day; undefined if there is none. */
export function dailyFactor(flows: readonly CashFlow[], day: Day, cost: Decimal): Decimal | undefined {
  const byDays = flows.map(({ date, amount }) => ({ date, amount: amount.times(daysBetween(day, date)) }));
  return atPrecision(WORKING_DIGITS, () => byNewtonsMethod(flows, byDays, day, cost));
}
