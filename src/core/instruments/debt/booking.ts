/** How a position in debt is opened and traded. */
import { ALWAYS } from '../../basics/days';
import { Decimal, HUNDREDTH, isPositive, lesser, percentOf, ZERO } from '../../basics/decimal';
import { majorOf, money, type Money, unitOf } from '../../basics/money';
import { multiply, scale } from '../../basics/ratio';
import type { Posting } from '../../ledger/ledger';
import { traded } from '../../ledger/movements';
import type { Position, Purchase } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import { atTheDaysRate } from '../../market/rates';
import { finding, withStake } from '../../model/findings';
import type { Opening, Trade } from '../../model/records';
import type { Rulebook } from '../../model/rulebooks';
import { otherCurrency } from '../holding-price';
import type { Fill, Holding, PositionChange } from '../kind';
import { afterSale, atNewYield, mayBeAtCost, purchaseOf } from './amortised-cost';
import { type Bond, bondOn } from './bond';
import { accrualOn } from './coupons';
import { indexRatioOn } from './index-ratio';
import { isInDefault, movementsOut, type Outgoing } from './leaving';

/** Of a trade's value. */
const INTEREST_DIFFERS_PCT = new Decimal('0.5');

export function openDebt(
  { instrument, position }: Holding,
  opening: Opening,
  nominal: Decimal,
  marketDay: MarketDay,
): PositionChange {
  const { rulebook, market } = marketDay;
  const opened = { ...position, quantity: position.quantity.plus(nominal) };
  // With no `since`, the bond's own issue is all that says how early it can have been bought.
  const boughtOn = opening.since ?? instrument.issueDate ?? ALWAYS;
  if (!mayBeAtCost(instrument, boughtOn, rulebook) || !isPositive(nominal) || isInDefault(instrument, marketDay))
    return { position: opened };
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
  holding: Holding,
  unpaid: Decimal,
  { trade, quantity: nominal, price, payment, costs }: Fill,
  marketDay: MarketDay,
): PositionChange {
  const { instrument, position } = holding;
  const quantity = position.quantity.plus(nominal);
  const after = {
    quantity,
    unpaid: money(unpaid.times(quantity).div(position.quantity), majorOf(instrument.currency)),
  };
  const clean = payment('investments', percentOf(nominal, price));
  const movements = isPositive(nominal)
    ? []
    : movementsOut(holding, after, outgoing(trade, nominal, clean, ZERO), marketDay);
  return { position: after, postings: [clean, costs], movements };
}

const outgoing = ({ id }: Trade, nominal: Decimal, { amount, currency }: Money, interest: Decimal): Outgoing => ({
  ref: id,
  nominal: nominal.neg(),
  clean: { amount: amount.neg(), currency },
  interest: interest.neg(),
});

/** The holding keeps the computed interest. What the confirmed interest differs by is income or cost of the trade date. */
function confirmedInterest(
  { trade, quantity, payment }: Fill,
  computed: Posting,
  clean: Posting,
  marketDay: MarketDay,
): Pick<PositionChange, 'postings' | 'findings'> {
  if (!trade.accrued) return {};
  const confirmed = payment('interest', isPositive(quantity) ? trade.accrued : trade.accrued.neg());
  const amount = confirmed.amount.minus(computed.amount);
  const postings = [{ ...confirmed, amount }];
  const { maxDoubtPct, currency } = marketDay.terms;
  if (!maxDoubtPct || amount.abs().lte(percentOf(clean.amount.abs(), INTEREST_DIFFERS_PCT))) return { postings };
  const message = `Trade ${trade.id} has interest of ${trade.accrued.toString()}, and the bond's terms give ${computed.amount.abs().toString()}. Check both.`;
  const stake = atTheDaysRate(amount, confirmed.currency, marketDay);
  return { postings, findings: [withStake(finding('confirm-differs', trade.id, message), stake, currency)] };
}

/** A trade pays interest up to its settlement date. At amortised cost, that and its costs are part of the cost. */
export function tradeDebt(holding: Holding, fill: Fill, marketDay: MarketDay): PositionChange {
  const { rulebook, market } = marketDay;
  const { instrument, position } = holding;
  const { trade, quantity: nominal, price, currency, payment } = fill;
  const faults = otherCurrency(instrument, currency, `Trade ${trade.id}`);
  if (faults.length > 0) return { position, findings: faults };
  if (position.unpaid) return tradeUnpaid(holding, position.unpaid, fill, marketDay);

  const { tradeDate, settleDate = tradeDate } = trade;
  const isPurchase = isPositive(nominal);
  const inDefault = isInDefault(instrument, marketDay);
  const atCost = isPurchase
    ? !inDefault && mayBeAtCost(instrument, tradeDate, rulebook)
    : (position.purchases?.length ?? 0) > 0;
  const ratio = indexRatioOn(instrument, settleDate, marketDay);
  const inItsUnit =
    currency === instrument.currency ? nominal : nominal.times(unitOf(instrument.currency)).div(unitOf(currency));
  const face = multiply(inItsUnit, ratio.result);
  const interest = payment(
    'accrued-interest',
    inDefault ? ZERO : scale(face, accrualOn(bondOn(market, instrument, settleDate), settleDate)),
  );
  const clean = payment('investments', face.times(price).times(HUNDREDTH));
  const costs: Posting =
    atCost && isPurchase && !fill.costs.isSideLeg ? { ...fill.costs, debit: 'investments' } : fill.costs;
  const confirmed = confirmedInterest(fill, interest, clean, marketDay);
  const postings = [clean, interest, costs, ...(confirmed.postings ?? [])];
  const findings = [...ratio.findings, ...(confirmed.findings ?? [])];

  const quantity = position.quantity.plus(nominal);
  const open = {
    tradeDate,
    settleDate,
    nominal,
    interest: interest.amount,
    atCost,
    indexRatio: instrument.indexed ? ratio.result : undefined,
  };
  const unsettled = inDefault ? undefined : [...(position.unsettled ?? []), open];
  if (!atCost) {
    const movements = [traded(instrument.id, trade.id, nominal, clean)];
    return { position: { quantity, purchases: position.purchases, unsettled }, postings, movements, findings };
  }
  if (!isPurchase) {
    const after = { quantity, purchases: afterSale(position.purchases ?? [], nominal.neg()), unsettled };
    const movements = movementsOut(holding, after, outgoing(trade, nominal, clean, interest.amount), marketDay);
    return { position: after, postings, movements, findings };
  }
  const dealtAt = clean.amount.plus(interest.amount);
  const cost = costs.debit === 'investments' ? dealtAt.plus(costs.amount) : dealtAt;
  const bond = bondOn(market, instrument, tradeDate);
  const purchase = purchaseOf(bond, { boughtOn: tradeDate, nominal, cost, from: settleDate });
  const purchases = withPurchase(bond, position, purchase.result, dealtAt, rulebook);
  return { position: { quantity, purchases, unsettled }, postings, findings: [...findings, ...purchase.findings] };
}
