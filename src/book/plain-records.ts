import type { Input, InputKind } from '../core/model/events';
import { shapeOf } from '../records/schemas';
import { BookError } from './faults';
import { readAsTable } from './foreign/as-table';
import { readFundsFile } from './funds-file';
import { contextOf } from './row';
import { filesOf, type Cells } from './writing';

/**
 * A record from plain values, written as in a book's files. Decimals are text, and instants need their offset, since
 * there are no terms here to give a time zone. Throws a `BookError` if it is not valid.
 */
export function recordFrom<K extends InputKind>(kind: K, values: object): Input<K> {
  const context = contextOf({ decimalMark: '.' });
  const stated = Object.entries(values as Cells).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, value instanceof Date ? value.toISOString() : value.toString()] as const],
  );
  const cells = Object.fromEntries(stated);
  for (const { name, type } of shapeOf(kind).fields) {
    if (type.is === 'instant' && !/(Z|[+-]\d\d:?\d\d)$/.test(cells[name] ?? 'Z'))
      context.faults.push(`${kind}: ${name} needs its offset from UTC.`);
  }
  const [row] =
    kind === 'funds'
      ? readFundsFile(filesOf({ funds: [values] })['funds.yaml'] ?? '', kind, context)
      : readAsTable(kind, [{ line: 1, cells }], kind, context);
  if (row?.arrival.kind === 'refusal') context.faults.push(`${kind}: ${row.arrival.refusal.message}`);
  if (!row || context.faults.length > 0) throw new BookError(context.faults);
  return row.arrival as unknown as Input<K>;
}
