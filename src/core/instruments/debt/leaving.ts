/** Debt that leaves the fund, or its amortised cost, before it is due: by a sale, a redemption or a default. */

import { ALWAYS, type Day } from '../../basics/days';
import { type Decimal, greater, HUNDRED, ONE, percentOf, RECORD_SCALE, round, sum, ZERO } from '../../basics/decimal';
import { booked, majorOf, type Money, money } from '../../basics/money';
import { scale, whole } from '../../basics/ratio';
import { type Balance, type Posting, settlementOf } from '../../ledger/ledger';
import { type HoldingMovement, traded } from '../../ledger/movements';
import { NO_POSITION, type Position } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import type { CorporateAction, Instrument } from '../../model/records';
import type { AgeingHolding, Holding, PositionChange } from '../kind';
import { afterSale, amortisedCost } from './amortised-cost';
import { bondOn } from './bond';
import { accrualOn } from './coupons';
import { indexRatioOn } from './index-ratio';

export const isInDefault = ({ id }: Instrument, { market, fund, day }: MarketDay): boolean =>
  market.actionsOf(id, fund.id).some(({ kind, exDate }) => kind === 'default' && exDate <= day);

/** The name of a coupon or repayment as an item. */
export const itemOfDebt = (instrumentId: string, dueDate: Day): string => `${instrumentId}@${dueDate}`;

const nominalAtCost = ({ unpaid, quantity, purchases = [] }: Position): Decimal =>
  unpaid ? quantity : sum(purchases, ({ nominal }) => nominal);

/** Before any write-down. */
function carried({ instrument, position }: Holding, { market, day }: MarketDay): Decimal {
  const { unpaid, purchases, unsettled = [] } = position;
  if (unpaid ?? !purchases) return unpaid ?? ZERO;
  const atCost = unsettled.filter((trade) => trade.atCost);
  return amortisedCost(bondOn(market, instrument, day), purchases, atCost, day).value;
}

/** A sale reaches few of a holding's purchases. The others cost the same after it as before, and need no discounting. */
function withoutPurchasesOf(other: Position, position: Position): Position {
  const shared = new Set(other.purchases);
  return { ...position, purchases: position.purchases?.filter((purchase) => !shared.has(purchase)) };
}

/** What the fund gets for a nominal that leaves. */
export interface Outgoing {
  readonly ref: string;
  readonly nominal: Decimal;
  readonly clean: Money;
  readonly interest: Decimal;
}

/** What is at amortised cost goes first. `after` is the position without the nominal. */
export function movementsOut(
  holding: Holding,
  after: Position,
  { ref, nominal, clean, interest }: Outgoing,
  marketDay: MarketDay,
): HoldingMovement[] {
  const { instrument, position } = holding;
  const { currency } = clean;
  const quantity = nominalAtCost(position).minus(nominalAtCost(after));
  const shareOf = (amount: Decimal): Decimal => money(amount.times(quantity).div(nominal), currency);
  const amount = quantity.isZero() ? ZERO : shareOf(clean.amount);
  const atFairValue = quantity.eq(nominal)
    ? []
    : [traded(instrument.id, ref, quantity.minus(nominal), { amount: amount.minus(clean.amount), currency })];
  if (quantity.isZero()) return atFairValue;
  const before = carried({ instrument, position: withoutPurchasesOf(after, position) }, marketDay);
  const left = carried({ instrument, position: withoutPurchasesOf(position, after) }, marketDay);
  const cost = money(before.minus(left), currency).minus(shareOf(interest));
  return [
    { kind: 'closed', instrumentId: instrument.id, ref, quantity, proceeds: { amount, currency }, cost },
    ...atFairValue,
  ];
}

/** What was at amortised cost is from now on at fair value, and has that as its cost. */
export function leavingAmortisedCost(holding: Holding, ref: string, marketDay: MarketDay): HoldingMovement[] {
  const { instrument, position } = holding;
  const nominal = nominalAtCost(position);
  return nominal.isZero()
    ? []
    : [traded(instrument.id, ref, nominal, booked(carried(holding, marketDay), majorOf(instrument.currency)))];
}

/** A part of the settled nominal is repaid, with its interest up to the ex-date. */
export function redeemEarly(
  action: CorporateAction,
  holding: Holding,
  held: Position,
  marketDay: MarketDay,
): PositionChange {
  const { id, pct = HUNDRED, price = HUNDRED, exDate, payDate = exDate } = action;
  const { instrument, position } = holding;
  const nominal = round(percentOf(settledNominal(held), pct), RECORD_SCALE);
  if (position.unpaid ?? (position === NO_POSITION || nominal.isZero())) return { position };
  const { result: ratio, findings } = indexRatioOn(instrument, exDate, marketDay);
  const accrual = isInDefault(instrument, marketDay)
    ? whole(ZERO)
    : accrualOn(bondOn(marketDay.market, instrument, exDate), exDate);
  const clean = booked(percentOf(nominal, price).times(greater(ratio, ONE)), instrument.currency);
  const interest = booked(scale(nominal.times(ratio), accrual), instrument.currency);
  const after = {
    ...position,
    quantity: position.quantity.minus(nominal),
    purchases: position.purchases && afterSale(position.purchases, nominal),
  };
  const item = {
    debit: 'receivable',
    ref: id,
    dueDate: payDate,
    holding: instrument.id,
    cause: `corporate-actions ${id}`,
  } as const;
  return {
    position: after,
    postings: [
      { ...item, credit: 'investments', ...clean },
      { ...item, credit: 'accrued-interest', ...interest },
    ],
    movements: movementsOut(holding, after, { ref: id, nominal, clean, interest: interest.amount }, marketDay),
    findings,
  };
}

export const settledNominal = ({ quantity, unsettled = [] }: Position): Decimal =>
  quantity.minus(sum(unsettled, ({ nominal }) => nominal));

/** The coupons that have gone ex and are not yet due. Formats 1 and 2 named them by their instrument alone. */
export const couponsEx = ({ instrument: { id }, ledger }: AgeingHolding, day: Day): Balance[] =>
  [...ledger.values()].filter(
    ({ account, ref, dueDate = ALWAYS }) =>
      account === 'receivable' && dueDate >= day && (ref === id || ref === itemOfDebt(id, dueDate)),
  );

/** Only the nominal stays. A coupon that is ex is written off with the accrued interest. */
export function goIntoDefault(
  { id }: CorporateAction,
  holding: AgeingHolding,
  _: Position,
  marketDay: MarketDay,
): PositionChange {
  const writeOff = (coupon: Balance): Posting => ({
    ...settlementOf(coupon, coupon.amount, `corporate-actions ${id}`),
    debit: 'interest',
  });
  return {
    position: { quantity: holding.position.quantity },
    postings: couponsEx(holding, marketDay.day).map(writeOff),
    movements: leavingAmortisedCost(holding, id, marketDay),
  };
}
