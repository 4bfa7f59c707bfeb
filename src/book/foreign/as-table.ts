import type { InputKind } from '../../core/model/events';
import type { Cell } from '../cells/cell';
import type { DecimalMark } from '../cells/numbers';
import { BookConventions } from '../conventions';
import type { Context, Row } from '../row';
import { NO_SEPARATOR, type Table } from '../table';
import { readTable } from '../tables';

export interface ForeignRecord {
  /** The line, or the place in a list. */
  readonly line: number;
  readonly cells: Readonly<Record<string, Cell | undefined>>;
}

/** Another format's records go through the reader of a book's own tables, and so through the same checks. */
export function readAsTable(
  kind: InputKind,
  records: readonly ForeignRecord[],
  { name, isSheet }: Pick<Table, 'name' | 'isSheet'>,
  context: Context,
  decimalMark: DecimalMark = '.',
): Row[] {
  if (records.length === 0) return [];
  const header = [...new Set(records.flatMap(({ cells }) => Object.keys(cells)))];
  const body = records.map(({ line, cells }) => ({ line, cells: header.map((column) => cells[column] ?? '') }));
  const table = { name, isSheet, rows: [{ line: 0, cells: header }, ...body], separator: NO_SEPARATOR };
  const settings = { ...context.settings, decimalMark };
  return readTable(kind, table, { ...context, settings, conventions: new BookConventions() }).rows;
}
