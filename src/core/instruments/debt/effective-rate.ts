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

const worthOn = (day: Day, flows: readonly CashFlow[], factor: Decimal): Decimal =>
  atPrecision(WORKING_DIGITS, () => discounted(flows, day, new Powers(factor)));

export const presentValue = (flows: readonly CashFlow[], day: Day, factor: Decimal): Decimal =>
  trusted(worthOn(day, flows, factor));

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
export class Discounter {
  private readonly date: Day;
  private readonly amount: Decimal;
  private readonly term: string;
  private readonly withinAWeek = new Array<Decimal | undefined>(7);
  private last: { weeks: number; value: Decimal } | undefined;

  constructor(
    flows: readonly CashFlow[],
    private readonly factor: Decimal,
  ) {
    this.date = required(flows[0], 'a cash flow').date;
    this.amount = worthOn(this.date, flows, factor);
    this.term = termOf(this.amount, factor);
  }

  on(day: Day): Worked {
    const days = daysBetween(day, this.date);
    const weeks = Math.floor(days / 7);
    if (this.last?.weeks !== weeks) this.last = { weeks, value: this.discountedBy(7 * weeks, this.amount) };
    const rest = (this.withinAWeek[days - 7 * weeks] ??= this.discountedBy(days - 7 * weeks, ONE));
    return { value: trusted(this.last.value.times(rest)), workings: `${this.term}${days}` };
  }

  private discountedBy(days: number, amount: Decimal): Decimal {
    return compact(atPrecision(WORKING_DIGITS, () => new Powers(this.factor).of(days).times(amount)));
  }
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
