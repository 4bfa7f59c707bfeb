/** The balance sheet's accounts as the journal has them: each in every currency, and in the fund's. */

import { getOrCreate, inKeyOrder } from '../basics/collections';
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

/** Two that are the same decimal are added once. Stored ones come back as two. */
const amountsOf = (amount: Decimal, fundAmount: Decimal): Amounts => ({
  amount,
  fundAmount: amount === fundAmount || amount.eq(fundAmount) ? amount : fundAmount,
});

export function plusAmounts(a: Amounts, b: Amounts): Amounts {
  const amount = a.amount.plus(b.amount);
  const isOneCurrency = a.amount === a.fundAmount && b.amount === b.fundAmount;
  return { amount, fundAmount: isOneCurrency ? amount : a.fundAmount.plus(b.fundAmount) };
}

export function minusAmounts(a: Amounts, b: Amounts): Amounts {
  const amount = a.amount.minus(b.amount);
  const isOneCurrency = a.amount === a.fundAmount && b.amount === b.fundAmount;
  return { amount, fundAmount: isOneCurrency ? amount : a.fundAmount.minus(b.fundAmount) };
}

export function negated({ amount, fundAmount }: Amounts): Amounts {
  const opposite = amount.neg();
  return { amount: opposite, fundAmount: fundAmount === amount ? opposite : fundAmount.neg() };
}

/** One account in one currency, while amounts are added to it. */
class RunningTotal {
  constructor(
    readonly account: LedgerAccount,
    readonly bankAccount: string | undefined,
    public amounts: Amounts,
  ) {}

  debit(amounts: Amounts): void {
    this.amounts = plusAmounts(this.amounts, amounts);
  }

  credit(amounts: Amounts): void {
    this.amounts = minusAmounts(this.amounts, amounts);
  }
}

/** A private copy of some balances, for adding many amounts to. */
class WorkingBalances {
  /** By the account's name, and then by currency. */
  private readonly totals = new Map<string, Map<string, RunningTotal>>();

  constructor(private readonly start: Balances) {}

  of(account: LedgerAccount, bank: string | undefined, currency: string): RunningTotal {
    const name = accountName(account, bank);
    return this.totals.get(name)?.get(currency) ?? this.open(account, account === 'cash' ? bank : undefined, currency);
  }

  balances(): Balances {
    const balances = new Map(this.start);
    for (const [name, byCurrency] of this.totals) {
      for (const [currency, { account, bankAccount, amounts }] of byCurrency) {
        const { amount, fundAmount } = amounts;
        balances.set(`${currency} ${name}`, { account, bankAccount, currency, amount, fundAmount });
      }
    }
    return new Map([...balances].filter(([, { amount, fundAmount }]) => !amount.isZero() || !fundAmount.isZero()));
  }

  private open(account: LedgerAccount, bankAccount: string | undefined, currency: string): RunningTotal {
    const name = accountName(account, bankAccount);
    const { amount, fundAmount } = this.start.get(`${currency} ${name}`) ?? NO_AMOUNTS;
    const total = new RunningTotal(account, bankAccount, amountsOf(amount, fundAmount));
    getOrCreate(this.totals, name, () => new Map<string, RunningTotal>()).set(currency, total);
    return total;
  }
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
  const working = new WorkingBalances(start);
  for (const { line, value } of lines) {
    const { account = 'investments', bankAccount, currency, localValue, accrued } = line;
    const fundAmount = accrued ? convert(localValue, currency) : value;
    working.of(account, bankAccount, currency).debit({ amount: localValue, fundAmount });
    if (!accrued) continue;
    working.of('accrued-interest', undefined, currency).debit({ amount: accrued, fundAmount: value.minus(fundAmount) });
  }
  return working.balances();
}

export function withLedger(start: Balances, ledger: Ledger, convert: Converter): Balances {
  const working = new WorkingBalances(start);
  for (const { account, bankAccount, currency, amount } of ledger.values())
    working.of(account, bankAccount, currency).debit({ amount, fundAmount: convert(amount, currency) });
  return working.balances();
}

export function afterEntries(before: Balances, entries: Iterable<Entry>): Balances {
  const working = new WorkingBalances(before);
  for (const entry of entries) {
    const { debit, credit, currency } = entry;
    if (!isResultAccount(debit)) working.of(debit, bankAccountOf('debit', entry), currency).debit(entry);
    if (!isResultAccount(credit)) working.of(credit, bankAccountOf('credit', entry), currency).credit(entry);
  }
  return working.balances();
}

/** The entries that bring the accounts from one state to another. */
export function entriesBetween(before: Balances, after: Balances, credit: ResultAccount, cause: string): Entry[] {
  const working = new WorkingBalances(after);
  for (const balance of before.values())
    working.of(balance.account, balance.bankAccount, balance.currency).credit(balance);
  return inKeyOrder(working.balances()).map(({ account, ...change }) => ({
    debit: account,
    credit,
    ...change,
    cause,
  }));
}

export const totalOf = (balances: Balances): Decimal => sum(balances.values(), ({ fundAmount }) => fundAmount);
