/** Cash records, and the fees that the fund is told of and does not compute. */
import { daysBetween, type Day } from '../basics/days';
import { isPositive, sum, ZERO } from '../basics/decimal';
import { booked, type Money } from '../basics/money';
import { FEE_NAMES } from '../ledger/capital';
import { settlementOf, type Balance, type BalanceAccount, type Ledger, type Posting } from '../ledger/ledger';
import type { SpreadAccrual } from '../ledger/portfolio';
import type { Market } from '../market/market';
import { finding } from '../model/findings';
import type { CashMovement, Decision, FeeAccrual } from '../model/records';
import type { Booking } from './bookings';

function findBalance(
  ledger: Ledger,
  ref: string | undefined,
  currency: string,
  only?: BalanceAccount,
): Balance | undefined {
  for (const balance of ledger.values()) {
    const fits = only === undefined ? balance.account !== 'cash' : balance.account === only;
    if (fits && balance.ref === ref && balance.currency === currency) return balance;
  }
  return undefined;
}

/** The way that the balance's line shows it: in for a receivable, out for a payable. Undefined if there is no such line. */
function settle(
  { id, ref = '' }: CashMovement,
  { amount, currency }: Money,
  ledger: Ledger,
  capitalLedger: Ledger,
): Posting | undefined {
  const computed: Balance = { account: 'fee-payable', ref, currency, amount: ZERO, dueDate: undefined };
  const balance = findBalance(ledger, ref, currency) ?? (FEE_NAMES.includes(ref) ? computed : undefined);
  if (!balance) return undefined;
  const isPart = (other: Balance): boolean =>
    other.account === balance.account && other.ref === ref && other.currency === currency;
  const shown = sum([...ledger.values(), ...capitalLedger.values()].filter(isPart), (part) => part.amount);
  return settlementOf(balance, isPositive(shown) ? amount : amount.neg(), `cash ${id}`);
}

export function bookCash(movement: CashMovement, ledger: Ledger, capitalLedger: Ledger, fundCurrency: string): Booking {
  const { id, kind, ref } = movement;
  const { amount, currency } = booked(movement.amount, movement.currency ?? fundCurrency);
  const cause = `cash ${id}`;
  if (kind === 'income') return { postings: [{ debit: 'cash', credit: 'income', amount, currency, ref, cause }] };
  if (kind === 'expense') return { postings: [{ debit: 'costs', credit: 'cash', amount, currency, ref, cause }] };
  const settlement = settle(movement, { amount, currency }, ledger, capitalLedger);
  if (settlement) return { postings: [settlement] };
  const message = `Cash ${id} settles "${ref ?? ''}", but nothing of that name is open in ${currency}. Amend or cancel it.`;
  return { findings: [finding('unbookable', id, message)] };
}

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
        postings: [{ debit: 'fees', credit: 'fee-payable', amount, currency, ref: name, cause: `fee-accruals ${id}` }],
        balanceName: name,
        classCost: classId === undefined ? undefined : [`${currency} ${classId}`, amount],
      };
    },
  );
  return [...bookings, { spreads }];
}

export function payFee({ id, name, amount, currency }: FeeAccrual, ledger: Ledger, fundCurrency: string): Booking {
  const paid = booked(amount, currency ?? fundCurrency);
  const { dueDate } = findBalance(ledger, name, paid.currency, 'fee-payable') ?? {};
  return {
    postings: [{ debit: 'fee-payable', credit: 'cash', ...paid, ref: name, dueDate, cause: `fee-accruals ${id}` }],
  };
}

/** A write-down may name its instrument by its ISIN. */
export const impairmentsAmong = (decisions: readonly Decision[], market: Market): Booking[] =>
  decisions.flatMap((decision) =>
    decision.kind === 'impair' ? { impairment: { ...decision, ref: market.idOf(decision.ref ?? '') } } : [],
  );
