/** What falls due on a position in debt: its coupons, and its repayment. */

import { required } from '../../basics/collections';
import { addDays, type Day } from '../../basics/days';
import { type Decimal, greater, isPositive, ONE, sum, ZERO } from '../../basics/decimal';
import { booked, majorOf, money } from '../../basics/money';
import { multiply, scale } from '../../basics/ratio';
import type { Posting } from '../../ledger/ledger';
import { type HoldingMovement, traded } from '../../ledger/movements';
import { NO_POSITION, type Position } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import { type WithFindings, withFindings } from '../../model/findings';
import { isWrittenDown } from '../../model/lines';
import type { Instrument } from '../../model/records';
import type { AgeingHolding, Holding, PositionChange } from '../kind';
import { redemptionOf } from './amortised-cost';
import { type Bond, bondOn } from './bond';
import { couponOf, type CouponPeriod, periodOn } from './coupons';
import { indexRatioOn } from './index-ratio';
import { couponsEx, isInDefault, itemOfDebt, settledNominal } from './leaving';

/** The period whose coupon goes ex on the day, with the terms that it is paid under. */
function periodGoingEx(today: Bond, yesterday: Bond, day: Day): [Bond, CouponPeriod] | undefined {
  const eve = addDays(day, -1);
  const period = periodOn(yesterday, eve);
  if (period && period.exDate <= day) return period.exDate === day ? [yesterday, period] : undefined;
  // Terms that bring the maturity forward may come when the last, short period is already ex.
  const short = today === yesterday ? undefined : periodOn(today, eve);
  return short && short.end === today.maturityDate && short.exDate <= day ? [today, short] : undefined;
}

const dueOn = (dueDate: Day, { id }: Instrument): Pick<Posting, 'debit' | 'ref' | 'dueDate' | 'holding'> => ({
  debit: 'receivable',
  ref: itemOfDebt(id, dueDate),
  dueDate,
  holding: id,
});

/** A coupon is earned by the nominal that settled before it went ex. */
function couponsGoingEx(today: Bond, position: Position, marketDay: MarketDay): WithFindings<Posting[]> {
  const { day, market } = marketDay;
  const [bond, period] = periodGoingEx(today, bondOn(market, today, addDays(day, -1)), day) ?? [];
  if (!bond || !period) return withFindings([]);
  const { result: ratio, findings } = indexRatioOn(bond, period.end, marketDay);
  const coupon = booked(scale(multiply(settledNominal(position), ratio), couponOf(bond, period)), today.currency);
  return withFindings(
    [
      {
        ...dueOn(period.end, bond),
        credit: 'accrued-interest',
        ...coupon,
        indexRatio: bond.indexed ? ratio : undefined,
        cause: 'coupon',
      },
    ],
    findings,
  );
}

const repayment = (bond: Instrument, amount: Decimal, day: Day): Posting => ({
  ...dueOn(day, bond),
  credit: 'investments',
  ...booked(amount, majorOf(bond.currency)),
  cause: 'redemption',
});

/** At amortised cost, a nominal is by now carried at what it is repaid for, and gains nothing. */
function repaidInFull(
  { instrument: { id }, position }: Holding,
  { amount, currency, ref = '' }: Posting,
  unpaid: boolean,
): HoldingMovement[] {
  const { quantity, purchases = [] } = position;
  if (quantity.isZero()) return [];
  const atCost = position.unpaid ? quantity : sum(purchases, ({ nominal }) => nominal);
  const cost = money(amount.times(atCost).div(quantity), currency);
  const closed = {
    kind: 'closed',
    instrumentId: id,
    ref,
    quantity: atCost,
    proceeds: { amount: cost, currency },
    cost,
  } as const;
  return [
    ...(atCost.isZero() || unpaid ? [] : [closed]),
    ...(atCost.eq(quantity) ? [] : [traded(id, ref, atCost.minus(quantity), { amount: cost.minus(amount), currency })]),
  ];
}

/** Art. 13/15-16: what is written down is not repaid by itself. It stays a holding, with its last coupon. */
function mature(holding: AgeingHolding, coupons: readonly Posting[], marketDay: MarketDay): PositionChange {
  const { day } = marketDay;
  const { instrument: bond, position, impairment } = holding;
  const { quantity, purchases = [] } = position;
  const { result: ratio, findings } = indexRatioOn(bond, day, marketDay);
  const repaid = repayment(bond, redemptionOf(bond, multiply(quantity, greater(ratio, ONE))), day);
  const atCost = isWrittenDown(impairment) ? sum(purchases, ({ nominal }) => nominal) : ZERO;
  const isUnpaid = isPositive(atCost) && isPositive(quantity);
  const movements = repaidInFull(holding, repaid, isUnpaid);
  if (!isUnpaid) return { position: NO_POSITION, postings: [...coupons, repaid], movements, findings };

  const alreadyEx = couponsEx(holding, day).filter(({ dueDate }) => dueDate === day);
  const due = sum([repaid, ...coupons, ...alreadyEx], ({ amount }) => amount);
  const unpaid = money(due.times(atCost).div(quantity), repaid.currency);
  // The coupon is in one item with the repayment, so the repayment is booked less all that is unpaid.
  return {
    position: { quantity: atCost, unpaid },
    postings: [...coupons, repayment(bond, repaid.amount.minus(unpaid), day)],
    movements,
  };
}

const unpaidItemOf = ({ id, maturityDate }: Instrument): string =>
  itemOfDebt(id, required(maturityDate, 'a maturity date'));

/** What was left unpaid is an item from the day on, under this name. */
function fallDueAgain(holding: Holding, unpaid: Decimal, ref: string, day: Day): PositionChange {
  const repaid = { ...repayment(holding.instrument, unpaid, day), ref };
  return { position: NO_POSITION, postings: [repaid], movements: repaidInFull(holding, repaid, false) };
}

/** A confirmation ends debt that was left unpaid. It names the repayment, or the holding as its line does. */
export function endUnpaidDebt(holding: Holding, confirmed: ReadonlySet<string>, day: Day): PositionChange | undefined {
  const { instrument, position } = holding;
  if (!position.unpaid) return undefined;
  const name = [unpaidItemOf(instrument), instrument.id].find((ref) => confirmed.has(ref));
  return name === undefined ? undefined : fallDueAgain(holding, position.unpaid, name, day);
}

export function ageDebt(holding: AgeingHolding, marketDay: MarketDay): PositionChange {
  const { day, market } = marketDay;
  const { instrument, position, impairment } = holding;
  if (isInDefault(instrument, marketDay)) return { position };
  if (position.unpaid)
    return isWrittenDown(impairment)
      ? { position }
      : fallDueAgain(holding, position.unpaid, unpaidItemOf(instrument), day);
  const today = bondOn(market, instrument, day);
  const { result: postings, findings } = couponsGoingEx(today, position, marketDay);
  const { maturityDate, from } = today;
  if (maturityDate === day || (maturityDate !== undefined && maturityDate < day && from === day))
    return mature(holding, postings, marketDay);
  if (!position.unsettled) return { position, postings, findings };
  const unsettled = position.unsettled.filter(({ settleDate }) => settleDate > day);
  return { position: { ...position, unsettled: unsettled.length > 0 ? unsettled : undefined }, postings, findings };
}
