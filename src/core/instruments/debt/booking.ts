/** How a position in debt is opened and traded. */
import { ALWAYS } from '../../basics/days';
import { HUNDREDTH, isPositive, lesser, percentOf, sum, ZERO, type Decimal } from '../../basics/decimal';
import { majorOf, money, unitOf } from '../../basics/money';
import { scale } from '../../basics/ratio';
import type { Position, Purchase } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import { finding } from '../../model/findings';
import type { Opening } from '../../model/records';
import type { Rulebook } from '../../model/rulebooks';
import { otherCurrency } from '../holding-price';
import type { Fill, Holding, PositionChange } from '../kind';
import { afterSale, atNewYield, mayBeAtCost, purchaseOf } from './amortised-cost';
import { bondOn, type Bond } from './bond';
import { accrualOn } from './coupons';

export function openDebt(
  { instrument, position }: Holding,
  opening: Opening,
  nominal: Decimal,
  { rulebook, market }: MarketDay,
): PositionChange {
  const opened = { ...position, quantity: position.quantity.plus(nominal) };
  // With no `since`, the bond's own issue is all that says how early it can have been bought.
  const boughtOn = opening.since ?? instrument.issueDate ?? ALWAYS;
  if (!mayBeAtCost(instrument, boughtOn, rulebook) || !isPositive(nominal)) return { position: opened };
  if (!opening.amount) {
    const message = `The opening position in ${instrument.id} is at amortised cost, and needs that cost as its amount.`;
    const isAtCost = opening.since !== undefined || rulebook.fairValueFrom === undefined;
    return { position: opened, findings: isAtCost ? [finding('bad-opening', instrument.id, message)] : [] };
  }
  const { currency = instrument.currency } = opening;
  const cost = opening.amount.times(unitOf(currency));
  const from = opening.since ?? opening.date;
  const purchase = purchaseOf(bondOn(market, instrument, opening.date), { boughtOn, nominal, cost, from });
  return {
    position: { ...opened, purchases: [...(position.purchases ?? []), purchase.result] },
    findings: [...otherCurrency(instrument, currency, 'The opening position'), ...purchase.findings],
  };
}

/** `dealtAt` is what the purchase cost without the trade's costs. */
function withPurchase(
  bond: Bond,
  position: Position,
  purchase: Purchase,
  dealtAt: Decimal,
  rulebook: Rulebook,
): Purchase[] {
  const { purchases = [], quantity } = position;
  // What only covers a short position is not held.
  const nominal = lesser(purchase.nominal, quantity.plus(purchase.nominal));
  const added = isPositive(nominal) ? [{ ...purchase, nominal }] : [];
  if (bond.kind !== 'bill' || !rulebook.resetsBillYield) return [...purchases, ...added];
  const { boughtOn, from } = purchase;
  const { dailyFactor } = purchaseOf(bond, { boughtOn, nominal: purchase.nominal, cost: dealtAt, from }).result;
  return [...atNewYield(bond, purchases, dailyFactor, boughtOn), ...added];
}

/** Debt that matured unpaid is a claim on what fell due, and a trade moves its share of that claim. */
function tradeUnpaid(
  { instrument, position }: Holding,
  unpaid: Decimal,
  { trade, quantity: nominal, price, payment }: Fill,
): PositionChange {
  const quantity = position.quantity.plus(nominal);
  return {
    position: { quantity, unpaid: money(unpaid.times(quantity).div(position.quantity), majorOf(instrument.currency)) },
    postings: [payment('investments', percentOf(nominal, price)), payment('costs', trade.costs ?? ZERO)],
  };
}

/** A trade pays interest up to its settlement date. At amortised cost, that and its costs are part of the cost. */
export function tradeDebt(holding: Holding, fill: Fill, { rulebook, market }: MarketDay): PositionChange {
  const { instrument, position } = holding;
  const { trade, quantity: nominal, price, currency, payment } = fill;
  const faults = otherCurrency(instrument, currency, `Trade ${trade.id}`);
  if (faults.length > 0) return { position, findings: faults };
  if (position.unpaid) return tradeUnpaid(holding, position.unpaid, fill);
  const { tradeDate, settleDate = tradeDate, costs = ZERO } = trade;
  const isPurchase = isPositive(nominal);
  const atCost = isPurchase ? mayBeAtCost(instrument, tradeDate, rulebook) : (position.purchases?.length ?? 0) > 0;

  const face =
    currency === instrument.currency ? nominal : nominal.times(unitOf(instrument.currency)).div(unitOf(currency));
  const interest = payment(
    'accrued-interest',
    scale(face, accrualOn(bondOn(market, instrument, settleDate), settleDate)),
  );
  const clean = payment('investments', face.times(price).times(HUNDREDTH));
  const postings = [clean, interest, payment(atCost && isPurchase ? 'investments' : 'costs', costs)];
  const quantity = position.quantity.plus(nominal);
  const unsettled = [
    ...(position.unsettled ?? []),
    { tradeDate, settleDate, nominal, interest: interest.amount, atCost },
  ];
  if (!atCost) return { position: { quantity, purchases: position.purchases, unsettled }, postings };
  if (!isPurchase)
    return {
      position: { quantity, purchases: afterSale(position.purchases ?? [], nominal.neg()), unsettled },
      postings,
    };

  const cost = sum(postings, ({ amount }) => amount);
  const bond = bondOn(market, instrument, tradeDate);
  const { result: purchase, findings } = purchaseOf(bond, { boughtOn: tradeDate, nominal, cost, from: settleDate });
  const purchases = withPurchase(bond, position, purchase, clean.amount.plus(interest.amount), rulebook);
  return { position: { quantity, purchases, unsettled }, postings, findings };
}
