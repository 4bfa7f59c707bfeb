/** From a table's cells to records: finds the header, learns how the file writes numbers and dates, and reads each row. */
import type { InputKind } from '../core/model/events';
import { readableOf } from '../records/avro-reader';
import { builderOf, type BuildStep } from '../records/builder';
import { BadValue, quoted } from '../records/limits';
import { isRequired, shapeOf, type Field, type Shape } from '../records/schemas';
import { Ambiguous, cellReader, type Cell, type Conventions } from './cells/cell';
import { orderShownBy } from './cells/dates';
import { markShownBy } from './cells/numbers';
import { BookError, nearest, squash } from './faults';
import { invalid, RECORDED_AT, validated, zoneOf, type Context, type Row } from './row';
import { findHeader, type Table } from './table';

export type Columns = Pick<Shape, 'name' | 'fields'>;

const fieldsOf = ({ fields }: Columns): Field[] => [...fields, RECORDED_AT];

export function isColumnOf(shape: Columns): (name: string) => boolean {
  const names = new Set(fieldsOf(shape).map(({ name }) => squash(name)));
  return (name) => !name.trim().startsWith('#') && names.has(squash(name.slice(0, 100)));
}

const isRemark = (name: string): boolean =>
  name.startsWith('#') || /^(notes?|comments?|remarks?|napomena)$/.test(squash(name));
const INVISIBLE = /^[\s\u200b]+|[\s\u200b]+$/g;

function trimmed(cell: Cell = ''): Cell {
  if (typeof cell !== 'string' || cell === '') return cell;
  return cell.charCodeAt(0) < 127 && cell.charCodeAt(cell.length - 1) < 127
    ? cell.trim()
    : cell.replaceAll(INVISIBLE, '').trim();
}

const isBlank = (row: readonly Cell[]): boolean => row.every((cell) => trimmed(cell) === '');

/** Each column's field. `null` is a column of remarks, and undefined one with no name. */
function columnsOf(shape: Columns, header: readonly Cell[], where: string): (Field | null | undefined)[] {
  const fields = fieldsOf(shape);
  const faults: string[] = [];
  const columns = header.map((cell, index) => {
    const name = trimmed(cell).toString();
    if (name === '') return undefined;
    if (isRemark(name)) return null;
    const field = fields.find((known) => squash(known.name) === squash(name));
    const suggestion = field
      ? ''
      : nearest(
          name,
          fields.map((known) => known.name),
        );
    if (!field)
      faults.push(
        `${where}: there is no column ${quoted(name)}; did you mean ${suggestion}? To keep it as a remark, start its name with #.`,
      );
    else if (header.findIndex((other) => squash(other.toString()) === squash(name)) < index)
      faults.push(`${where}: column ${field.name} is there twice.`);
    return field;
  });
  for (const field of fields)
    if (isRequired(field) && !columns.includes(field)) faults.push(`${where}: column ${field.name} is missing.`);
  if (faults.length > 0) throw new BookError(faults);
  return columns;
}

/** What the cells of some columns agree on. `null` if they show both ways. */
function shownBy<T>(
  rows: Table['rows'],
  indexes: readonly number[],
  show: (text: string) => T | undefined,
): T | null | undefined {
  let found: T | undefined;
  for (const row of rows) {
    for (const index of indexes) {
      const cell = trimmed(row[index]);
      const shown = typeof cell === 'string' && cell !== '' && cell.length < 100 ? show(cell) : undefined;
      if (found !== undefined && shown !== undefined && shown !== found) return null;
      found ??= shown;
    }
  }
  return found;
}

function conventionsOf(
  rows: Table['rows'],
  columns: readonly (Field | null | undefined)[],
  hasCommas: boolean,
  { settings }: Context,
): Conventions {
  const of = (...types: string[]): number[] =>
    columns.flatMap((field, index) => (types.includes(field?.type.is ?? '') ? index : []));
  const numbers = of('decimal', 'int');
  const mark = shownBy(rows, numbers, markShownBy);
  const order = shownBy(rows, of('date', 'instant'), (text) =>
    text[4] === '-' && text[7] === '-' ? undefined : orderShownBy(text),
  );
  const hasQuotedCommas = (): boolean =>
    rows.some((row) => numbers.some((index) => row[index]?.toString().includes(',')));
  const byDefault = hasCommas && mark === undefined && !hasQuotedCommas() ? '.' : undefined;
  return { decimalMark: mark ?? byDefault ?? settings.decimalMark, dateOrder: order ?? settings.dateOrder };
}

