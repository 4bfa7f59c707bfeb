/** Steps d to f: the day's orders deal, and each class rolls forward. */
import { isYearEnd } from '../basics/days';
import { isPositive, sum, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { scale, UNITY } from '../basics/ratio';
import { hasUnits, type ClassState, type HighWaterMark } from '../capital';
import type { FundDay } from '../day';
import { afterDealing, afterYearEnd, markAt, type Flows } from '../fees/performance';
import type { Fault } from '../intake/refusals';
import type { Books } from '../ledger';
import { rateOf } from '../market/rates';
import type { Priced, PricedClass } from '../pricing';
import { dealingPrices, gateCuts, pressureOf } from './liquidity';
import type { DueOrder } from './order-book';
import type { InvestorMove, Register } from './register';
import { requestsOf, type DealingPrices, type Floor, type Request } from './requests';
import { subscribe, withdraw, type Deal, type Session } from './settlement';

export interface DealtClass {
  readonly priced: PricedClass;
  readonly prices: DealingPrices;
  readonly unitsIssued: Decimal;
  readonly unitsRedeemed: Decimal;
  readonly valueIssued: Decimal;
  readonly valueRedeemed: Decimal;
  readonly next: ClassState;
}

export interface Dealing {
  readonly classes: readonly DealtClass[];
  readonly deals: readonly Deal[];
  readonly moves: readonly InvestorMove[];
  readonly refused: ReadonlyMap<DueOrder, Fault>;
  readonly deferred: ReadonlyMap<DueOrder, Decimal>;
}

interface Plan {
  readonly requests: readonly Request[];
  readonly pressure: number;
  readonly refused: Map<DueOrder, Fault>;
}

/** The gate and the net flow are measured at the unswung price, on the orders that will really deal. */
function plan(dues: readonly DueOrder[], nav: Decimal, floor: Floor): Plan {
  const { on } = floor;
  const { requests, refused } = requestsOf(dues, dealingPrices(on.terms, 0), floor);
  const cuts = floor.isReplay ? new Map<DueOrder, Request>() : gateCuts(requests, nav, on);
  const gated = requests.map((request) => cuts.get(request.due) ?? request);
  const pressure = pressureOf(gated, nav, on);
  if (pressure === 0 || !on.terms.swing) return { requests: gated, pressure, refused };

  // At the swung price an order for an amount comes to other units, which the investor may not have.
  const accepted = requests.map(({ due }) => due);
  const swung = requestsOf(accepted, dealingPrices(on.terms, pressure), floor);
  if (swung.refused.size === 0)
    return { requests: swung.requests.map((request) => cuts.get(request.due) ?? request), pressure, refused };
  const again = plan(
    accepted.filter((due) => !swung.refused.has(due)),
    nav,
    floor,
  );
  return { ...again, refused: new Map([...refused, ...swung.refused, ...again.refused]) };
}

/** What a deal brought the class beyond the price, in the fund's currency. */
function windfallOf({ of, side, price, units, levy }: Deal, on: FundDay): Decimal {
  const margin = price.minus(of.denominatedPrice).times(units);
  return scale(levy.plus(side === 'in' ? margin : margin.neg()), rateOf(on, of.currency) ?? UNITY);
}

function nextMark(priced: PricedClass, flows: Flows, navAfter: Decimal, on: FundDay): HighWaterMark | undefined {
  const { measure, accruedFee, price, last, terms } = priced;
  const units = flows.unitsKept.plus(flows.unitsIssued);
  if (!terms.performanceFee) return last.price === undefined && isPositive(units) ? last.mark : undefined;
  if (!isPositive(units)) return undefined;
  if (measure && isPositive(flows.unitsKept)) {
    return afterDealing(
      afterYearEnd(measure, accruedFee, price, on.day),
      isPositive(accruedFee) && !isYearEnd(on.day),
      flows,
    );
  }
  // An empty class starts afresh: at the price that it issues at, with whatever was left in it.
  return markAt(navAfter.div(units), on.day);
}

function rollForward(priced: PricedClass, prices: DealingPrices, all: readonly Deal[], on: FundDay): DealtClass {
  const { last, accruedFee, dailyFees } = priced;
  const deals = all.filter(({ of, due }) => of === priced && due.order.kind !== 'transfer');
  const total = (side: Deal['side'], of: (deal: Deal) => Decimal): Decimal =>
    sum(
      deals.filter((deal) => deal.side === side),
      of,
    );
  const [unitsIssued, unitsRedeemed] = [total('in', ({ units }) => units), total('out', ({ units }) => units)];
  const [valueIssued, valueRedeemed] = [total('in', ({ value }) => value), total('out', ({ value }) => value)];
  const windfall = (side: Deal['side']): Decimal =>
    priced.measure ? total(side, (deal) => windfallOf(deal, on)) : ZERO;

  const unitsKept = last.units.minus(unitsRedeemed);
  const [units, nav] = [unitsKept.plus(unitsIssued), priced.nav.plus(valueIssued).minus(valueRedeemed)];
  const flows = { unitsKept, unitsIssued, valueIssued, windfallIn: windfall('in'), windfallOut: windfall('out') };
  // The redeemed units' share of the performance fee is owed for good at once, and the rest at the year's end.
  const owed =
    accruedFee.isZero() || isYearEnd(on.day)
      ? accruedFee
      : money(accruedFee.times(unitsRedeemed).div(last.units), on.terms.currency);
  const next: ClassState = {
    id: last.id,
    units,
    nav,
    price: hasUnits(last) || isPositive(units) ? priced.price : last.price,
    mark: nextMark(priced, flows, nav, on),
    accruedFee: accruedFee.minus(owed),
    charged: {
      management: last.charged.management.plus(dailyFees.management),
      depositary: last.charged.depositary.plus(dailyFees.depositary),
      performance: last.charged.performance.plus(owed),
    },
  };
  return { priced, prices, unitsIssued, unitsRedeemed, valueIssued, valueRedeemed, next };
}

export function deal(
  dues: readonly DueOrder[],
  priced: Priced,
  { books, register, isReplay }: { books: Books; register: Register; isReplay: boolean },
  on: FundDay,
): Dealing {
  const floor: Floor = { classes: new Map(priced.classes.map((of) => [of.terms.id, of])), register, isReplay, on };
  const { requests, pressure, refused } = plan(dues, priced.sheet.nav, floor);
  const pricesOf = dealingPrices(on.terms, pressure);
  const session: Session = {
    ...floor,
    books,
    pressure,
    pricesOf,
    deals: [],
    moves: [],
    accounts: new Map(),
    room: new Map(),
  };
  const deferred = new Map<DueOrder, Decimal>();

  for (const request of requests) {
    if (request.side === 'out') {
      if (isPositive(request.deferred)) deferred.set(request.due, request.deferred);
      if (isPositive(request.units)) withdraw(session, request);
    } else if (!subscribe(session, request)) {
      refused.set(request.due, {
        code: 'too-small',
        message: 'The amount buys less than the smallest part of a unit.',
      });
    }
  }
  const { deals, moves } = session;
  return {
    classes: priced.classes.map((of) => rollForward(of, pricesOf(of), deals, on)),
    deals,
    moves,
    refused,
    deferred,
  };
}
