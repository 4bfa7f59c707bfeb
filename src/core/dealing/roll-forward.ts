/** Steps e and f: each class's units and NAV after the day's deals. */
import type { Day } from '../basics/days';
import { added, type Decimal, isPositive, sum, ZERO } from '../basics/decimal';
import type { List } from '../basics/lists';
import { money } from '../basics/money';
import { afterDealing, afterFeeIsDue, isFeeDue, markAt } from '../fees/performance';
import { addFees, type ClassState, hasUnits, type HighWaterMark } from '../ledger/capital';
import type { ClassActions } from '../ledger/class-actions';
import { splitByShares } from '../ledger/class-shares';
import { converted, type DayRates } from '../market/rates';
import type { FundDay } from '../model/fund';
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

/** What a deal brought in beyond the unswung price, in the class's currency. */
function antiDilutionOf({ classPrice, side, price, units, levy }: Deal): Decimal {
  if (price.eq(classPrice)) return levy;
  const margin = price.minus(classPrice).times(units);
  return levy.plus(side === 'in' ? margin : margin.neg());
}

interface Flow {
  readonly units: Decimal;
  readonly value: Decimal;
  readonly antiDilution: Decimal;
}

type Flows = Readonly<Record<Deal['side'], Flow>>;

const NO_FLOW: Flow = { units: ZERO, value: ZERO, antiDilution: ZERO };
const NO_FLOWS: Flows = { in: NO_FLOW, out: NO_FLOW };

/** By class: what went into it and out of it. A transfer does neither. */
function flowsByClass(deals: List<Deal>): Map<string, Flows> {
  const byClass = new Map<string, Flows>();
  for (const deal of deals) {
    if (deal.due.order.kind === 'transfer') continue;
    const flows = byClass.get(deal.classId) ?? NO_FLOWS;
    const { units, value, antiDilution } = flows[deal.side];
    const flow = {
      units: units.plus(deal.units),
      value: value.plus(deal.value),
      antiDilution: added(antiDilution, antiDilutionOf(deal)),
    };
    byClass.set(deal.classId, { ...flows, [deal.side]: flow });
  }
  return byClass;
}

/** A class's own deals of the day, in total. */
interface Turnover extends Omit<DealtClass, 'prices' | 'next'> {
  readonly units: Decimal;
  /** What they brought in beyond the price, and the subscriptions' part of that. */
  readonly broughtIn: Decimal;
  readonly broughtInByIssues: Decimal;
  /** Its NAV after dealing, without `broughtIn`. */
  readonly nav: Decimal;
}

function turnoverOf(
  priced: PricedClass,
  { in: issues, out: redemptions }: Flows,
  reinvestments: ClassActions['reinvestments'],
  rates: DayRates,
): Turnover {
  const reinvested = reinvestments.filter(({ reinvestment }) => reinvestment.classId === priced.terms.id);
  const unitsIssued = issues.units.plus(sum(reinvested, ({ units }) => units));
  const valueIssued = issues.value.plus(sum(reinvested, ({ distribution }) => distribution.amount));
  const { units: unitsRedeemed, value: valueRedeemed } = redemptions;
  const brought = (amount: Decimal): Decimal => money(converted(rates, amount, priced.currency), rates.fundCurrency);
  const broughtIn = brought(issues.antiDilution.plus(redemptions.antiDilution));
  return {
    priced,
    unitsIssued,
    unitsRedeemed,
    valueIssued,
    valueRedeemed,
    broughtIn,
    broughtInByIssues: broughtIn.isZero() ? ZERO : broughtIn.minus(brought(redemptions.antiDilution)),
    units: priced.last.units.plus(unitsIssued).minus(unitsRedeemed), // Step e
    nav: priced.nav.plus(valueIssued).minus(valueRedeemed).minus(broughtIn), // Step f
  };
}

function nextMark(turnover: Turnover, antiDilution: Decimal, isDue: boolean, day: Day): HighWaterMark | undefined {
  const { priced, units, unitsIssued, unitsRedeemed } = turnover;
  const { measure, accruedFee, price, last, terms, distributedPerUnit } = priced;
  const unitsKept = last.units.minus(unitsRedeemed);
  if (!terms.performanceFee) {
    // The mark waits for terms that may bring the fee back.
    const mark = isPositive(unitsKept) || last.price === undefined ? last.mark : undefined;
    return mark && { ...mark, price: mark.price.minus(distributedPerUnit) };
  }
  if (!isPositive(units)) return undefined;
  // A class in which no old unit stays starts afresh, at its NAV a unit after dealing.
  if (!measure || !isPositive(unitsKept)) return markAt(turnover.nav.plus(antiDilution).div(units), day);
  const flows = {
    unitsKept,
    unitsIssued,
    valueIssued: turnover.valueIssued.minus(turnover.broughtInByIssues),
    antiDilution,
  };
  return afterDealing(
    isDue ? afterFeeIsDue(measure, accruedFee, price, day) : measure,
    isPositive(accruedFee) && !isDue,
    flows,
  );
}

function nextState(turnover: Turnover, antiDilution: Decimal, fundDay: FundDay): ClassState {
  const { priced, units, unitsRedeemed } = turnover;
  const { last, accruedFee, dailyFees } = priced;
  const isDue = priced.measure !== undefined && isFeeDue(last.id, fundDay);
  // The redeemed units' share of the performance fee is owed for good at once, and the rest when the fee is due.
  const owed =
    accruedFee.isZero() || isDue
      ? accruedFee
      : money(accruedFee.times(unitsRedeemed).div(last.units), fundDay.terms.currency);
  return {
    id: last.id,
    units,
    nav: turnover.nav.plus(antiDilution),
    price: hasUnits(last) || isPositive(units) ? priced.price : last.price,
    mark: nextMark(turnover, antiDilution, isDue, fundDay.day),
    accruedFee: accruedFee.minus(owed),
    charged: addFees(last.charged, dailyFees, { performance: owed }),
    hedge: priced.hedge,
  };
}

/** Swings, levies and spreads pay for dealing costs that all classes bear, so the classes share what those bring in. */
export function rollForward(
  prices: readonly PricedClass[],
  deals: List<Deal>,
  reinvestments: ClassActions['reinvestments'],
  { fundDay, rates, pricesOf }: SettlementDay,
): DealtClass[] {
  const flows = flowsByClass(deals);
  const turnovers = prices.map((priced) =>
    turnoverOf(priced, flows.get(priced.terms.id) ?? NO_FLOWS, reinvestments, rates),
  );
  const states = turnovers.map(({ priced, units, nav }) => ({ id: priced.terms.id, units, nav }));
  const shares = states.some(hasUnits)
    ? splitByShares(
        sum(turnovers, ({ broughtIn }) => broughtIn),
        states,
        rates.fundCurrency,
      )
    : undefined;
  return turnovers.map((turnover) => {
    const { priced, unitsIssued, unitsRedeemed, valueIssued, valueRedeemed, broughtIn } = turnover;
    const next = nextState(turnover, shares ? (shares.get(priced.terms.id) ?? ZERO) : broughtIn, fundDay);
    return { priced, prices: pricesOf(priced), unitsIssued, unitsRedeemed, valueIssued, valueRedeemed, next };
  });
}