export interface RowRead {
  readonly record: Record<string, unknown>;
  readonly where: string;
  readonly recordedAt: number | undefined;
  readonly problems: readonly string[];
}

export function readRecords(shape: Columns, table: Table, name: string, context: Context): RowRead[] {
  const { rows, lineOf } = table;
  if (rows.every(isBlank)) return [];
  const isKnown = isColumnOf(shape);
  const header = findHeader(rows, isKnown);
  if (header.known === 0) {
    const needed = fieldsOf(shape)
      .filter(isRequired)
      .map((field) => field.name);
    throw new BookError([`${name}: no header was found. It needs at least the columns ${needed.join(', ')}.`]);
  }
  const columns = columnsOf(shape, rows[header.index] ?? [], `${name} line ${lineOf(header.index)}`);
  const above = rows
    .slice(0, header.index)
    .findIndex((row) => row.filter((cell) => trimmed(cell) !== '').length >= Math.max(header.known, 3));
  if (above >= 0)
    throw new BookError([`${name} line ${lineOf(above)}: this looks like a record, but stands above the header.`]);

  const body = rows.slice(header.index + 1);
  const conventions = conventionsOf(body, columns, table.hasCommas, context);
  const readers = columns.flatMap((field, index) =>
    field ? { field, index, read: cellReader(field, shape.name, conventions) } : [],
  );
  const recordOf = builderOf(
    shape.fields.map((field): BuildStep<unknown[]> => {
      const index = columns.indexOf(field);
      const { name, fallback } = field;
      return { name, read: index < 0 ? () => fallback : (values) => values[index] ?? fallback };
    }),
    shape.fields.map((field) => field.name),
  );
  const timeColumn = columns.indexOf(RECORDED_AT);
  const fundColumn = columns.findIndex((field) => field?.name === 'fundId');

  return body.flatMap((row, offset): RowRead | [] => {
    if (isBlank(row)) return [];
    const where = `${name} line ${lineOf(header.index + 1 + offset)}`;
    const zone = zoneOf(context, trimmed(row[fundColumn]).toString());
    const values = new Array<unknown>(columns.length);
    const problems: string[] = [];
    const faultsBefore = context.faults.length;
    for (const { field, index, read } of readers) {
      const cell = trimmed(row[index]);
      try {
        if (cell !== '') values[index] = read(cell, zone);
        else if (isRequired(field)) throw new BadValue(`${field.name} is needed.`);
      } catch (error) {
        if (error instanceof Ambiguous) context.faults.push(`${where}: ${error.message}`);
        else if (error instanceof BadValue) problems.push(error.message);
        else throw error;
      }
    }
    const stray = row.findIndex((cell, index) => columns[index] === undefined && trimmed(cell) !== '');
    if (stray >= 0)
      problems.unshift(
        `Cell ${stray + 1}, ${quoted(String(row[stray]))}, is under no column. Is a comma in a value not quoted?`,
      );
    if (context.faults.length > faultsBefore) return [];
    const isHeaderAgain = problems.length > 0 && readers.every(({ index }) => isKnown(String(row[index])));
    const recordedAt = timeColumn < 0 ? undefined : (values[timeColumn] as number | undefined);
    return isHeaderAgain ? [] : { record: recordOf(values) as RowRead['record'], where, recordedAt, problems };
  });
}

export const readTable = (kind: InputKind, table: Table, name: string, context: Context): Row[] =>
  readRecords(shapeOf(kind), table, name, context).map(({ record, where, recordedAt, problems }) => ({
    arrival:
      problems.length === 0
        ? validated(kind, record, where)
        : invalid(kind, readableOf(record), problems.join(' '), where),
    recordedAt,
  }));
