/** Steps a and b: every asset and liability as a line in the fund's currency, and their totals. */
import { inKeyOrder } from '../basics/collections';
import { type Decimal, isNegative, sum, ZERO } from '../basics/decimal';
import type { BalanceAccount } from '../ledger/chart';
import type { Balance, Ledger } from '../ledger/ledger';
import { type DayRates, inFundCurrency } from '../market/rates';
import type { Line, Payable } from '../model/lines';

export interface ValuedLine {
  readonly line: Line;
  /** In the fund's currency; negative for a liability. */
  readonly value: Decimal;
}

export interface BalanceSheet {
  readonly lines: readonly ValuedLine[];
  readonly totalAssets: Decimal;
  /** Art. 2(3): four kinds, each apart, and never netted against an asset. */
  readonly liabilities: Readonly<Record<Payable, Decimal>>;
  readonly totalLiabilities: Decimal;
  readonly nav: Decimal;
}

/** A payable that has been overpaid is a receivable, and the other way round. An overdraft stays cash. */
function lineOf({ account, ref, currency, amount, dueDate, bankAccount, hedgeOf }: Balance): Line {
  const owedAs = account === 'cash' || account === 'receivable' ? 'investment-payable' : account;
  const kind = account === 'cash' ? account : isNegative(amount) ? owedAs : 'receivable';
  return {
    kind,
    ref,
    method: 'nominal',
    currency,
    localValue: amount,
    owedAs,
    account,
    dueDate,
    bankAccount: account === 'cash' ? bankAccount : undefined,
    classId: hedgeOf,
  };
}

const hasAmount = ({ amount }: Balance): boolean => !amount.isZero();

/** One line for each account, name or bank account, and currency, whichever ledgers its parts are in. */
export function balanceLines(
  ledgers: readonly Ledger[],
  wanted: (account: BalanceAccount) => boolean = () => true,
): Line[] {
  const merged = new Map<string, Balance>();
  for (const ledger of ledgers) {
    for (const balance of ledger.values()) {
      if (!wanted(balance.account)) continue;
      const { account, currency, ref, bankAccount = '', hedgeOf } = balance;
      const name = account === 'cash' ? bankAccount : ref;
      const key = [account, currency, hedgeOf === undefined ? name : `${name}\n`].join(' ');
      const other = merged.get(key);
      merged.set(key, other ? { ...balance, amount: balance.amount.plus(other.amount) } : balance);
    }
  }
  return inKeyOrder(merged).filter(hasAmount).map(lineOf);
}

const valueLine = (line: Line, rates: DayRates): ValuedLine => ({
  line,
  value: inFundCurrency(rates, line.accrued?.plus(line.localValue) ?? line.localValue, line.currency),
});

export const valueLines = (lines: readonly Line[], rates: DayRates): ValuedLine[] =>
  lines.map((line) => valueLine(line, rates));

const NOTHING: BalanceSheet = {
  lines: [],
  totalAssets: ZERO,
  liabilities: { 'investment-payable': ZERO, 'epm-payable': ZERO, 'fee-payable': ZERO, 'unit-payable': ZERO },
  totalLiabilities: ZERO,
  nav: ZERO,
};

/** `sheet` with more lines. */
export function addLines(lines: readonly ValuedLine[], sheet: BalanceSheet = NOTHING): BalanceSheet {
  let { totalAssets } = sheet;
  const liabilities = { ...sheet.liabilities };
  for (const { line, value } of lines) {
    const { owedAs = 'investment-payable' } = line;
    if (isNegative(value)) liabilities[owedAs] = liabilities[owedAs].minus(value);
    else totalAssets = totalAssets.plus(value);
  }
  const totalLiabilities = sum(Object.values(liabilities), (total) => total);
  return {
    lines: [...sheet.lines, ...lines],
    totalAssets,
    liabilities,
    totalLiabilities,
    nav: totalAssets.minus(totalLiabilities),
  };
}
