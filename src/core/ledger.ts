/** Double-entry books, kept in each amount's own currency (Art. 5, 6). */
import type { Day } from './basics/days';
import { addTo, type Decimal } from './basics/decimal';

export type Payable = 'investment-payable' | 'epm-payable' | 'fee-payable' | 'unit-payable';
export type BalanceAccount = 'cash' | 'receivable' | Payable;

/** These two stand at the holdings' values, to which each valuation brings them. */
export type HoldingAccount = 'investments' | 'accrued-interest';
type ResultAccount = 'capital' | 'income' | 'gains' | 'fees' | 'costs' | 'distributions' | 'corrections';
export type Account = BalanceAccount | HoldingAccount | ResultAccount;

const BALANCE_ACCOUNTS: ReadonlySet<Account> = new Set<BalanceAccount>([
  'cash',
  'receivable',
  'investment-payable',
  'epm-payable',
  'fee-payable',
  'unit-payable',
]);

const isBalanceAccount = (account: Account): account is BalanceAccount => BALANCE_ACCOUNTS.has(account);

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

export interface Entry {
  readonly debit: Account;
  readonly credit: Account;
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

/** A ledger while a day is booked into it, with the entries made so far. */
export interface Books {
  readonly ledger: Map<string, Balance>;
  readonly entries: Entry[];
}

export const openBooks = (ledger: Ledger): Books => ({ ledger: new Map(ledger), entries: [] });

function move(books: Books, side: 'debit' | 'credit', entry: Entry): void {
  const account = side === 'debit' ? entry.debit : entry.credit;
  if (!isBalanceAccount(account)) return;
  const { amount, currency } = entry;
  const ref = account === 'cash' ? currency : (entry.ref ?? '');
  const dueDate = account === 'cash' ? undefined : entry.dueDate;
  const key = account === 'cash' ? currency : `${account} ${currency} ${dueDate ?? ''} ${ref}`;
  const before = books.ledger.get(key)?.amount;
  const total = side === 'debit' ? (before?.plus(amount) ?? amount) : (before?.minus(amount) ?? amount.neg());
  if (total.isZero()) books.ledger.delete(key);
  else books.ledger.set(key, { account, ref, currency, amount: total, dueDate });
}

export function post(books: Books, entry: Entry): void {
  if (entry.amount.isZero()) return;
  books.entries.push(entry);
  move(books, 'debit', entry);
  move(books, 'credit', entry);
}

/** Where an amount goes that is due on `dueDate`: straight to cash if that day has come. */
export const until = (account: BalanceAccount, dueDate: Day | undefined, day: Day): BalanceAccount =>
  dueDate !== undefined && dueDate <= day ? 'cash' : account;

/** Turns `amount` of a balance into cash; it has the balance's sign. */
export function settle(books: Books, balance: Balance, amount: Decimal, cause: string): void {
  const { account, currency, ref, dueDate } = balance;
  post(books, { debit: 'cash', credit: account, amount, currency, ref, dueDate, cause });
}

export function settleWhatIsDue(books: Books, day: Day): void {
  for (const balance of books.ledger.values()) {
    if (balance.dueDate !== undefined && balance.dueDate <= day) settle(books, balance, balance.amount, 'settlement');
  }
}

/** The entries that take a ledger from one state to another, against the corrections account. */
export function entriesBetween(before: Ledger, after: Ledger, cause: string): Entry[] {
  const changes = new Map([...after].map(([key, { amount }]) => [key, amount]));
  for (const [key, { amount }] of before) addTo(changes, key, amount.neg());
  return [...changes].flatMap(([key, amount]): Entry[] => {
    const balance = after.get(key) ?? before.get(key);
    if (!balance || amount.isZero()) return [];
    return [
      { debit: balance.account, credit: 'corrections', amount, currency: balance.currency, ref: balance.ref, cause },
    ];
  });
}
