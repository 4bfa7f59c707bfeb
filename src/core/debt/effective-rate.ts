/**
 * Art. 12/13: the effective interest method, by actual days.
 *
 * A rate is kept as the discount factor of one day. Discounting is then a whole power, some twenty times as fast as
 * the fractional power that a yearly rate needs.
 */
import { remember } from '../basics/collections';
import { daysBetween, type Day } from '../basics/days';
import { Decimal, withPrecision, ZERO } from '../basics/decimal';

export interface CashFlow {
  readonly date: Day;
  readonly amount: Decimal;
}

/** Enough that a factor raised to a century's days is still right to 22 digits. */
const Working = withPrecision(28);
const TRUSTED_DIGITS = 22;
const TOLERANCE = new Working('1e-26');

/** Gives what `flows`, or other amounts on their dates, are worth on the day. The powers are worked out once. */
function discounting(
  flows: readonly CashFlow[],
  day: Day,
  factor: Decimal,
): (weigh: (flow: CashFlow) => Decimal) => Decimal {
  const powers = new Map<number, Decimal>();
  return (weigh) =>
    flows.reduceRight((value, flow, index) => {
      const days = daysBetween(flows[index - 1]?.date ?? day, flow.date);
      return value.plus(weigh(flow)).times(remember(powers, days, () => Working.pow(factor, days)));
    }, new Working(ZERO));
}

/** What `flows`, in the order of their dates, are worth on the day. */
export function presentValue(flows: readonly CashFlow[], day: Day, factor: Decimal): Decimal {
  return new Decimal(discounting(flows, day, factor)(({ amount }) => amount).toSignificantDigits(TRUSTED_DIGITS));
}

/** The factor at which `flows` are worth `cost` on the day, by Newton's method; undefined if there is none. */
export function dailyFactor(flows: readonly CashFlow[], day: Day, cost: Decimal): Decimal | undefined {
  let factor = new Working(1);
  for (let round = 0; round < 200; round++) {
    const discount = discounting(flows, day, factor);
    const value = discount(({ amount }) => amount);
    const slope = discount(({ amount, date }) => amount.times(daysBetween(day, date)));
    if (slope.isZero()) return undefined;
    const step = value.minus(cost).times(factor).div(slope);
    factor = factor.minus(step);
    if (!factor.isPositive()) return undefined;
    if (step.abs().lt(TOLERANCE)) return new Decimal(factor);
  }
  return undefined;
}

/** The present value as a term of a line's workings. */
export function describeDiscounting(flows: readonly CashFlow[], day: Day, factor: Decimal): string {
  const base = factor.toString();
  const term = ({ date, amount }: CashFlow): string =>
    `${amount.toSignificantDigits(TRUSTED_DIGITS).toString()} * ${base} ^ ${daysBetween(day, date)}`;
  return flows.map(term).join(' + ');
}
