/** Directive 2024/927: gates, swing pricing, the anti-dilution levy, dual pricing and the redemption fee. */
import { remember } from '../basics/collections';
import { HUNDRED, isPositive, percentOf, round, sum, ZERO, type Decimal } from '../basics/decimal';
import { scale, UNITY } from '../basics/ratio';
import type { FundDay } from '../day';
import { rateOf } from '../market/rates';
import type { PricedClass } from '../pricing';
import type { FundTerms } from '../records';
import { roundPrice } from '../terms';
import type { DealingPrices, Request } from './requests';

const isRedemption = ({ due }: Request): boolean => due.order.kind === 'redeem';

/** Subscriptions net of charges, and redemptions at the unswung price, in the fund's currency. */
function flowsOf(requests: readonly Request[], on: FundDay): { inflow: Decimal; outflow: Decimal } {
  const valueOf = (request: Request): Decimal => {
    const local =
      request.side === 'in'
        ? request.gross.minus(request.charge)
        : (request.amount ?? request.units.times(request.of.denominatedPrice));
    return scale(local, rateOf(on, request.of.currency) ?? UNITY);
  };
  return {
    inflow: sum(
      requests.filter(({ side }) => side === 'in'),
      valueOf,
    ),
    outflow: sum(requests.filter(isRedemption), valueOf),
  };
}

/** Beyond the gate each redemption is cut in the same proportion. The result has the part that goes through. */
export function gateCuts(requests: readonly Request[], nav: Decimal, on: FundDay): Map<Request['due'], Request> {
  const cuts = new Map<Request['due'], Request>();
  const { gatePct, unitDecimals } = on.terms;
  if (!gatePct) return cuts;
  const { inflow, outflow } = flowsOf(requests, on);
  const allowed = percentOf(nav, gatePct).plus(inflow);
  if (outflow.lte(allowed)) return cuts;
  for (const request of requests) {
    if (request.side === 'in' || !isRedemption(request)) continue;
    const units = round(request.units.times(allowed).div(outflow), unitDecimals, 'down');
    cuts.set(request.due, { ...request, units, amount: undefined, deferred: request.units.minus(units) });
  }
  return cuts;
}

/** 1 for a net inflow beyond the threshold of the swing or the levy, -1 for such an outflow, else 0. */
export function pressureOf(requests: readonly Request[], nav: Decimal, on: FundDay): number {
  const tool = on.terms.swing ?? on.terms.levy;
  if (!tool || !isPositive(nav)) return 0;
  const { inflow, outflow } = flowsOf(requests, on);
  const net = inflow.minus(outflow);
  return net.abs().gt(percentOf(nav, tool.thresholdPct)) ? net.comparedTo(ZERO) : 0;
}

export function dealingPrices(terms: FundTerms, pressure: number): (of: PricedClass) => DealingPrices {
  const known = new Map<PricedClass, DealingPrices>();
  return (of) =>
    remember(known, of, () => {
      const moved = (pct: Decimal): Decimal => roundPrice(terms, percentOf(of.denominatedPrice, HUNDRED.plus(pct)));
      const swung = moved(terms.swing?.factorPct.times(pressure) ?? ZERO);
      const { spread } = terms;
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
  side: Request['side'],
  pressure: number,
): Decimal {
  const pct = levy && pressure === (side === 'in' ? 1 : -1) ? levy.factorPct : ZERO;
  return side === 'out' && !redemptionFeePct.isZero() ? pct.plus(redemptionFeePct) : pct;
}
