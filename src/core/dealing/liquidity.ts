/** Directive 2024/927: gates, swing pricing, the anti-dilution levy, dual pricing and the redemption fee. */
import { getOrCreate } from '../basics/collections';
import { HUNDRED, isPositive, percentOf, round, sum, ZERO, type Decimal } from '../basics/decimal';
import type { DueOrder } from '../ledger/open-orders';
import { converted, type DayRates } from '../market/rates';
import type { FundTerms } from '../model/records';
import { roundPrice } from '../model/terms';
import type { PricedClass } from '../pricing/prices';
import {
  requestsOf,
  type DealingDay,
  type DealingPrices,
  type DealRequest,
  type PricesOfClass,
  type Requests,
  type Withdrawal,
} from './requests';

/** The side of the day's net flow, if that is beyond the threshold of the swing or the levy. */
export type NetFlow = 'in' | 'out' | undefined;

const isRedemption = (request: DealRequest): request is Withdrawal => request.due.order.kind === 'redeem';

/** Subscriptions net of charges, and redemptions at the unswung price, in the fund's currency. */
function flowsOf(requests: readonly DealRequest[], rates: DayRates): { inflow: Decimal; outflow: Decimal } {
  const valueOf = (request: DealRequest): Decimal => {
    const { denominatedPrice, currency } = request.priced;
    const local =
      request.side === 'in'
        ? request.gross.minus(request.charge)
        : (request.amount ?? request.units.times(denominatedPrice));
    return converted(rates, local, currency);
  };
  const subscriptions = requests.filter(({ side }) => side === 'in');
  return { inflow: sum(subscriptions, valueOf), outflow: sum(requests.filter(isRedemption), valueOf) };
}

/** Beyond the gate each redemption is cut in the same proportion. The result has the part that goes through. */
function gateCuts(
  requests: readonly DealRequest[],
  nav: Decimal,
  { fundDay, rates }: DealingDay,
): Map<DueOrder, Withdrawal> {
  const cuts = new Map<DueOrder, Withdrawal>();
  const { gatePct, unitDecimals } = fundDay.terms;
  if (!gatePct) return cuts;
  const { inflow, outflow } = flowsOf(requests, rates);
  const allowed = percentOf(nav, gatePct).plus(inflow);
  if (outflow.lte(allowed)) return cuts;
  for (const request of requests.filter(isRedemption)) {
    if (request.due.hasDealt) continue;
    const units = round(request.units.times(allowed).div(outflow), unitDecimals, 'down');
    cuts.set(request.due, { ...request, units, amount: undefined, deferred: request.units.minus(units) });
  }
  return cuts;
}

function netFlowOf(requests: readonly DealRequest[], nav: Decimal, { fundDay: { terms }, rates }: DealingDay): NetFlow {
  const tool = terms.swing ?? terms.levy;
  if (!tool || !isPositive(nav)) return undefined;
  const { inflow, outflow } = flowsOf(requests, rates);
  const net = inflow.minus(outflow);
  if (net.abs().lte(percentOf(nav, tool.thresholdPct))) return undefined;
  return isPositive(net) ? 'in' : 'out';
}

export function dealingPrices(terms: FundTerms, netFlow: NetFlow): PricesOfClass {
  const { swing, spread } = terms;
  const swingPct = swing && netFlow ? swing.factorPct.times(netFlow === 'in' ? 1 : -1) : ZERO;
  const known = new Map<PricedClass, DealingPrices>();
  return (priced) =>
    getOrCreate(known, priced, () => {
      const moved = (pct: Decimal): Decimal => roundPrice(terms, percentOf(priced.denominatedPrice, HUNDRED.plus(pct)));
      const swung = moved(swingPct);
      return {
        issue: spread ? moved(spread.issuePct) : swung,
        redemption: spread ? moved(spread.redeemPct.neg()) : swung,
        switch: swung,
      };
    });
}

/** The percentage of its value that a subscription or a redemption leaves in the fund. */
export function levyPct(
  { levy, redemptionFeePct = ZERO }: FundTerms,
  side: DealRequest['side'],
  netFlow: NetFlow,
): Decimal {
  const pct = levy && netFlow === side ? levy.factorPct : ZERO;
  return side === 'out' && !redemptionFeePct.isZero() ? pct.plus(redemptionFeePct) : pct;
}

/** The gate and the net flow are measured at the unswung price, on the orders that will really deal. */
export function applyLiquidityTools(
  dues: readonly DueOrder[],
  nav: Decimal,
  dealingDay: DealingDay,
): Requests & { netFlow: NetFlow } {
  const { terms } = dealingDay.fundDay;
  const { requests, refused } = requestsOf(dues, dealingPrices(terms, undefined), dealingDay);
  const cuts = gateCuts(requests, nav, dealingDay);
  const gated = (request: DealRequest): DealRequest => cuts.get(request.due) ?? request;
  const netFlow = netFlowOf(requests.map(gated), nav, dealingDay);
  if (!netFlow || !terms.swing) return { requests: requests.map(gated), netFlow, refused };

  // At the swung price an order for an amount comes to other units, which the investor may not have.
  const accepted = requests.map(({ due }) => due);
  const swung = requestsOf(accepted, dealingPrices(terms, netFlow), dealingDay);
  if (swung.refused.size === 0) return { requests: swung.requests.map(gated), netFlow, refused };
  const again = applyLiquidityTools(
    accepted.filter((due) => !swung.refused.has(due)),
    nav,
    dealingDay,
  );
  return { ...again, refused: new Map([...refused, ...swung.refused, ...again.refused]) };
}
