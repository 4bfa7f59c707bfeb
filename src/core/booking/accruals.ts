/** The fees that the fund is told of and does not compute, and its write-downs. */
import { type Day, daysBetween } from '../basics/days';
import { ZERO } from '../basics/decimal';
import { booked, type Money } from '../basics/money';
import { accountOfFee } from '../ledger/chart';
import { type Ledger, settlementOf } from '../ledger/ledger';
import type { SpreadAccrual } from '../ledger/portfolio';
import type { Market } from '../market/market';
import type { Decision, FeeAccrual } from '../model/records';
import type { Booking } from './bookings';
import { findBalance } from './cash';

/** The total booked by day k of n is amount x k / n, rounded, so that no cent is lost on the way. */
export function accruedBy(
  { date, untilDate = date, amount, currency }: FeeAccrual,
  day: Day,
  fundCurrency: string,
): Money {
  const days = daysBetween(date, untilDate) + 1;
  return booked(amount.times(Math.min(daysBetween(date, day) + 1, days)).div(days), currency ?? fundCurrency);
}

/** Books the day's part of the accruals that are running, and of the new ones. */
export function accrueFees(
  fresh: readonly FeeAccrual[],
  running: readonly SpreadAccrual[],
  day: Day,
  fundCurrency: string,
): Booking[] {
  const spreads: SpreadAccrual[] = [];
  const bookings = [...running, ...fresh.map((accrual) => ({ accrual, booked: ZERO }))].map(
    ({ accrual, booked: before }): Booking => {
      const { id, name, classId, date, untilDate = date } = accrual;
      const { amount: total, currency } = accruedBy(accrual, day, fundCurrency);
      const amount = total.minus(before);
      if (untilDate > day) spreads.push({ accrual, booked: total });
      return {
        postings: [
          {
            debit: accountOfFee(name),
            credit: 'fee-payable',
            amount,
            currency,
            ref: name,
            classId,
            cause: `fee-accruals ${id}`,
          },
        ],
        balanceName: name,
        classCost: classId === undefined ? undefined : [`${currency} ${classId}`, amount],
      };
    },
  );
  return [...bookings, { spreads }];
}

export function payFee(
  { id, name, amount, currency, account }: FeeAccrual,
  ledger: Ledger,
  fundCurrency: string,
): Booking {
  const paid = booked(amount, currency ?? fundCurrency);
  const owed = findBalance(ledger, name, paid.currency, 'fee-payable') ?? {
    account: 'fee-payable',
    ref: name,
    ...paid,
  };
  return { postings: [{ ...settlementOf(owed, paid.amount.neg(), `fee-accruals ${id}`), transfer: { to: account } }] };
}

/** A write-down may name its instrument by its ISIN. */
export const impairmentsAmong = (decisions: readonly Decision[], market: Market): Booking[] =>
  decisions.flatMap((decision) =>
    decision.kind === 'impair' ? { impairment: { ...decision, ref: market.idOf(decision.ref ?? '') } } : [],
  );
