/** The balance sheet's accounts as the journal has them: each in every currency, and in the fund's. */

import { sortedBy } from '../basics/collections';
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

function add(
  // eslint-disable-next-line no-restricted-syntax -- each caller passes a copy of its own
  balances: Map<string, AccountBalance>,
  account: LedgerAccount,
  bank: string | undefined,
  currency: string,
  amounts: Amounts,
): void {
  const key = `${currency} ${accountName(account, bank)}`;
  const { amount, fundAmount } = plusAmounts(balances.get(key) ?? NO_AMOUNTS, amounts);
  if (amount.isZero() && fundAmount.isZero()) balances.delete(key);
  else balances.set(key, { account, bankAccount: account === 'cash' ? bank : undefined, currency, amount, fundAmount });
}

export const entryOf = (posting: Posting, convert: Converter): Entry =>
  posting.fundAmount ? (posting as Entry) : { fundAmount: convert(posting.amount, posting.currency), ...posting };

/** A line's interest is what its value has beyond its `localValue`. */
export function balancesOf(lines: readonly ValuedLine[], convert: Converter, start: Balances = new Map()): Balances {
  const balances = new Map(start);
  for (const { line, value } of lines) {
    const { account = 'investments', bankAccount, currency, localValue, accrued } = line;
    const fundAmount = accrued ? convert(localValue, currency) : value;
    add(balances, account, bankAccount, currency, { amount: localValue, fundAmount });
    if (accrued)
      add(balances, 'accrued-interest', undefined, currency, { amount: accrued, fundAmount: value.minus(fundAmount) });
  }
  return balances;
}

export function withLedger(start: Balances, ledger: Ledger, convert: Converter): Balances {
  const balances = new Map(start);
  for (const { account, bankAccount, currency, amount } of ledger.values())
    add(balances, account, bankAccount, currency, { amount, fundAmount: convert(amount, currency) });
  return balances;
}

export function afterEntries(before: Balances, entries: readonly Entry[]): Balances {
  const balances = new Map(before);
  for (const entry of entries) {
    const { debit, credit, currency } = entry;
    if (!isResultAccount(debit)) add(balances, debit, bankAccountOf('debit', entry), currency, entry);
    if (!isResultAccount(credit)) add(balances, credit, bankAccountOf('credit', entry), currency, negated(entry));
  }
  return balances;
}

/** The entries that bring the accounts from one state to another. */
export function entriesBetween(before: Balances, after: Balances, credit: ResultAccount, cause: string): Entry[] {
  const changes = new Map(after);
  for (const balance of before.values())
    add(changes, balance.account, balance.bankAccount, balance.currency, negated(balance));
  return sortedBy(changes, ([key]) => key).map(([, { account, ...change }]) => ({
    debit: account,
    credit,
    ...change,
    cause,
  }));
}

export const totalOf = (balances: Balances): Decimal => sum(balances.values(), ({ fundAmount }) => fundAmount);
