import { HUNDRED, type Decimal } from '../core/basics/decimal';
import { placesOf } from '../core/basics/money';
import { atScale } from '../records/printing';

/** For people: with thousands separated, and at least so many places. */
export function figure(value: Decimal | undefined, places = 0): string {
  let text = value ? atScale(value, places) : '';
  const first = text.startsWith('-') ? 1 : 0;
  const point = text.indexOf('.');
  for (let at = (point < 0 ? text.length : point) - 3; at > first; at -= 3)
    text = `${text.slice(0, at)},${text.slice(at)}`;
  return text;
}

export const amount = (value: Decimal | undefined, currency: string): string => figure(value, placesOf(currency));

export const signed = (text: string): string => (text.startsWith('-') || !/[1-9]/.test(text) ? text : `+${text}`);

/** A share of one as a signed percentage. */
export const signedPct = (share: Decimal | undefined): string =>
  share ? `${signed(figure(share.times(HUNDRED).toDP(2), 2))}%` : '';

/** A table before it is laid out, in a terminal or on a page. */
export interface Grid {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const FIGURE = /^[-+]?[\d,]*\.?\d+%?$|^$/;

export const figureColumns = ({ header, rows }: Grid): boolean[] =>
  header.map((_, column) => column > 0 && rows.every((row) => FIGURE.test(row[column] ?? '')));

/** Users' text must not steer a terminal. */
// eslint-disable-next-line no-control-regex
export const printable = (text: string): string => text.replaceAll(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, '\ufffd');

export function asText(grid: Grid, indent = '  '): string {
  const isFigure = figureColumns(grid);
  const rows = [grid.header, ...grid.rows].map((row) => row.map(printable));
  const widths = grid.header.map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    isFigure[column] ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows
    .map((row) => (indent + row.map(pad).join('  ')).trimEnd())
    .filter((line) => line !== '')
    .join('\n');
}
