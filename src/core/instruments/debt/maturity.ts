/** What falls due on a position in debt: its coupons, and its repayment. */
import { addDays, type Day } from '../../basics/days';
import { isPositive, sum, ZERO, type Decimal } from '../../basics/decimal';
import { booked, majorOf, money } from '../../basics/money';
import { scale } from '../../basics/ratio';
import { until, type Posting } from '../../ledger/ledger';
import { NO_POSITION, type Position } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import { isWrittenDown } from '../../model/lines';
import type { Instrument } from '../../model/records';
import type { AgeingHolding, PositionChange } from '../kind';
import { redemptionOf } from './amortised-cost';
import { bondOn, type Bond } from './bond';
import { couponOf, periodOn, type CouponPeriod } from './coupons';

/** The period whose coupon goes ex on the day, with the terms that it is paid under. */
function periodGoingEx(today: Bond, yesterday: Bond, day: Day): [Bond, CouponPeriod] | undefined {
  const eve = addDays(day, -1);
  const period = periodOn(yesterday, eve);
  if (period && period.exDate <= day) return period.exDate === day ? [yesterday, period] : undefined;
  // Terms that bring the maturity forward may come when the last, short period is already ex.
  const short = today === yesterday ? undefined : periodOn(today, eve);
  return short && short.end === today.maturityDate && short.exDate <= day ? [today, short] : undefined;
}

/** A coupon is earned by the nominal that settled before it went ex. */
function couponsGoingEx(today: Bond, yesterday: Bond, position: Position, day: Day): Posting[] {
  const [bond, period] = periodGoingEx(today, yesterday, day) ?? [];
  if (!bond || !period) return [];
  const settled = position.quantity.minus(sum(position.unsettled ?? [], ({ nominal }) => nominal));
  const coupon = booked(scale(settled, couponOf(bond, period)), today.currency);
  const debit = until('receivable', period.end, day);
  return [
    {
      debit,
      credit: 'accrued-interest',
      ...coupon,
      ref: bond.id,
      dueDate: period.end,
      holding: bond.id,
      cause: 'coupon',
    },
  ];
}

const repayment = (bond: Instrument, amount: Decimal): Posting => ({
  debit: 'cash',
  credit: 'investments',
  ...booked(amount, majorOf(bond.currency)),
  holding: bond.id,
  cause: 'redemption',
});

/** Art. 13/15-16: what is written down is not repaid by itself. It stays a holding, with its last coupon. */
function mature(holding: AgeingHolding, coupons: readonly Posting[], day: Day): PositionChange {
  const { instrument: bond, position, impairment, ledger } = holding;
  const { quantity, purchases = [] } = position;
  const repaid = repayment(bond, redemptionOf(bond, quantity));
  const atCost = isWrittenDown(impairment) ? sum(purchases, ({ nominal }) => nominal) : ZERO;
  if (!isPositive(atCost) || !isPositive(quantity)) return { position: NO_POSITION, postings: [...coupons, repaid] };

  const alreadyEx = [...ledger.values()].filter(
    ({ account, ref, dueDate }) => account === 'receivable' && ref === bond.id && dueDate === day,
  );
  const due = sum([repaid, ...coupons, ...alreadyEx], ({ amount }) => amount);
  const unpaid = money(due.times(atCost).div(quantity), repaid.currency);
  // The coupon reaches cash with what falls due, so the repayment is booked less all that is unpaid.
  return {
    position: { quantity: atCost, unpaid },
    postings: [...coupons, repayment(bond, repaid.amount.minus(unpaid))],
  };
}

export function ageDebt(holding: AgeingHolding, { day, market }: MarketDay): PositionChange {
  const { instrument, position, impairment } = holding;
  if (position.unpaid)
    return isWrittenDown(impairment)
      ? { position }
      : { position: NO_POSITION, postings: [repayment(instrument, position.unpaid)] };
  const today = bondOn(market, instrument, day);
  const coupons = couponsGoingEx(today, bondOn(market, instrument, addDays(day, -1)), position, day);
  const { maturityDate, from } = today;
  if (maturityDate === day || (maturityDate !== undefined && maturityDate < day && from === day))
    return mature(holding, coupons, day);
  if (!position.unsettled) return { position, postings: coupons };
  const unsettled = position.unsettled.filter(({ settleDate }) => settleDate > day);
  return { position: { ...position, unsettled: unsettled.length > 0 ? unsettled : undefined }, postings: coupons };
}
