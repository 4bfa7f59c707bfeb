import type { Cell } from './cells/cell';

/** A CSV file or a sheet, before anything is known of its columns. */
export interface Table {
  readonly rows: readonly (readonly Cell[])[];
  readonly lineOf: (row: number) => number;
  readonly separator: string;
}

/** Of a sheet, and of another format's records. */
export const NO_SEPARATOR = '';

const INVISIBLE = /^[\s\u200b]+|[\s\u200b]+$/g;

export function trimmed(cell: Cell = ''): Cell {
  if (typeof cell !== 'string' || cell === '') return cell;
  return cell.charCodeAt(0) < 127 && cell.charCodeAt(cell.length - 1) < 127
    ? cell.trim()
    : cell.replaceAll(INVISIBLE, '').trim();
}

export const isBlank = (row: readonly Cell[]): boolean => row.every((cell) => trimmed(cell) === '');

/** How far down a header is looked for. */
export const HEADER_WITHIN = 30;

/** The row that has the most known names, and how many it has. */
export function findHeader(rows: Table['rows'], isKnown: (name: string) => boolean): { index: number; known: number } {
  const counts = rows.slice(0, HEADER_WITHIN).map((row) => row.filter((cell) => isKnown(cell.toString())).length);
  const known = Math.max(0, ...counts);
  return { index: counts.indexOf(known), known };
}
