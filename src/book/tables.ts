/** From a table's cells to records, row by row. */
import { Decimal } from '../core/basics/decimal';
import type { InputKind } from '../core/model/events';
import { classesOf } from '../core/model/terms';
import { readableOf } from '../records/avro-reader';
import { BadValue, quoted } from '../records/limits';
import { blankRecord, isRequired, shapeOf, type Field } from '../records/schemas';
import { Ambiguous, cellReader, type Cell } from './cells/cell';
import { isSignOf, splitSign } from './cells/currency-signs';
import { headerOf, isColumnOf, shiftCheck, type Columns } from './columns';
import { invalid, RECORDED_AT, validated, zoneOf, type Context, type Row } from './row';
import { isBlank, trimmed, type Table } from './table';

export interface RowRead {
  readonly record: Record<string, unknown>;
  readonly where: string;
  readonly recordedAt: number | undefined;
  readonly problems: readonly string[];
}

/** A spreadsheet's errors, in any of its languages, and a column that was too narrow to show its number. */
const SPREADSHEET_ERROR = /^(#N\/[AD]\b.*|#NV|#[\p{Lu}_/0]+[!?]|#{3,}|#NOT-CALCULATED|#GETTING_DATA|Err:\d{3})$/u;
const DASHES = new Set<Cell>(['-', '–', '—', '−']);

/** What is dropped from a row's numbers, and has to be checked once the whole row is read. */
interface Dropped {
  readonly signs: [field: string, sign: string][];
  hasDash: boolean;
}

/** The cell without what is only dressing. Empty if nothing else is left. */
function bareCell(field: Field, cell: Cell, dropped: Dropped): Cell {
  if (typeof cell !== 'string') return cell;
  const first = cell[0];
  if ((first === '#' || first === 'E') && SPREADSHEET_ERROR.test(cell))
    throw new BadValue(
      `${field.name} is ${quoted(cell)}, a spreadsheet's error. Mend its formula, and export the file again.`,
    );
  if (field.type.is !== 'decimal' && field.type.is !== 'int') return cell;
  if (DASHES.has(cell) && !isRequired(field)) {
    dropped.hasDash = true;
    return '';
  }
  const { number, sign } = splitSign(cell);
  if (sign === undefined || /(units|pct|version)$/i.test(field.name)) return cell;
  dropped.signs.push([field.name, sign]);
  return number;
}

/** The currency that a field's number is in, if the row or the book so far says it. */
function currencyOf(
  field: string,
  record: Readonly<Record<string, string | undefined>>,
  { funds, currencies }: Context,
): string | undefined {
  const {
    currency,
    counterCurrency,
    fundId = '',
    classId,
    investorId,
    kind,
    instrumentId = kind === 'position' ? record.ref : undefined,
  } = record;
  if (field === 'counterAmount') return counterCurrency;
  if (currency !== undefined || instrumentId !== undefined) return currency ?? currencies.get(instrumentId ?? '');
  const terms = funds.get(fundId);
  const dealsIn =
    terms && investorId !== undefined ? classesOf(terms).find(({ id }) => id === (classId ?? id))?.currency : undefined;
  return dealsIn ?? terms?.currency;
}

function problemsOf({ signs, hasDash }: Dropped, record: RowRead['record'], context: Context): string[] {
  const problems = signs.flatMap(([field, sign]) => {
    const currency = currencyOf(field, record as Record<string, string | undefined>, context);
    if (currency === undefined)
      return `${field} is in ${sign}, and nothing says that the row is. Give the row its currency.`;
    return isSignOf(sign, currency) ? [] : `${field} is in ${sign}, and the row is in ${currency}.`;
  });
  if (hasDash && 'investorId' in record && record.kind !== 'subscribe' && !record.amount && !record.units)
    problems.push(
      'It has a dash for its units or amount. Give one of them, or leave both empty for the whole holding.',
    );
  return problems;
}

export function readRecords(shape: Columns, table: Table, name: string, context: Context): RowRead[] {
  const { rows, lineOf, separator } = table;
  if (rows.every(isBlank)) return [];
  const { index: headerIndex, columns } = headerOf(shape, table, name);
  const isKnown = isColumnOf(shape);
  const isHeaderAgain = (row: readonly Cell[]): boolean =>
    columns.every((field, index) => !field || isKnown(String(row[index])));
  const body = rows.slice(headerIndex + 1);
  const shiftIn = shiftCheck(body, columns, table);
  const conventions = context.conventions.of(
    body,
    columns.map((field) => field?.type.is),
    separator,
    context.settings,
  );
  const readers = columns.flatMap((field, index) =>
    field ? { field, index, read: cellReader(field, shape.name, conventions) } : [],
  );
  const blank = blankRecord(shape.fields);
  const fundColumn = columns.findIndex((field) => field?.name === 'fundId');

  return body.flatMap((row, offset): RowRead | [] => {
    if (isBlank(row)) return [];
    const where = `${name} line ${lineOf(headerIndex + 1 + offset)}`;
    const zone = zoneOf(context, trimmed(row[fundColumn]).toString());
    const record = { ...blank };
    let recordedAt: number | undefined;
    const shift = shiftIn(row);
    const problems = shift === undefined ? [] : [shift];
    const dropped: Dropped = { signs: [], hasDash: false };
    const faultsBefore = context.faults.length;
    for (const { field, index, read } of readers) {
      try {
        const cell = bareCell(field, trimmed(row[index]), dropped);
        if (cell === '' && isRequired(field)) throw new BadValue(`${field.name} is needed.`);
        if (cell === '') continue;
        if (field === RECORDED_AT) recordedAt = read(cell, zone) as number;
        else record[field.name] = read(cell, zone);
      } catch (error) {
        if (error instanceof Ambiguous) context.faults.push(`${where}: ${error.message}`);
        else if (error instanceof BadValue) problems.push(error.message);
        else throw error;
      }
    }
    if (context.faults.length > faultsBefore || (problems.length > 0 && isHeaderAgain(row))) return [];

    // Brokers write a sale's quantity with a minus sign.
    if (record.kind === 'sell' && record.quantity instanceof Decimal) record.quantity = record.quantity.abs();
    if (dropped.hasDash || dropped.signs.length > 0) problems.push(...problemsOf(dropped, record, context));

    return { record, where, recordedAt, problems };
  });
}

export const readTable = (kind: InputKind, table: Table, name: string, context: Context): Row[] =>
  readRecords(shapeOf(kind), table, name, context).map(({ record, where, recordedAt, problems }) => ({
    arrival:
      problems.length === 0
        ? validated(kind, record, where)
        : invalid(
            kind,
            { ...readableOf(record), version: record.version === 1 ? undefined : record.version },
            problems.join(' '),
            where,
          ),
    recordedAt,
  }));
