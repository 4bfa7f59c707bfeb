/** The chart of accounts. The journal names each entry's two accounts, and the group of each. */

const BALANCE_ACCOUNTS = [
  'cash',
  'receivable',
  'investment-payable',
  'epm-payable',
  'fee-payable',
  'unit-payable',
] as const;

/** These stand at the holdings' values, to which each valuation brings them. */
const HOLDING_GROUPS = {
  investments: 'investments',
  'fx-contracts': 'investments',
  'accrued-interest': 'accrued-interest',
} as const;

const RESULT_GROUPS = {
  opening: 'capital',
  capital: 'capital',
  dividends: 'income',
  'withholding-tax': 'income',
  interest: 'income',
  'other-income': 'income',
  'management-fee': 'fees',
  'depositary-fee': 'fees',
  'performance-fee': 'fees',
  'other-fees': 'fees',
  expenses: 'costs',
  'transaction-costs': 'costs',
  'realised-gains': 'gains',
  'unrealised-gains': 'gains',
  'currency-gains': 'gains',
  distributions: 'distributions',
  corrections: 'corrections',
  /** What late records change passes through here, on its way to the accounts that it belongs in. */
  'late-records': 'corrections',
} as const;

export type BalanceAccount = (typeof BALANCE_ACCOUNTS)[number];
export type HoldingAccount = keyof typeof HOLDING_GROUPS;
export type ResultAccount = keyof typeof RESULT_GROUPS;
export type LedgerAccount = BalanceAccount | HoldingAccount | ResultAccount;

const GROUPS: Readonly<Partial<Record<string, string>>> = { ...HOLDING_GROUPS, ...RESULT_GROUPS };
const BALANCES: ReadonlySet<string> = new Set(BALANCE_ACCOUNTS);

export const LEDGER_ACCOUNTS: readonly string[] = [...BALANCE_ACCOUNTS, ...Object.keys(GROUPS)];

export const groupOf = (account: LedgerAccount): string => GROUPS[account] ?? account;

export const isBalanceAccount = (account: LedgerAccount): account is BalanceAccount => BALANCES.has(account);
export const isHoldingAccount = (account: LedgerAccount): account is HoldingAccount => account in HOLDING_GROUPS;
export const isResultAccount = (account: string): account is ResultAccount => Object.hasOwn(RESULT_GROUPS, account);

/** Computed fees and fee accruals go by their names. */
export const accountOfFee = (name: string): ResultAccount =>
  name === 'management' || name === 'depositary' || name === 'performance' ? `${name}-fee` : 'other-fees';

/** Each bank account but the main one is an account of its own, such as `cash:BROKER`. */
export const accountName = (account: LedgerAccount, bankAccount: string | undefined): string =>
  account === 'cash' && bankAccount !== undefined ? `cash:${bankAccount}` : account;
