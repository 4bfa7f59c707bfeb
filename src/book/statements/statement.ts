/** What a custodian, a bank or a registrar says of a fund, whatever form it came in. */
import { groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { sum, ZERO, type Decimal } from '../../core/basics/decimal';
import type { Money } from '../../core/basics/money';
import { BookError } from '../faults';

export const STATED_KINDS = ['position', 'cash', 'units', 'buy', 'sell', 'receivable', 'payable', 'total'] as const;

/** A balance, or a trade that has not settled. A `total` adds up the amounts of the other balances. */
export interface Stated {
  readonly kind: (typeof STATED_KINDS)[number];
  readonly where: string;
  readonly fundId?: string;
  readonly date?: Day;
  /** An instrument's id or ISIN, an investor, or a class's ISIN. */
  readonly ref?: string;
  readonly classId?: string;
  /** An IBAN, or an account's id. */
  readonly account?: string;
  readonly quantity?: Decimal;
  readonly price?: Decimal;
  readonly amount?: Decimal;
  readonly currency?: string;
  readonly settleDate?: Day;
}

/** A payment that a bank has booked. Its amount is negative if money went out. */
export interface BankEntry extends Money {
  readonly account: string;
  readonly date: Day;
  /** The bank's own reference, and all the others with the payer's text. */
  readonly id: string | undefined;
  readonly texts: readonly string[];
  readonly where: string;
}

export interface Statement {
  readonly rows: readonly Stated[];
  readonly entries: readonly BankEntry[];
  /** Whether its positions count a trade from its trade date or from its settlement, if it says so. */
  readonly basis?: 'traded' | 'settled';
  /** Whether it lists all that the fund holds, even if that is nothing; or all its cash. */
  readonly hasAll: readonly ('position' | 'cash')[];
  /** The dates that it gives balances for. Empty if it does not say. */
  readonly dates: readonly Day[];
  /** Where it does not add up in itself. */
  readonly faults: readonly string[];
}

/** One message of a statement of holdings. */
export interface HoldingsPage extends Pick<Statement, 'rows' | 'basis'> {
  readonly where: string;
  readonly account: string;
  readonly date: Day;
  readonly number: number;
  readonly isLast: boolean;
  /** What the holdings on this page, and on all pages, are said to be worth. */
  readonly pageTotal?: Money;
  readonly total?: Money;
}

export function faultInTotal(rows: readonly Stated[], total: Money | undefined, where: string): string[] {
  if (!total || rows.some(({ amount, currency }) => !amount || currency !== total.currency)) return [];
  const added = sum(rows, ({ amount = ZERO }) => amount);
  return added.eq(total.amount)
    ? []
    : [`${where}: the holdings add up to ${added.toString()}, and the total is ${total.amount.toString()}.`];
}

/** The pages of one account and date are one statement. With one missing, its holdings would seem to be sold. */
export function holdingsStatements(pages: readonly HoldingsPage[]): Statement[] {
  return [...groupBy(pages, ({ account, date }) => `${date} ${account}`).values()].map((own) => {
    const last = own.reduce((found, page) => (page.number > found.number ? page : found));
    const numbers = new Set(own.map(({ number }) => number));
    if (numbers.size < own.length) throw new BookError([`${last.where}: a page of this statement is there twice.`]);
    if (!last.isLast || numbers.size < last.number)
      throw new BookError([
        `${last.where}: it is page ${last.number} of a statement that has more. Give all its pages.`,
      ]);
    const rows = own.flatMap((page) => page.rows);
    const faults = [
      ...(own.length > 1 || !last.total
        ? own.flatMap((page) => faultInTotal(page.rows, page.pageTotal, page.where))
        : []),
      ...faultInTotal(rows, last.total, last.where),
    ];
    return { rows, entries: [], basis: last.basis, hasAll: ['position'], dates: [last.date], faults };
  });
}
