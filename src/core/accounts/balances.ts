/** The balance sheet's accounts as the journal has them: each in every currency, and in the fund's. */

import { getOrCreate, sortedBy } from '../basics/collections';
import { type Decimal, sum, ZERO } from '../basics/decimal';
import { accountName, isResultAccount, type LedgerAccount, type ResultAccount } from '../ledger/chart';
import { bankAccountOf, type Ledger, type Posting } from '../ledger/ledger';
import type { Converter } from '../valuation/as-known';
import type { ValuedLine } from '../valuation/balance-sheet';

export interface Amounts {
  readonly amount: Decimal;
  readonly fundAmount: Decimal;
}

interface AccountBalance extends Amounts {
  readonly account: LedgerAccount;
  readonly bankAccount: string | undefined;
  readonly currency: string;
}

export type Balances = ReadonlyMap<string, AccountBalance>;

export type Entry = Posting & Amounts;

export const NO_AMOUNTS: Amounts = { amount: ZERO, fundAmount: ZERO };

export function plusAmounts(a: Amounts, b: Amounts): Amounts {
  const amount = a.amount.plus(b.amount);
  const isOneCurrency = a.amount === a.fundAmount && b.amount === b.fundAmount;
  return { amount, fundAmount: isOneCurrency ? amount : a.fundAmount.plus(b.fundAmount) };
}

export function negated({ amount, fundAmount }: Amounts): Amounts {
  const opposite = amount.neg();
  return { amount: opposite, fundAmount: fundAmount === amount ? opposite : fundAmount.neg() };
}

/** Adds many amounts to a copy of some balances. */
function workingCopyOf(start: Balances): {
  add: (account: LedgerAccount, bank: string | undefined, currency: string, amounts: Amounts) => void;
  balances: () => Balances;
} {
  const totals = new Map<string, Map<string, AccountBalance>>();
  return {
    add(account, bank, currency, amounts) {
      const name = accountName(account, bank);
      const byCurrency = totals.get(name) ?? getOrCreate(totals, name, () => new Map<string, AccountBalance>());
      const { amount, fundAmount } = plusAmounts(
        byCurrency.get(currency) ?? start.get(`${currency} ${name}`) ?? NO_AMOUNTS,
        amounts,
      );
      byCurrency.set(currency, {
        account,
        bankAccount: account === 'cash' ? bank : undefined,
        currency,
        amount,
        fundAmount,
      });
    },
    balances() {
      const balances = new Map(start);
      for (const [name, byCurrency] of totals)
        for (const [currency, balance] of byCurrency) balances.set(`${currency} ${name}`, balance);
      return new Map([...balances].filter(([, { amount, fundAmount }]) => !amount.isZero() || !fundAmount.isZero()));
    },
  };
}

/** Postings come in many shapes. Entries have one, which is quicker to make and to read. */
export function entryOf(posting: Posting, convert: Converter): Entry {
  const { debit, credit, amount, currency, ref, dueDate, bankAccount, transfer, holding, classId, belongsTo, cause } =
    posting;
  const { fundAmount = convert(amount, currency) } = posting;
  return {
    debit,
    credit,
    amount,
    currency,
    fundAmount,
    ref,
    dueDate,
    bankAccount,
    transfer,
    holding,
    classId,
    belongsTo,
    cause,
  };
}

/** A line's interest is what its value has beyond its `localValue`. */
export function balancesOf(lines: readonly ValuedLine[], convert: Converter, start: Balances = new Map()): Balances {
  const { add, balances } = workingCopyOf(start);
  for (const { line, value } of lines) {
    const { account = 'investments', bankAccount, currency, localValue, accrued } = line;
    const fundAmount = accrued ? convert(localValue, currency) : value;
    add(account, bankAccount, currency, { amount: localValue, fundAmount });
    if (accrued) add('accrued-interest', undefined, currency, { amount: accrued, fundAmount: value.minus(fundAmount) });
  }
  return balances();
}

export function withLedger(start: Balances, ledger: Ledger, convert: Converter): Balances {
  const { add, balances } = workingCopyOf(start);
  for (const { account, bankAccount, currency, amount } of ledger.values())
    add(account, bankAccount, currency, { amount, fundAmount: convert(amount, currency) });
  return balances();
}

export function afterEntries(before: Balances, entries: Iterable<Entry>): Balances {
  const { add, balances } = workingCopyOf(before);
  for (const entry of entries) {
    const { debit, credit, currency } = entry;
    if (!isResultAccount(debit)) add(debit, bankAccountOf('debit', entry), currency, entry);
    if (!isResultAccount(credit)) add(credit, bankAccountOf('credit', entry), currency, negated(entry));
  }
  return balances();
}

/** The entries that bring the accounts from one state to another. */
export function entriesBetween(before: Balances, after: Balances, credit: ResultAccount, cause: string): Entry[] {
  const { add, balances } = workingCopyOf(after);
  for (const balance of before.values()) add(balance.account, balance.bankAccount, balance.currency, negated(balance));
  return sortedBy(balances(), ([key]) => key).map(([, { account, ...change }]) => ({
    debit: account,
    credit,
    ...change,
    cause,
  }));
}

export const totalOf = (balances: Balances): Decimal => sum(balances.values(), ({ fundAmount }) => fundAmount);
