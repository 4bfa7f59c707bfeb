/** Steps e and f: each class's units and NAV after the day's deals. */
import { isYearEnd, type Day } from '../basics/days';
import { isPositive, sum, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { afterDealing, afterYearEnd, markAt, type Flows } from '../fees/performance';
import { hasUnits, type ClassState, type HighWaterMark } from '../ledger/capital';
import { converted, type DayRates } from '../market/rates';
import type { PricedClass } from '../pricing/prices';
import type { DealingPrices } from './requests';
import type { Deal, SettlementDay } from './settlement';

export interface DealtClass {
  readonly priced: PricedClass;
  readonly prices: DealingPrices;
  readonly unitsIssued: Decimal;
  readonly unitsRedeemed: Decimal;
  readonly valueIssued: Decimal;
  readonly valueRedeemed: Decimal;
  readonly next: ClassState;
}

/** What a deal brought the class beyond the price, in the fund's currency. */
function antiDilutionOf({ priced, side, price, units, levy }: Deal, rates: DayRates): Decimal {
  const margin = price.minus(priced.denominatedPrice).times(units);
  return converted(rates, levy.plus(side === 'in' ? margin : margin.neg()), priced.currency);
}

function nextMark(priced: PricedClass, flows: Flows, navAfter: Decimal, day: Day): HighWaterMark | undefined {
  const { measure, accruedFee, price, last, terms } = priced;
  const units = flows.unitsKept.plus(flows.unitsIssued);
  if (!terms.performanceFee) return last.price === undefined && isPositive(units) ? last.mark : undefined;
  if (!isPositive(units)) return undefined;
  if (measure && isPositive(flows.unitsKept))
    return afterDealing(
      afterYearEnd(measure, accruedFee, price, day),
      isPositive(accruedFee) && !isYearEnd(day),
      flows,
    );
  // An empty class starts afresh: at the price that it issues at, with whatever was left in it.
  return markAt(navAfter.div(units), day);
}

export function rollForward(
  priced: PricedClass,
  all: readonly Deal[],
  { fundDay, rates, pricesOf }: SettlementDay,
): DealtClass {
  const { day, terms } = fundDay;
  const { last, accruedFee, dailyFees } = priced;
  const deals = all.filter((deal) => deal.priced === priced && deal.due.order.kind !== 'transfer');
  const issues = deals.filter(({ side }) => side === 'in');
  const redemptions = deals.filter(({ side }) => side === 'out');
  const unitsIssued = sum(issues, ({ units }) => units);
  const unitsRedeemed = sum(redemptions, ({ units }) => units);
  const valueIssued = sum(issues, ({ value }) => value);
  const valueRedeemed = sum(redemptions, ({ value }) => value);
  const antiDilution = (own: readonly Deal[]): Decimal =>
    priced.measure ? sum(own, (deal) => antiDilutionOf(deal, rates)) : ZERO;

  const unitsKept = last.units.minus(unitsRedeemed);
  const units = unitsKept.plus(unitsIssued); // Step e
  const nav = priced.nav.plus(valueIssued).minus(valueRedeemed); // Step f
  const flows = {
    unitsKept,
    unitsIssued,
    valueIssued,
    antiDilutionIn: antiDilution(issues),
    antiDilutionOut: antiDilution(redemptions),
  };
  // The redeemed units' share of the performance fee is owed for good at once, and the rest at the year's end.
  const owed =
    accruedFee.isZero() || isYearEnd(day)
      ? accruedFee
      : money(accruedFee.times(unitsRedeemed).div(last.units), terms.currency);
  const next: ClassState = {
    id: last.id,
    units,
    nav,
    price: hasUnits(last) || isPositive(units) ? priced.price : last.price,
    mark: nextMark(priced, flows, nav, day),
    accruedFee: accruedFee.minus(owed),
    charged: {
      management: last.charged.management.plus(dailyFees.management),
      depositary: last.charged.depositary.plus(dailyFees.depositary),
      performance: last.charged.performance.plus(owed),
    },
  };
  return { priced, prices: pricesOf(priced), unitsIssued, unitsRedeemed, valueIssued, valueRedeemed, next };
}
