/** A statement as a table: in our own columns, or in another system's through book.yaml. */
import type { Day } from '../../core/basics/days';
import { HUNDREDTH, isNegative, RECORD_SCALE, sum, ZERO, type Decimal } from '../../core/basics/decimal';
import { currencyFault } from '../../core/validation/fields';
import type { Field } from '../../records/schemas';
import { parseDate } from '../cells/dates';
import type { Columns } from '../columns';
import { BookError } from '../faults';
import type { Mapping } from '../mapping';
import type { Context } from '../row';
import { firstRows, placeIn, trimmed, type Table } from '../table';
import { readRecords, type RowRead } from '../tables';
import { STATED_KINDS, type Stated, type Statement } from './statement';

const column = (name: string, is: 'string' | 'date' | 'decimal', oneOf?: readonly string[]): Field => ({
  name,
  doc: '',
  type: is === 'decimal' ? { is, scale: RECORD_SCALE } : { is },
  optional: true,
  fallback: undefined,
  oneOf,
  printAs: undefined,
});

/** `instrumentId` and `isin` are other names for `ref`. */
export const STATEMENT_COLUMNS: Columns = {
  name: 'Statement',
  fields: [
    column('kind', 'string', STATED_KINDS),
    ...['fundId', 'ref', 'instrumentId', 'isin', 'classId', 'account', 'currency', 'name'].map((name) =>
      column(name, 'string'),
    ),
    ...['date', 'tradeDate', 'settleDate'].map((name) => column(name, 'date')),
    ...['quantity', 'price', 'amount'].map((name) => column(name, 'decimal')),
  ],
};

type StatementRow = Partial<Stated> & { readonly instrumentId?: string; readonly isin?: string };

const TRADE = ['ref', 'quantity'] as const;
const NEEDS = { position: TRADE, buy: TRADE, sell: TRADE, units: ['quantity'] } as const;

/** A row with no kind is known by what it has: a custodian gives cash a quantity and no ISIN, and its sums only an amount. */
function kindOfRow({ kind, ref, quantity, amount, currency }: StatementRow): Stated['kind'] | undefined {
  if (kind) return kind;
  if (quantity) return ref === undefined ? 'cash' : 'position';
  if (!amount) return undefined;
  if (currency !== undefined && ref === undefined) return 'cash';
  return isNegative(amount) ? 'payable' : 'receivable';
}

function statedOf({ record, where, problems }: RowRead, faults: string[]): Stated[] {
  const read = record as StatementRow;
  const row = { ...read, ref: read.ref ?? read.isin ?? read.instrumentId, where };
  const kind = kindOfRow(row);
  const needs = kind && kind in NEEDS ? NEEDS[kind as keyof typeof NEEDS] : (['amount'] as const);
  // A quantity of money is in the account's own currency, while its value may be in the fund's.
  const stated = {
    ...row,
    amount:
      kind === 'cash' && row.price
        ? (row.quantity ?? row.amount)
        : (row.amount ?? (kind === 'cash' ? row.quantity : undefined)),
  };
  const lacking = needs.flatMap((name) =>
    stated[name] === undefined ? `${name} is needed for kind ${kind ?? 'cash'}.` : [],
  );
  const all = problems.length > 0 ? problems : [...lacking, ...[currencyFault('currency', row.currency) ?? []].flat()];
  faults.push(...all.map((problem) => `${where}: ${problem}`));
  return kind
    ? [{ ...stated, kind, amount: kind === 'cash' ? stated.amount : row.amount, value: row.amount } as Stated]
    : [];
}

/** A title such as "As of: 2026-02-12" above the header dates the whole table. */
function dateInTitle(table: Table, headerLine: number): Day | undefined {
  for (const { cells, line } of firstRows(table)) {
    const [label = '', value = ''] = cells.map((cell) => trimmed(cell).toString());
    if (line < headerLine && /^(as (of|at)|(statement |value )?date|na dan|stanje na dan|datum)\W*$/i.test(label))
      return parseDate(value, undefined, 'UTC') ?? undefined;
  }
  return undefined;
}

type ValuedRow = Stated & { readonly value?: Decimal };

/** A quantity times its price is its amount, to the price's last digit. Debt is priced in percent. */
function faultInValue({ kind, quantity, price, amount, where }: Stated): string[] {
  if (kind !== 'position' || !quantity || !price || !amount) return [];
  const slack = quantity
    .abs()
    .div(10 ** Math.max(price.decimalPlaces(), 2))
    .plus(HUNDREDTH);
  const product = quantity.times(price);
  if ([product, product.div(100)].some((value) => value.minus(amount).abs().lte(slack))) return [];
  return [
    `${where}: ${quantity.toString()} at ${price.toString()} is ${product.toString()}, and its amount is ${amount.toString()}.`,
  ];
}

/** Each fund's `total`, or a last row of no kind that is as large as all before it, is held against its other rows. */
function faultsInSums(rows: readonly ValuedRow[]): string[] {
  const balances = rows.filter(({ kind }) => ['position', 'cash', 'receivable', 'payable'].includes(kind));
  const added = sum(balances, ({ kind, value = ZERO }) => (kind === 'payable' ? value.abs().neg() : value));
  // A custodian may add the values up before it rounds them.
  const slack = HUNDREDTH.times(Math.floor(balances.length / 2));
  const isOneCurrency = new Set(rows.flatMap(({ currency }) => currency ?? [])).size <= 1;
  return [
    ...(isOneCurrency ? rows.flatMap(faultInValue) : []),
    ...rows.flatMap(({ kind, value, where }) =>
      kind === 'total' && value?.minus(added).abs().gt(slack)
        ? `${where}: the rows add up to ${added.toString()}, and the total is ${value.toString()}.`
        : [],
    ),
  ];
}

/** `isWanted` picks one fund's rows of one day. */
export function tableStatement(
  table: Table,
  mapping: Mapping,
  context: Context,
  isWanted: (row: Stated) => boolean,
): Statement {
  const { faults } = context;
  const saysTotal = new Set<string>();
  for (const { cells, line } of table.rows)
    if (cells.some((cell) => /^(total|ukupno)\W*$/i.test(trimmed(cell).toString())))
      saysTotal.add(placeIn(table, line));
  const { rows: read, line } = readRecords(STATEMENT_COLUMNS, table, context, mapping, (row) => {
    const isTotal = saysTotal.has(row.where) && row.record.kind === undefined && row.record.ref === undefined;
    return statedOf(isTotal ? { ...row, record: { ...row.record, kind: 'total' } } : row, faults);
  });
  if (faults.length > 0)
    throw new BookError(
      faults.map((fault) =>
        fault.replace(/Set \w+ to .* in book.yaml/, 'Say which with --decimal-mark or --date-order'),
      ),
    );

  const titled = dateInTitle(table, line);
  const all = read.flat().map((row) => ({ ...row, date: row.date ?? titled }));
  const rows = all.filter(isWanted);
  const hasAll = (['position', 'cash'] as const).filter((kind) =>
    rows.some((row) => row.kind === kind && (kind === 'position' || row.account === undefined)),
  );
  return {
    rows,
    entries: [],
    hasAll,
    dates: [...new Set(all.flatMap(({ date }) => date ?? []))],
    faults: faultsInSums(rows),
  };
}
