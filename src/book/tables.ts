/** From a table's cells to records, row by row. */
import { required } from '../core/basics/collections';
import { Decimal } from '../core/basics/decimal';
import type { InputKind } from '../core/model/events';
import { isMarketKind } from '../engine/market/access';
import { BadValue, readableOf } from '../records/limits';
import { blankRecord, isRequired, shapeOf, type Field } from '../records/schemas';
import { bareCell, problemsOf, type Dropped } from './bare-cells';
import { Ambiguous, cellReader, type Cell, type Conventions } from './cells/cell';
import { fieldNamed, headerOf, isColumnOf, RowWidths, type Columns, type Header } from './columns';
import { Evidence } from './conventions';
import { squash } from './faults';
import { lookUpIn, NO_MAPPING, under, type Mapping } from './mapping';
import { invalid, RECORDED_AT, validated, zoneOf, type Context, type Row } from './row';
import { isBlank, NO_SEPARATOR, placeIn, trimmed, type Table, type TableRow } from './table';

export interface RowRead {
  readonly record: Record<string, unknown>;
  readonly where: string;
  readonly recordedAt: number | undefined;
  readonly problems: readonly string[];
}

export interface TableRead<T> extends Header {
  readonly rows: T[];
  readonly conventions: Conventions;
  /** How many rows book.yaml has skipped. */
  readonly skipped: number;
}

const LOOK_EVERY_ROWS = 2000;

/** Such a cell is read as it stands. */
const PLAIN_ID = /^\w[^:]{0,100}$/;
/** The share of a table's time that its first reading takes. */
const SURVEY_SHARE = 0.25;

/** Where a field's cell comes from, once book.yaml has had its say. */
interface FieldSource {
  readonly field: Field;
  readonly cellIn: (cells: readonly Cell[]) => Cell;
  /** Whether the cell is the file's own, and so written by its conventions. */
  readonly isOwn: boolean;
}

function fieldSources(shape: Columns, { columns }: Header, { set, values }: Mapping): FieldSource[] {
  const fixed = [...set].map(([name, value]): FieldSource => {
    const field = required(fieldNamed(shape, name), 'a known field');
    return { field, cellIn: () => value, isOwn: false };
  });
  const own = columns.flatMap((field, index): FieldSource | [] => {
    if (!field || fixed.some((source) => source.field === field)) return [];
    const stated = under(values, field.name);
    const ours = stated && lookUpIn(stated);
    const cellIn = (cells: readonly Cell[]): Cell => trimmed(cells[index]);
    return { field, cellIn: ours ? (cells) => ours(cellIn(cells)) ?? cellIn(cells) : cellIn, isOwn: true };
  });
  return [...own, ...fixed];
}

/** A column to skip by is named as in the file, or as its field. */
function skipTest({ names, columns }: Header, { skip }: Mapping): (row: TableRow) => boolean {
  const tests = names.flatMap((name, index) => {
    const values = under(skip, name) ?? under(skip, columns[index]?.name ?? name);
    return values ? { index, isAmong: lookUpIn(values.map((value) => [value, true])) } : [];
  });
  return ({ cells }) => tests.some(({ index, isAmong }) => isAmong(trimmed(cells[index])));
}

