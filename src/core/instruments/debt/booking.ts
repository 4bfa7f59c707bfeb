/** What changes a position in debt: its opening, trades, coupons and the redemption. */
import { addDays, ALWAYS, type Day } from '../../basics/days';
import { HUNDREDTH, isPositive, lesser, sum, ZERO, type Decimal } from '../../basics/decimal';
import { booked, majorOf, unitOf } from '../../basics/money';
import { scale } from '../../basics/ratio';
import { until, type Posting } from '../../ledger/ledger';
import { NO_POSITION, type Purchase } from '../../ledger/portfolio';
import { instrumentOn, type Market, type MarketDay } from '../../market/market';
import { finding } from '../../model/findings';
import type { Instrument, Opening } from '../../model/records';
import type { Rulebook } from '../../model/rulebooks';
import { otherCurrency } from '../holding-price';
import type { Fill, Holding, PositionChange } from '../kind';
import { afterSale, mayBeAtCost, purchaseOf, redemptionOf } from './amortised-cost';
import { accrualOn, couponOf, periodOn } from './coupons';

const termsOnDay = (bond: Instrument, day: Day, market: Market): Instrument =>
  instrumentOn(market, bond.id, day) ?? bond;

export function openDebt(
  { instrument, position }: Holding,
  opening: Opening,
  nominal: Decimal,
  rulebook: Rulebook,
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
  const purchase = purchaseOf(instrument, { boughtOn, nominal, cost, from: opening.since ?? opening.date });
  return {
    position: { ...opened, purchases: [...(position.purchases ?? []), purchase.result] },
    findings: [...otherCurrency(instrument, currency, 'The opening position'), ...purchase.findings],
  };
}

function withPurchase({ instrument, position }: Holding, purchase: Purchase, rulebook: Rulebook): Purchase[] {
  const { purchases = [], quantity } = position;
  // What only covers a short position is not held.
  const nominal = lesser(purchase.nominal, quantity.plus(purchase.nominal));
  if (instrument.kind === 'bill' && rulebook.resetsBillYield) {
    const all = nominal.plus(sum(purchases, (held) => held.nominal));
    return isPositive(all) ? [{ ...purchase, nominal: all }] : [];
  }
  return isPositive(nominal) ? [...purchases, { ...purchase, nominal }] : [...purchases];
}

/** A trade pays interest up to its settlement date. At amortised cost, that and its costs are part of the cost. */
export function tradeDebt(holding: Holding, fill: Fill, { rulebook, market }: MarketDay): PositionChange {
  const { instrument, position } = holding;
  const { trade, quantity: nominal, price, currency, payment } = fill;
  const faults = otherCurrency(instrument, currency, `Trade ${trade.id}`);
  if (faults.length > 0) return { position, findings: faults };
  const { tradeDate, settleDate = tradeDate, costs = ZERO } = trade;
  const isPurchase = isPositive(nominal);
  const atCost = isPurchase ? mayBeAtCost(instrument, tradeDate, rulebook) : (position.purchases?.length ?? 0) > 0;

  const face =
    currency === instrument.currency ? nominal : nominal.times(unitOf(instrument.currency)).div(unitOf(currency));
  const interest = payment(
    'accrued-interest',
    scale(face, accrualOn(termsOnDay(instrument, settleDate, market), settleDate)),
  );
  const postings = [
    payment('investments', face.times(price).times(HUNDREDTH)),
    interest,
    payment(atCost && isPurchase ? 'investments' : 'costs', costs),
  ];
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
  const { result: purchase, findings } = purchaseOf(instrument, {
    boughtOn: tradeDate,
    nominal,
    cost,
    from: settleDate,
  });
  return {
    position: { quantity, purchases: withPurchase(holding, purchase, rulebook), unsettled },
    postings,
    findings,
  };
}

/** A coupon is earned by the nominal that settled before it went ex, at the rate of the period that it ends. */
function couponsGoingEx({ instrument, position }: Holding, { day, market }: MarketDay): Posting[] {
  const yesterday = addDays(day, -1);
  const bond = termsOnDay(instrument, yesterday, market);
  const period = periodOn(bond, yesterday);
  if (period?.exDate !== day) return [];
  const settled = position.quantity.minus(sum(position.unsettled ?? [], ({ nominal }) => nominal));
  return [
    {
      debit: until('receivable', period.end, day),
      credit: 'accrued-interest',
      ...booked(scale(settled, couponOf(bond, period)), bond.currency),
      ref: bond.id,
      dueDate: period.end,
      holding: bond.id,
      cause: 'coupon',
    },
  ];
}

export function ageDebt(holding: Holding, marketDay: MarketDay): PositionChange {
  const { instrument, position } = holding;
  const coupons = couponsGoingEx(holding, marketDay);
  if (instrument.maturityDate === marketDay.day) {
    const repaid = booked(redemptionOf(instrument, position.quantity), majorOf(instrument.currency));
    const redemption: Posting = {
      debit: 'cash',
      credit: 'investments',
      ...repaid,
      holding: instrument.id,
      cause: 'redemption',
    };
    return { position: NO_POSITION, postings: [...coupons, redemption] };
  }
  if (!position.unsettled) return { position, postings: coupons };
  const unsettled = position.unsettled.filter(({ settleDate }) => settleDate > marketDay.day);
  return { position: { ...position, unsettled: unsettled.length > 0 ? unsettled : undefined }, postings: coupons };
}
