/** Double-entry books, kept in each amount's own currency (Art. 5, 6). */

import type { Day } from '../basics/days';
import { type Decimal, takeFrom } from '../basics/decimal';
import type { List } from '../basics/lists';
import { type BalanceAccount, isBalanceAccount, type LedgerAccount } from './chart';

/** What a receivable or payable carries with it until it is cash. */
export interface ItemTerms {
  readonly ref?: string;
  /** When it turns into cash by itself. */
  readonly dueDate?: Day;
  /** That of cash, or the one that it settles in. Absent for the main one. */
  readonly bankAccount?: string;
  readonly origin?: 'trade' | 'distribution';
  /** It settles as it was booked, with the item of its name: costs in another currency, or the leg sold. */
  readonly isSideLeg?: boolean;
  /** The class whose FX contract it comes from. */
  readonly hedgeOf?: string;
  /** Of an indexed bond's coupon: the ratio that it was booked at. */
  readonly indexRatio?: Decimal;
}

export interface Balance extends ItemTerms {
  readonly account: BalanceAccount;
  readonly ref: string;
  readonly currency: string;
  /** Positive for a debit balance. */
  readonly amount: Decimal;
}

export type Ledger = ReadonlyMap<string, Balance>;

export interface Posting extends ItemTerms {
  readonly debit: LedgerAccount;
  readonly credit: LedgerAccount;
  /** A negative amount books the other way round. */
  readonly amount: Decimal;
  readonly currency: string;
  /** Of a transfer: the bank account that is debited. */
  readonly transfer?: { readonly to: string | undefined };
  /** The holding, where one side is a holding account. */
  readonly holding?: string;
  /** The class that alone bears it. */
  readonly classId?: string;
  /** Where it is not the amount at the day's rate. */
  readonly fundAmount?: Decimal;
  /** Of a late record: the struck day that lacked it. */
  readonly belongsTo?: Day;
  readonly cause: string;
}

export const bankAccountOf = (side: 'debit' | 'credit', { transfer, bankAccount }: Posting): string | undefined =>
  transfer && side === 'debit' ? transfer.to : bankAccount;

/** Part of the stored format. */
export function keyOfBalance({ account, currency, dueDate = '', ref, bankAccount, isSideLeg }: Balance): string {
  // `join` gives one text. A template would keep each part, at over twice the size.
  const key = account === 'cash' ? currency : [account, currency, dueDate, ref].join(' ');
  return bankAccount === undefined && !isSideLeg ? key : `${key}\n${isSideLeg ? 'side' : ''}\n${bankAccount ?? ''}`;
}

/** Every balance gets the one shape, which is quicker to make and to read than a spread's. */
function withAmount(balance: Balance, amount: Decimal): Balance {
  const { account, ref, currency, dueDate, bankAccount, origin, isSideLeg, hedgeOf, indexRatio } = balance;
  return { account, ref, currency, amount, dueDate, bankAccount, origin, isSideLeg, hedgeOf, indexRatio };
}

/** A private copy of a ledger, for booking many postings without copying it for each. */
export class WorkingLedger {
  private readonly balances: Map<string, Balance>;

  constructor(original: Ledger) {
    this.balances = new Map(original);
  }

  /** It follows what is posted later. */
  get ledger(): Ledger {
    return this.balances;
  }

  post(posting: Posting): void {
    if (posting.amount.isZero()) return;
    this.move('debit', posting.debit, posting);
    this.move('credit', posting.credit, posting);
  }

  private move(side: 'debit' | 'credit', account: LedgerAccount, posting: Posting): void {
    if (!isBalanceAccount(account)) return;
    const { currency, ref = '', dueDate, origin, isSideLeg, hedgeOf, indexRatio } = posting;
    const amount = side === 'debit' ? posting.amount : posting.amount.neg();
    const bankAccount = bankAccountOf(side, posting);
    const change: Balance =
      account === 'cash'
        ? { account, ref: currency, currency, amount, bankAccount }
        : { account, ref, currency, amount, dueDate, bankAccount, origin, isSideLeg, hedgeOf, indexRatio };
    const key = keyOfBalance(change);
    const before = this.balances.get(key);
    const after = before ? withAmount(before, before.amount.plus(amount)) : change;
    if (after.amount.isZero()) this.balances.delete(key);
    else this.balances.set(key, after);
  }
}

export function posted(before: Ledger, postings: List<Posting>): Ledger {
  if (postings.length === 0) return before;
  const working = new WorkingLedger(before);
  for (const posting of postings) working.post(posting);
  return working.ledger;
}

/** Turns `amount` of a balance into cash; it has the balance's sign. */
export function settlementOf(balance: Balance, amount: Decimal, cause: string): Posting {
  const { account, currency, ref, dueDate, bankAccount, origin, isSideLeg, hedgeOf } = balance;
  return {
    debit: 'cash',
    credit: account,
    amount,
    currency,
    ref,
    dueDate,
    bankAccount,
    origin,
    isSideLeg,
    hedgeOf,
    cause,
  };
}

export const balancesDue = (ledger: Ledger, day: Day): Balance[] =>
  [...ledger.values()].filter(({ dueDate }) => dueDate !== undefined && dueDate <= day);

export const settledInFull = (balance: Balance): Posting => settlementOf(balance, balance.amount, 'settlement');

/** The postings that take a ledger from one state to another, as late records have changed it. */
export function postingsBetween(before: Ledger, after: Ledger, cause: string): Posting[] {
  const changes = new Map([...after].map(([key, { amount }]) => [key, amount]));
  for (const [key, { amount }] of before) takeFrom(changes, key, amount);
  return [...changes].flatMap(([key, amount]): Posting[] => {
    const balance = after.get(key) ?? before.get(key);
    if (!balance || amount.isZero()) return [];
    const { account, currency, ref, bankAccount } = balance;
    return [{ debit: account, credit: 'late-records', amount, currency, ref, bankAccount, cause }];
  });
}
