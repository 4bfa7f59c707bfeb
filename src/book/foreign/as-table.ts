import type { InputKind } from '../../core/model/events';
import type { Cell } from '../cells/cell';
import type { DecimalMark } from '../cells/numbers';
import { BookConventions } from '../conventions';
import type { Context, Row } from '../row';
import { NO_SEPARATOR } from '../table';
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
  name: string,
  context: Context,
  decimalMark: DecimalMark = '.',
): Row[] {
  const header = [...new Set(records.flatMap(({ cells }) => Object.keys(cells)))];
  const rows = [header, ...records.map(({ cells }) => header.map((column) => cells[column] ?? ''))];
  const table = { rows, lineOf: (row: number) => records[row - 1]?.line ?? 1, separator: NO_SEPARATOR };
  return readTable(kind, table, name, {
    ...context,
    settings: { ...context.settings, decimalMark },
    conventions: new BookConventions(),
  });
}
