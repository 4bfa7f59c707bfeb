import { Decimal, describeMove, movedMoreThan, ONE, percentOf, sum, ZERO } from '../basics/decimal';
import { invert, quotient, scale, type Ratio } from '../basics/ratio';
import { marksBefore } from '../ledger/close';
import { finding, withStake, type RuleFinding } from '../model/findings';
import { isWorkingDay } from '../model/terms';
import type { PricedDay } from '../pricing/prices';
import type { Check } from './check';

const RATE_MOVE_PCT = new Decimal(10);
const STALE_STAKE_PCT = new Decimal('0.5');

/** The net amount of the lines in a currency. */
export const exposureTo = (currency: string, { netAssets }: PricedDay): Decimal =>
  sum(netAssets.sheet.lines, ({ line }) =>
    line.currency === currency ? line.localValue.plus(line.accrued ?? ZERO) : ZERO,
  );

/** Each rate: how old it is, and how far it moved. */
export const exchangeRates: Check = (checked) => {
  const { fund, day, terms } = checked.marketDay;
  const findings: RuleFinding[] = [];
  for (const [currency, rate] of checked.valued.rates.foreign) {
    const valueAt = (ratio: Ratio): Decimal => scale(exposureTo(currency, checked), ratio);
    if (rate.date < day && isWorkingDay(fund.history, day)) {
      const stale = finding('stale-rate', currency, `The latest ${currency} rate is of ${rate.date}. Send today's.`);
      findings.push(withStake(stale, percentOf(valueAt(rate), STALE_STAKE_PCT), terms.currency));
    }
    const last = marksBefore(checked.controls.start)?.rates.get(currency);
    if (!last) continue;
    // A rate's move is measured the way round that it is quoted.
    const asQuoted = (ratio: Ratio): Decimal => quotient(rate.times.eq(ONE) ? invert(ratio) : ratio);
    const from = asQuoted(last);
    const to = asQuoted(rate);
    if (!movedMoreThan(RATE_MOVE_PCT, from, to)) continue;
    const moved = finding(
      'rate-move',
      currency,
      `The ${currency} rate moved ${describeMove(from, to)}, to ${to.toSD(10).toString()}. Check it.`,
    );
    findings.push(withStake(moved, valueAt(rate).minus(valueAt(last)), terms.currency));
  }
  return findings;
};
