import type { Input, InputKind } from '../core/model/events';
import type { FundTerms } from '../core/model/records';
import { quoted } from '../records/limits';
import { INPUT_KINDS, shapeOf } from '../records/schemas';
import { bookFrom, type Book } from './book';
import { BookError, orSuggestion } from './faults';
import { readAsTable } from './foreign/as-table';
import { readFundsFile } from './funds-file';
import { contextOf, type Context, type Row } from './row';
import { filesOf, type Cells } from './writing';

/** The rows that plain values make. What keeps them from being read goes into the context's faults. */
function rowsOf(kind: InputKind, records: readonly object[], context: Context): Row[] {
  if (kind === 'funds') return readFundsFile(filesOf({ funds: [...records] })['funds.yaml'] ?? '', kind, context);
  const rows = records.map((values, index) => ({ line: index + 1, cells: cellsOf(values) }));
  return readAsTable(kind, rows, { name: kind }, context);
}

const cellsOf = (values: object): Record<string, string> =>
  Object.fromEntries(
    Object.entries(values as Cells).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, value instanceof Date ? value.toISOString() : value.toString()]],
    ),
  );

/**
 * A record from plain values, written as in a book's files. Decimals are text, and instants need their offset, since
 * there are no terms here to give a time zone. Throws a `BookError` if it is not valid.
 */
export function recordFrom<K extends InputKind>(kind: K, values: object): Input<K> {
  const context = contextOf({ decimalMark: '.' });
  const cells = cellsOf(values);
  for (const { name, type } of shapeOf(kind).fields) {
    if (type.is === 'instant' && !/(Z|[+-]\d\d:?\d\d)$/.test(cells[name] ?? 'Z'))
      context.faults.push(`${kind}: ${name} needs its offset from UTC.`);
  }
  const [row] = rowsOf(kind, [values], context);
  if (row?.arrival.kind === 'refusal') context.faults.push(`${kind}: ${row.arrival.refusal.message}`);
  if (!row || context.faults.length > 0) throw new BookError(context.faults);
  return row.arrival as unknown as Input<K>;
}

/** A whole book from plain values. A record that is not valid is refused, as a file's row would be. */
export function bookOfRecords(records: { readonly [K in InputKind]?: readonly object[] }): Book {
  const funds = new Map<string, FundTerms>();
  const context = { ...contextOf({ decimalMark: '.' }), funds };
  for (const name of Object.keys(records))
    if (!INPUT_KINDS.includes(name as InputKind))
      context.faults.push(`There is no kind of record ${quoted(name)}${orSuggestion(name, INPUT_KINDS)}`);
  const parts = INPUT_KINDS.map((kind) => {
    const rows = rowsOf(kind, records[kind] ?? [], context);
    for (const { arrival } of rows) if (arrival.kind === 'funds') funds.set(arrival.record.id, arrival.record);
    return { file: kind, rows };
  });
  if (context.faults.length > 0) throw new BookError(context.faults);
  return bookFrom({ parts, files: [], context });
}
