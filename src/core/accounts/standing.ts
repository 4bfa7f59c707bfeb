/** The portfolio as the accounts have it at a close: what each holding cost, and what the accounts stand at. */

import { groupBy } from '../basics/collections';
import { addTo, type Decimal, ZERO } from '../basics/decimal';
import { booked, money } from '../basics/money';
import { kindOf } from '../instruments/kinds';
import type { Portfolio } from '../ledger/portfolio';
import type { MarketDay } from '../market/market';
import type { Line } from '../model/lines';
import type { Opening } from '../model/records';
import { type Converter, converterOn, holdingsAsKnown } from '../valuation/as-known';
import type { ValuedLine } from '../valuation/balance-sheet';
import { type Amounts, type Balances, balancesOf, minusAmounts, NO_AMOUNTS, plusAmounts, withLedger } from './balances';
import { type CostLot, type Costs, type HoldingCost, inCurrency, resizedLots, totalCost } from './costs';

export interface PortfolioStanding {
  readonly costs: Costs;
  readonly balances: Balances;
  /** Both by currency. `debtCost` is that of all debt, deposits and repos; it grows at amortised cost. */
  readonly debtCost: ReadonlyMap<string, Decimal>;
  readonly unrealised: ReadonlyMap<string, Amounts>;
}

export type LineCosts = ReadonlyMap<Line, { readonly cost: Decimal; readonly unrealised: Decimal }>;

/** The holdings of a portfolio on one day, with that day's rates. */
export interface ValuedPortfolio {
  readonly portfolio: Portfolio;
  readonly holdings: readonly ValuedLine[];
  readonly convert: Converter;
}

export const portfolioAsKnown = (portfolio: Portfolio, marketDay: MarketDay, laterDay: MarketDay): ValuedPortfolio => ({
  portfolio,
  holdings: holdingsAsKnown(portfolio, marketDay, laterDay),
  convert: converterOn(marketDay, laterDay),
});

/** A holding whose cost is not known costs what it is worth. */
function costOfLine(
  { quantity = ZERO, localValue, currency }: Line,
  known: HoldingCost | undefined,
  convert: Converter,
): HoldingCost {
  if (!known) return { currency, lots: [{ quantity, amount: localValue, fundAmount: convert(localValue, currency) }] };
  return totalCost(known.lots).quantity.eq(quantity) ? known : { ...known, lots: resizedLots(known.lots, quantity) };
}

export function standingOf(
  { portfolio, holdings, convert }: ValuedPortfolio,
  known: Costs,
): { standing: PortfolioStanding; lineCosts: LineCosts } {
  const costs = new Map(known);
  for (const id of known.keys()) if (!portfolio.positions.has(id)) costs.delete(id);
  const debtCost = new Map<string, Decimal>();
  const unrealised = new Map<string, Amounts>();
  const lineCosts = new Map<Line, { cost: Decimal; unrealised: Decimal }>();
  for (const { line, value } of holdings) {
    const { ref, instrument, currency, localValue, localCost, accrued } = line;
    if (line.account === 'fx-contracts') continue;
    let cost = localCost ? { amount: localCost, fundAmount: convert(localCost, currency) } : NO_AMOUNTS;
    if (!localCost && line.quantity?.isZero() === false) {
      const own = costOfLine(line, known.get(ref), convert);
      costs.set(ref, own);
      cost = totalCost(inCurrency(own, currency, convert).lots);
    }
    const gain = minusAmounts(
      { amount: localValue, fundAmount: accrued ? convert(localValue, currency) : value },
      cost,
    );
    unrealised.set(currency, plusAmounts(unrealised.get(currency) ?? NO_AMOUNTS, gain));
    if (!instrument || kindOf(instrument).isDebt) addTo(debtCost, currency, cost.amount);
    lineCosts.set(line, { cost: cost.fundAmount, unrealised: gain.fundAmount });
  }
  const balances = withLedger(balancesOf(holdings, convert), portfolio.ledger, convert);
  return { standing: { costs, balances, debtCost, unrealised }, lineCosts };
}

/** Each opening row is a lot. With one of its costs the other follows at the opening's rate, and with neither it costs its value. */
export function openingCosts(
  rows: readonly Opening[],
  { holdings, convert }: ValuedPortfolio,
  { market, terms }: MarketDay,
): Costs {
  const rowsOf = groupBy(
    rows.filter(({ kind }) => kind === 'position'),
    ({ ref = '' }) => market.idOf(ref),
  );
  const costs = new Map<string, HoldingCost>();
  for (const { line } of holdings) {
    const { ref, instrument, currency, localValue, localCost, quantity: held = ZERO } = line;
    const own = (rowsOf.get(ref) ?? []).filter(({ amount }) => !amount || instrument?.measure !== 'amortised-cost');
    if (localCost ?? (held.isZero() || own.length === 0)) continue;
    const lots = own.map(
      ({ quantity = ZERO, cost, fundCost, currency: statedIn = instrument?.currency ?? currency }): CostLot => {
        const signed = (stated: Decimal): Decimal => (quantity.isNegative() ? stated.abs().neg() : stated);
        const local = cost && booked(signed(cost), statedIn);
        const inFund = fundCost && money(signed(fundCost), terms.currency);
        const amount = local
          ? convert(local.amount, local.currency, currency)
          : inFund
            ? convert(inFund, terms.currency, currency)
            : money(localValue.times(quantity).div(held), currency);
        return { quantity, amount, fundAmount: inFund ?? convert(amount, currency) };
      },
    );
    costs.set(ref, {
      currency,
      lots: terms.costMethod === 'fifo' ? lots.filter(({ quantity }) => !quantity.isZero()) : [totalCost(lots)],
    });
  }
  return costs;
}
