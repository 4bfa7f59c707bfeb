/** Which field each of a table's columns is. */
import { quoted } from '../records/limits';
import { isRequired, type Field, type Shape } from '../records/schemas';
import type { Cell } from './cells/cell';
import { BookError, orSuggestion, squash } from './faults';
import { RECORDED_AT } from './row';
import { findHeader, isBlank, NO_SEPARATOR, trimmed, type Table } from './table';

export type Columns = Pick<Shape, 'name' | 'fields'>;

/** A column's field. `null` is a column of remarks, and undefined one with no name. */
export type ColumnField = Field | null | undefined;

const fieldsOf = ({ fields }: Columns): Field[] => [...fields, RECORDED_AT];

export function isColumnOf(shape: Columns): (name: string) => boolean {
  const names = new Set(fieldsOf(shape).map(({ name }) => squash(name)));
  return (name) => !name.trim().startsWith('#') && names.has(squash(name.slice(0, 100)));
}

const isRemark = (name: string): boolean =>
  name.startsWith('#') || /^(notes?|comments?|remarks?|napomena)$/.test(squash(name));

function columnsOf(shape: Columns, header: readonly Cell[], where: string): ColumnField[] {
  const fields = fieldsOf(shape);
  const faults: string[] = [];
  const columns = header.map((cell, index) => {
    const name = trimmed(cell).toString();
    if (name === '') return undefined;
    if (isRemark(name)) return null;
    const field = fields.find((known) => squash(known.name) === squash(name));
    if (!field) {
      const suggestion = orSuggestion(
        name,
        fields.map((known) => known.name),
      );
      faults.push(
        `${where}: there is no column ${quoted(name)}${suggestion} To keep it as a remark, start its name with #.`,
      );
    } else if (header.findIndex((other) => squash(other.toString()) === squash(name)) < index)
      faults.push(`${where}: column ${field.name} is there twice.`);
    return field;
  });
  for (const field of fields)
    if (isRequired(field) && !columns.includes(field)) faults.push(`${where}: column ${field.name} is missing.`);
  if (faults.length > 0) throw new BookError(faults);
  return columns;
}

/** The header's row, and its columns. */
export function headerOf(
  shape: Columns,
  { rows, lineOf }: Table,
  name: string,
): { index: number; columns: ColumnField[] } {
  const { index, known } = findHeader(rows, isColumnOf(shape));
  if (known === 0) {
    const needed = fieldsOf(shape)
      .filter(isRequired)
      .map((field) => field.name);
    throw new BookError([`${name}: no header was found. It needs at least the columns ${needed.join(', ')}.`]);
  }
  const columns = columnsOf(shape, rows[index] ?? [], `${name} line ${lineOf(index)}`);
  const above = rows
    .slice(0, index)
    .findIndex((row) => row.filter((cell) => trimmed(cell) !== '').length >= Math.max(known, 3));
  if (above >= 0)
    throw new BookError([`${name} line ${lineOf(above)}: this looks like a record, but stands above the header.`]);
  return { index, columns };
}

/** Gives a function that says why a row's cells may not be under their columns. A sheet's cells cannot shift. */
export function shiftCheck(
  body: Table['rows'],
  columns: readonly ColumnField[],
  { separator }: Table,
): (row: readonly Cell[]) => string | undefined {
  const rows = separator === NO_SEPARATOR ? [] : body.filter((row) => !isBlank(row));
  const narrowest = rows.reduce((least, row) => Math.min(least, row.length), Infinity);
  const endingEmpty = rows.filter((row) => trimmed(row.at(-1)) === '').slice(0, 2);
  return (row) => {
    const stray = row.findIndex((cell, index) => columns[index] === undefined && trimmed(cell) !== '');
    if (stray >= 0)
      return `Cell ${stray + 1}, ${quoted(String(row[stray]))}, is under no column. Is a separator in a value not quoted?`;
    if (row.length > Math.max(columns.length, narrowest))
      return `It has ${row.length} cells, and the header has ${columns.length}. Is a separator in a value not quoted?`;
    if (row.length < columns.length && endingEmpty.some((other) => other !== row))
      return `It has ${row.length} cells, and the header has ${columns.length}. Add the one that is missing, even if it is empty.`;
    return undefined;
  };
}
