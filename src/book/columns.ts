/** Which field each of a table's columns is. */
import { quoted } from '../records/limits';
import { isRequired, type Field, type Shape } from '../records/schemas';
import { BookError, orSuggestion, squash } from './faults';
import { NO_MAPPING, under, type Mapping } from './mapping';
import { RECORDED_AT } from './row';
import { findHeader, firstRows, placeIn, trimmed, type Table, type TableRow } from './table';

export type Columns = Pick<Shape, 'name' | 'fields'>;

/** A column's field. `null` is a column that is not read, and undefined one with no name. */
export type ColumnField = Field | null | undefined;

export interface Header {
  readonly line: number;
  readonly names: readonly string[];
  readonly columns: readonly ColumnField[];
  /** The columns that `otherColumns: ignore` leaves out. */
  readonly ignored: readonly string[];
}

const fieldsOf = ({ fields }: Columns): Field[] => [...fields, RECORDED_AT];

export const fieldNamed = (shape: Columns, name: string): Field | undefined =>
  fieldsOf(shape).find((field) => squash(field.name) === squash(name));

export function isColumnOf(shape: Columns, { columns, skip }: Mapping = NO_MAPPING): (name: string) => boolean {
  const names = new Set([...fieldsOf(shape).map(({ name }) => name), ...columns.keys(), ...skip.keys()].map(squash));
  names.delete('');
  return (name) => columns.has(name.trim()) || (!name.trim().startsWith('#') && names.has(squash(name.slice(0, 100))));
}

export const isRemark = (name: string): boolean =>
  name.startsWith('#') || /^(notes?|comments?|remarks?|napomena)$/.test(squash(name));

const suggested = (shape: Columns, name: string): string =>
  orSuggestion(
    name,
    fieldsOf(shape).map((field) => field.name),
  );

/** An entry of book.yaml that names no field would else do nothing, in silence. */
function faultsInMapping(shape: Columns, { match, columns, values, set, unsigned }: Mapping): string[] {
  return [...columns.values(), ...values.keys(), ...set.keys(), ...unsigned].flatMap((name) =>
    fieldNamed(shape, name) || isRemark(name)
      ? []
      : `book.yaml, the entry for ${match}: there is no field ${quoted(name)}${suggested(shape, name)}`,
  );
}

function columnsOf(shape: Columns, names: readonly string[], mapping: Mapping, where: string): Omit<Header, 'line'> {
  const faults: string[] = [];
  const ignored: string[] = [];
  const targets = names.map((name) => (name === '' ? undefined : under(mapping.columns, name)));
  const ignoresOthers = mapping.otherColumns === 'ignore';
  const columns = names.map((name, index): ColumnField => {
    const target = targets[index];
    if (name === '') return ignoresOthers ? null : undefined;
    if (isRemark(target ?? name)) return null;
    const field = fieldNamed(shape, target ?? name);
    const yields = target === undefined && targets.some((other) => squash(other ?? '') === squash(name));
    if (field && !(yields && ignoresOthers)) return field;
    if (ignoresOthers) ignored.push(name);
    else if (!under(mapping.skip, name))
      faults.push(
        `${where}: there is no column ${quoted(name)}${suggested(shape, name)} Map it in book.yaml, or start its name with # to keep it as a remark.`,
      );
    return null;
  });
  for (const field of fieldsOf(shape)) {
    const count = columns.filter((column) => column === field).length;
    const [source] = [...mapping.columns].find(([, target]) => squash(target) === squash(field.name)) ?? [];
    const isSet = under(mapping.set, field.name) !== undefined;
    if (count > 1) faults.push(`${where}: column ${field.name} is there twice.`);
    else if (count === 0 && source !== undefined)
      faults.push(`${where}: column ${quoted(source)}, which book.yaml reads as ${field.name}, is missing.`);
    else if (count === 0 && isRequired(field) && !isSet) faults.push(`${where}: column ${field.name} is missing.`);
  }
  if (faults.length > 0) throw new BookError(faults);
  return { names, columns, ignored };
}

export function headerOf(shape: Columns, table: Table, mapping: Mapping): Header {
  const wrongNames = faultsInMapping(shape, mapping);
  if (wrongNames.length > 0) throw new BookError(wrongNames);
  const rows = firstRows(table);
  const { cells, line, known } = findHeader(rows, isColumnOf(shape, mapping));
  if (known === 0) {
    const needed = shape.fields.filter(isRequired).map(({ name }) => name);
    throw new BookError([
      `${table.name}: no header was found. It needs at least the columns ${needed.join(', ')}. For another system's file, see: navstrike inspect`,
    ]);
  }
  const names = cells.map((cell) => trimmed(cell).toString());
  const header = { line, ...columnsOf(shape, names, mapping, placeIn(table, line)) };
  const above = rows.find(
    (row) => row.line < line && row.cells.filter((cell) => trimmed(cell) !== '').length >= Math.max(known, 3),
  );
  if (!above) return header;
  throw new BookError([`${placeIn(table, above.line)}: this looks like a record, but stands above the header.`]);
}

/** Tells from all of a table's rows whether one's cells may not be under their columns. A sheet's cells cannot shift. */
export class RowWidths {
  private narrowest = Infinity;
  private readonly endingEmpty: number[] = [];

  constructor(private readonly columns: readonly ColumnField[]) {}

  see({ cells, line }: TableRow): void {
    this.narrowest = Math.min(this.narrowest, cells.length);
    if (this.endingEmpty.length < 2 && trimmed(cells.at(-1)) === '') this.endingEmpty.push(line);
  }

  faultIn({ cells, line }: TableRow): string | undefined {
    const { columns } = this;
    const stray = cells.findIndex((cell, index) => columns[index] === undefined && trimmed(cell) !== '');
    if (stray >= 0)
      return `Cell ${stray + 1}, ${quoted(String(cells[stray]))}, is under no column. Is a separator in a value not quoted?`;
    if (cells.length === columns.length) return undefined;
    const widths = `The header has ${columns.length} cells, and this row has ${cells.length}.`;
    if (cells.length > Math.max(columns.length, this.narrowest))
      return `${widths} Is a separator in a value not quoted?`;
    if (cells.length < columns.length && this.endingEmpty.some((other) => other !== line))
      return `${widths} Add the one that is missing, even if it is empty.`;
    return undefined;
  }
}
