/** Double-entry books, kept in each amount's own currency (Art. 5, 6). */
import type { Day } from '../basics/days';
import { addTo, type Decimal } from '../basics/decimal';
import type { Payable } from '../model/lines';

export type BalanceAccount = 'cash' | 'receivable' | Payable;

/** These two stand at the holdings' values, to which each valuation brings them. */
export type HoldingAccount = 'investments' | 'accrued-interest';
type ResultAccount = 'capital' | 'income' | 'gains' | 'fees' | 'costs' | 'distributions' | 'corrections';
export type LedgerAccount = BalanceAccount | HoldingAccount | ResultAccount;

const BALANCE_ACCOUNTS: ReadonlySet<LedgerAccount> = new Set<BalanceAccount>([
  'cash',
  'receivable',
  'investment-payable',
  'epm-payable',
  'fee-payable',
  'unit-payable',
]);

const isBalanceAccount = (account: LedgerAccount): account is BalanceAccount => BALANCE_ACCOUNTS.has(account);

export interface Balance {
  readonly account: BalanceAccount;
  readonly ref: string;
  readonly currency: string;
  /** Positive for a debit balance. */
  readonly amount: Decimal;
  /** When it turns into cash by itself. */
  readonly dueDate: Day | undefined;
}

export type Ledger = ReadonlyMap<string, Balance>;

export interface Posting {
  readonly debit: LedgerAccount;
  readonly credit: LedgerAccount;
  /** A negative amount books the other way round. */
  readonly amount: Decimal;
  readonly currency: string;
  /** Names the receivable or payable. */
  readonly ref?: string;
  readonly dueDate?: Day;
  /** The holding, where one side is a holding account. */
  readonly holding?: string;
  readonly cause: string;
}

/** A private copy of a ledger, for booking many postings without copying it for each. */
export function workingCopyOf(original: Ledger): { ledger: Ledger; post: (posting: Posting) => void } {
  const ledger = new Map(original);
  function move(side: 'debit' | 'credit', posting: Posting): void {
    const account = side === 'debit' ? posting.debit : posting.credit;
    if (!isBalanceAccount(account)) return;
    const { amount, currency } = posting;
    const ref = account === 'cash' ? currency : (posting.ref ?? '');
    const dueDate = account === 'cash' ? undefined : posting.dueDate;
    const key = account === 'cash' ? currency : `${account} ${currency} ${dueDate ?? ''} ${ref}`;
    const before = ledger.get(key)?.amount;
    const total = side === 'debit' ? (before?.plus(amount) ?? amount) : (before?.minus(amount) ?? amount.neg());
    if (total.isZero()) ledger.delete(key);
    else ledger.set(key, { account, ref, currency, amount: total, dueDate });
  }
  function post(posting: Posting): void {
    if (posting.amount.isZero()) return;
    move('debit', posting);
    move('credit', posting);
  }
  return { ledger, post };
}

export function posted(before: Ledger, postings: readonly Posting[]): Ledger {
  const { ledger, post } = workingCopyOf(before);
  postings.forEach(post);
  return ledger;
}

/** Where an amount goes that is due on `dueDate`: straight to cash if that day has come. */
export const until = (account: BalanceAccount, dueDate: Day | undefined, day: Day): BalanceAccount =>
  dueDate !== undefined && dueDate <= day ? 'cash' : account;

/** Turns `amount` of a balance into cash; it has the balance's sign. */
export function settlementOf(balance: Balance, amount: Decimal, cause: string): Posting {
  const { account, currency, ref, dueDate } = balance;
  return { debit: 'cash', credit: account, amount, currency, ref, dueDate, cause };
}

export const settlementsDue = (ledger: Ledger, day: Day): Posting[] =>
  [...ledger.values()]
    .filter(({ dueDate }) => dueDate !== undefined && dueDate <= day)
    .map((balance) => settlementOf(balance, balance.amount, 'settlement'));

/** The postings that take a ledger from one state to another, against the corrections account. */
export function postingsBetween(before: Ledger, after: Ledger, cause: string): Posting[] {
  const changes = new Map([...after].map(([key, { amount }]) => [key, amount]));
  for (const [key, { amount }] of before) addTo(changes, key, amount.neg());
  return [...changes].flatMap(([key, amount]): Posting[] => {
    const balance = after.get(key) ?? before.get(key);
    if (!balance || amount.isZero()) return [];
    return [
      { debit: balance.account, credit: 'corrections', amount, currency: balance.currency, ref: balance.ref, cause },
    ];
  });
}
