import type { Cell } from './cells/cell';

/** A CSV file or a sheet, before anything is known of its columns. */
export interface Table {
  readonly rows: readonly (readonly Cell[])[];
  readonly lineOf: (row: number) => number;
  /** With commas between cells, a dot in a number is the decimal mark unless the file shows otherwise. */
  readonly hasCommas: boolean;
}

/** How far down a header is looked for. */
export const HEADER_WITHIN = 30;

/** The row that has the most known names, and how many it has. */
export function findHeader(rows: Table['rows'], isKnown: (name: string) => boolean): { index: number; known: number } {
  const counts = rows.slice(0, HEADER_WITHIN).map((row) => row.filter((cell) => isKnown(cell.toString())).length);
  const known = Math.max(0, ...counts);
  return { index: counts.indexOf(known), known };
}