function rowReader(
  shape: Columns,
  sources: readonly FieldSource[],
  conventions: Conventions,
  { unsigned }: Mapping,
  context: Context,
): (cells: readonly Cell[], where: string) => RowRead | undefined {
  const readers = sources.map(({ field, cellIn, isOwn }) => ({
    field,
    cellIn,
    read: cellReader(field, shape.name, isOwn ? conventions : { decimalMark: '.' }),
    isUnsigned: unsigned.some((name) => squash(name) === squash(field.name)),
  }));
  const blank = blankRecord(shape.fields);
  const fund = sources.find(({ field }) => field.name === 'fundId');

  // This only spares work: any other row is read, and then sorted by its record's fund.
  const isOfAnotherPart = (cells: readonly Cell[]): boolean => {
    const cell = fund?.cellIn(cells);
    return (
      typeof cell === 'string' && PLAIN_ID.test(cell) && context.funds.has(cell) && context.isOwn?.(cell) === false
    );
  };
  return (cells, where) => {
    if (context.isOwn && isOfAnotherPart(cells)) return undefined;
    const zone = zoneOf(context, fund?.cellIn(cells).toString());
    const record = { ...blank };
    let recordedAt: number | undefined;
    const problems: string[] = [];
    const dropped: Dropped = { signs: [], hasDash: false };
    const faultsBefore = context.faults.length;
    for (const { field, cellIn, read, isUnsigned } of readers) {
      try {
        const cell = bareCell(field, cellIn(cells), dropped);
        if (cell === '' && isRequired(field)) throw new BadValue(`${field.name} is needed.`);
        if (cell === '') continue;
        const value = read(cell, zone);
        if (field === RECORDED_AT) recordedAt = value as number;
        else record[field.name] = isUnsigned && value instanceof Decimal ? value.abs() : value;
      } catch (error) {
        if (error instanceof Ambiguous) context.faults.push(`${where}: ${error.message}`);
        else if (error instanceof BadValue) problems.push(error.message);
        else throw error;
      }
    }
    if (context.faults.length > faultsBefore) return undefined;
    // Brokers write a sale's quantity with a minus sign.
    if (record.kind === 'sell' && record.quantity instanceof Decimal) record.quantity = record.quantity.abs();
    if (dropped.hasDash || dropped.signs.length > 0) problems.push(...problemsOf(dropped, record, context));
    return { record, where, recordedAt, problems };
  };
}

/** Goes through the rows twice: to see how the file is written, and to read them. `take` gives what is kept of each. */
export function readRecords<T>(
  shape: Columns,
  table: Table,
  context: Context,
  mapping: Mapping,
  take: (row: RowRead) => T,
): TableRead<T> {
  const header = headerOf(shape, table, mapping);
  const isSkipped = skipTest(header, mapping);
  /** Gives how many it skipped. */
  function eachRow(from: number, to: number, visit: (row: TableRow) => void): number {
    let skipped = 0;
    let seen = 0;
    for (const row of table.rows) {
      if (++seen % LOOK_EVERY_ROWS === 0) context.onShare?.(from + (to - from) * (row.share ?? 0));
      if (row.line <= header.line || isBlank(row)) continue;
      if (isSkipped(row)) skipped++;
      else visit(row);
    }
    return skipped;
  }

  const sources = fieldSources(shape, header, mapping);
  const own = sources.filter(({ isOwn }) => isOwn);
  const widths = new RowWidths(header.columns);
  const evidence = new Evidence();
  eachRow(0, SURVEY_SHARE, (row) => {
    if (table.separator !== NO_SEPARATOR) widths.see(row);
    for (const { field, cellIn } of own) evidence.see(field.type.is, cellIn(row.cells));
  });

  const conventions = context.conventions.of(evidence, table.separator, context.settings);
  const read = rowReader(shape, sources, conventions, mapping, context);
  const isKnown = isColumnOf(shape, mapping);
  const isHeaderAgain = ({ cells }: TableRow): boolean =>
    header.columns.every((field, index) => !field || isKnown(String(cells[index])));
  const rows: T[] = [];
  const skipped = eachRow(SURVEY_SHARE, 1, (row) => {
    const result = read(row.cells, placeIn(table, row.line));
    if (!result || (result.problems.length > 0 && isHeaderAgain(row))) return;
    const shift = widths.faultIn(row);
    rows.push(take(shift === undefined ? result : { ...result, problems: [shift, ...result.problems] }));
  });
  return { ...header, rows, conventions, skipped };
}

export const readTable = (kind: InputKind, table: Table, context: Context, mapping = NO_MAPPING): TableRead<Row> =>
  readRecords(
    shapeOf(kind),
    table,
    isMarketKind(kind) ? { ...context, isOwn: undefined } : context,
    mapping,
    ({ record, where, recordedAt, problems }) => {
      if (problems.length === 0) return { arrival: validated(kind, record, where), recordedAt };
      const readable = { ...readableOf(record), version: record.version === 1 ? undefined : record.version };
      return { arrival: invalid(kind, readable, problems.join(' '), where), recordedAt };
    },
  );
