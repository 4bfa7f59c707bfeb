/** Directive 2024/927: gates, swing pricing, the anti-dilution levy, dual pricing and the redemption fee. */
import { getOrCreate } from '../basics/collections';
import { HUNDRED, isPositive, percentOf, round, ZERO, type Decimal } from '../basics/decimal';
import { filtered, type List, mapped } from '../basics/lists';
import type { DueOrder } from '../ledger/open-orders';
import { converted } from '../market/rates';
import type { FundTerms } from '../model/records';
import { roundPrice } from '../model/terms';
import type { PricedClass } from '../pricing/prices';
import {
  classOf,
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
function flowsOf(requests: List<DealRequest>, dealingDay: DealingDay): { inflow: Decimal; outflow: Decimal } {
  let inflow = ZERO;
  let outflow = ZERO;
  for (const request of requests) {
    const { denominatedPrice, currency } = classOf(request.due, dealingDay);
    const inFund = (local: Decimal): Decimal => converted(dealingDay.rates, local, currency);
    if (request.side === 'in') inflow = inflow.plus(inFund(request.gross.minus(request.charge)));
    else if (isRedemption(request))
      outflow = outflow.plus(inFund(request.amount ?? request.units.times(denominatedPrice)));
  }
  return { inflow, outflow };
}

/** What a gate lets through of a redemption, and what it leaves for the next working day. */
export type GateCut = Pick<Withdrawal, 'units' | 'deferred'>;

/** Beyond the gate each redemption is cut in the same proportion. By the order's id. */
function gateCuts(requests: List<DealRequest>, nav: Decimal, dealingDay: DealingDay): Map<string, GateCut> {
  const cuts = new Map<string, GateCut>();
  const { gatePct, unitDecimals } = dealingDay.fundDay.terms;
  if (!gatePct) return cuts;
  const { inflow, outflow } = flowsOf(requests, dealingDay);
  const allowed = percentOf(nav, gatePct).plus(inflow);
  if (outflow.lte(allowed)) return cuts;
  for (const request of requests) {
    if (!isRedemption(request) || request.due.hasDealt) continue;
    const units = round(request.units.times(allowed).div(outflow), unitDecimals, 'down');
    cuts.set(request.due.order.id, { units, deferred: request.units.minus(units) });
  }
  return cuts;
}

function afterCuts(requests: List<DealRequest>, cuts: ReadonlyMap<string, GateCut>): List<DealRequest> {
  if (cuts.size === 0) return requests;
  return mapped(requests, (request) => {
    const cut = cuts.get(request.due.order.id);
    return cut ? { ...request, ...cut, amount: undefined } : request;
  });
}

function netFlowOf(requests: List<DealRequest>, nav: Decimal, dealingDay: DealingDay): NetFlow {
  const { terms } = dealingDay.fundDay;
  const tool = terms.swing ?? terms.levy;
  if (!tool || !isPositive(nav)) return undefined;
  const { inflow, outflow } = flowsOf(requests, dealingDay);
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
  dues: List<DueOrder>,
  nav: Decimal,
  dealingDay: DealingDay,
): Requests & { netFlow: NetFlow; cuts: ReadonlyMap<string, GateCut> } {
  const { terms } = dealingDay.fundDay;
  const { requests, refused } = requestsOf(dues, dealingPrices(terms, undefined), dealingDay);
  const cuts = gateCuts(requests, nav, dealingDay);
  const gated = afterCuts(requests, cuts);
  const netFlow = netFlowOf(gated, nav, dealingDay);
  if (!netFlow || !terms.swing) return { requests: gated, netFlow, cuts, refused };

  // At the swung price an order for an amount comes to other units, which the investor may not have.
  const accepted = mapped(requests, ({ due }) => due);
  const swung = requestsOf(accepted, dealingPrices(terms, netFlow), dealingDay);
  if (swung.refused.size === 0) return { requests: afterCuts(swung.requests, cuts), netFlow, cuts, refused };
  const again = applyLiquidityTools(
    filtered(accepted, ({ order }) => !swung.refused.has(order.id)),
    nav,
    dealingDay,
  );
  return { ...again, refused: new Map([...refused, ...swung.refused, ...again.refused]) };
}
