import { daysBetween } from '../basics/days';
import { addTo, ZERO, type Decimal } from '../basics/decimal';
import { booked, majorOf } from '../basics/money';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import { post, settle, type Balance } from '../ledger';
import type { CashMovement, FeeAccrual } from '../records';
import type { Draft, SpreadAccrual } from './portfolio';

function findBalance(
  draft: Draft,
  ref: string | undefined,
  currency: string,
  only?: Balance['account'],
): Balance | undefined {
  for (const balance of draft.ledger.values()) {
    const fits = only === undefined ? balance.account !== 'cash' : balance.account === only;
    if (fits && balance.ref === ref && balance.currency === currency) return balance;
  }
  return undefined;
}

export function bookCash(draft: Draft, { id, kind, ref, ...movement }: CashMovement, on: FundDay): void {
  const { amount, currency } = booked(movement.amount, movement.currency ?? on.terms.currency);
  const cause = `cash ${id}`;
  if (kind === 'income') post(draft, { debit: 'cash', credit: 'income', amount, currency, ref, cause });
  else if (kind === 'expense') post(draft, { debit: 'costs', credit: 'cash', amount, currency, ref, cause });
  else {
    const balance = findBalance(draft, ref, currency);
    if (balance) settle(draft, balance, balance.account === 'receivable' ? amount : amount.neg(), cause);
    else
      raise(
        on,
        'unbookable',
        id,
        `Cash ${id} settles "${ref ?? ''}", but nothing of that name is open in ${currency}. Amend or cancel it.`,
      );
  }
}

/** The total booked by day k of n is amount x k / n, rounded, so that no cent is lost on the way. */
function accrue(draft: Draft, { accrual, booked: before }: SpreadAccrual, on: FundDay): SpreadAccrual {
  const { id, name, classId, date, untilDate = date } = accrual;
  const days = daysBetween(date, untilDate) + 1;
  const due: Decimal = accrual.amount.times(Math.min(daysBetween(date, on.day) + 1, days)).div(days);
  const { amount: total, currency } = booked(due, accrual.currency ?? on.terms.currency);
  const amount = total.minus(before);
  post(draft, { debit: 'fees', credit: 'fee-payable', amount, currency, ref: name, cause: `fee-accruals ${id}` });
  if (classId !== undefined) addTo(draft.classCosts, `${currency} ${classId}`, amount);
  return { accrual, booked: total };
}

function pay(draft: Draft, { id, name, amount, currency }: FeeAccrual, on: FundDay): void {
  const paidIn = currency ?? on.terms.currency;
  const { dueDate } = findBalance(draft, name, majorOf(paidIn), 'fee-payable') ?? {};
  post(draft, {
    debit: 'fee-payable',
    credit: 'cash',
    ...booked(amount, paidIn),
    ref: name,
    dueDate,
    cause: `fee-accruals ${id}`,
  });
}

export function bookFeeAccruals(draft: Draft, accruals: readonly FeeAccrual[], on: FundDay): void {
  const fresh = accruals.filter(({ kind }) => kind === 'accrue').map((accrual) => ({ accrual, booked: ZERO }));
  draft.spreads = [...draft.spreads, ...fresh]
    .map((spread) => accrue(draft, spread, on))
    .filter(({ accrual: { date, untilDate = date } }) => untilDate > on.day);
  for (const accrual of accruals) if (accrual.kind === 'pay') pay(draft, accrual, on);
}
