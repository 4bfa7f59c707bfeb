import type { Cell } from './cells/cell';

export interface TableRow {
  readonly cells: readonly Cell[];
  /** Its line in a file, or its row in a sheet. */
  readonly line: number;
  /** How much of a large file lies before it, from 0 to 1. */
  readonly share?: number;
}

/** A CSV file or a sheet, before anything is known of its columns. */
export interface Table {
  /** Its file's, with the sheet's if it is one. */
  readonly name: string;
  /** They can be gone through more than once. Those of a large file are read again each time. */
  readonly rows: Iterable<TableRow>;
  readonly separator: string;
  readonly isSheet?: boolean;
}

/** Of a sheet, and of another format's records. */
export const NO_SEPARATOR = '';

export const placeIn = ({ name, isSheet }: Table, line: number): string =>
  `${name} ${isSheet ? 'row' : 'line'} ${line}`;

/** Up to so many bytes, a table's rows are kept once they have been read. */
const KEPT_UP_TO = 1 << 20;

export const rowsFrom = (bytes: number, read: () => Generator<TableRow>): Iterable<TableRow> =>
  bytes <= KEPT_UP_TO ? [...read()] : { [Symbol.iterator]: read };

const INVISIBLE = /^[\s\u200b]+|[\s\u200b]+$/g;

export function trimmed(cell: Cell = ''): Cell {
  if (typeof cell !== 'string' || cell === '') return cell;
  return cell.charCodeAt(0) < 127 && cell.charCodeAt(cell.length - 1) < 127
    ? cell.trim()
    : cell.replaceAll(INVISIBLE, '').trim();
}

export const isBlank = ({ cells }: TableRow): boolean => cells.every((cell) => trimmed(cell) === '');

export function isEmpty({ rows }: Table): boolean {
  for (const row of rows) if (!isBlank(row)) return false;
  return true;
}

/** How far down a header is looked for. */
export const HEADER_WITHIN = 30;

export function firstRows({ rows }: Table): TableRow[] {
  const first: TableRow[] = [];
  for (const row of rows) if (first.push(row) === HEADER_WITHIN) break;
  return first;
}

/** The row that has the most known names, and how many it has. */
export function findHeader(
  rows: readonly TableRow[],
  isKnown: (name: string) => boolean,
): TableRow & { known: number } {
  const counts = rows.map(({ cells }) => cells.filter((cell) => isKnown(cell.toString())).length);
  const known = Math.max(0, ...counts);
  return { cells: [], line: 0, ...rows[counts.indexOf(known)], known };
}
