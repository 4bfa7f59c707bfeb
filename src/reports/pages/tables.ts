/** Tables, their filter, and their pages. */

import { groupBy } from '../../core/basics/collections';
import type { Address } from '../address';
import { figureColumns, type Grid } from '../figures';
import { NotFound, type Wanted } from '../published';
import type { Links } from './frame';
import { type Content, h, type Html, quiet, render, section } from './html';

/** `n` is a figure, and `why` is prose that may wrap. */
export type Column<T> = readonly [header: string, cell: (row: T, index: number) => Content, style?: 'n' | 'why'];

export interface TableOptions<T> {
  readonly isStrong?: (row: T) => boolean;
  /** The cells of the last rows. */
  readonly totals?: readonly (readonly Content[])[];
  /** Whether the page's filter hides its rows. */
  readonly isFiltered?: boolean;
  /** Rows of one group are shown or hidden together. */
  readonly groupOf?: (row: T) => string;
}

function cellsOf<T>(columns: readonly Column<T>[], tags: readonly string[], row: T, index: number): string {
  let markup = '';
  for (let at = 0; at < columns.length; at++) markup += (tags[at] ?? '') + render(columns[at]?.[1](row, index));
  return markup;
}

/** It scrolls sideways on a narrow screen, and so can take the keyboard's focus. */
export function table<T>(
  label: string,
  columns: readonly Column<T>[],
  rows: readonly T[],
  options: TableOptions<T> = {},
): Html {
  const { isStrong, totals = [], isFiltered, groupOf } = options;
  const styles = columns.map(([, , style]) => (style ? ` class="${style}"` : ''));
  const tags = styles.map((style) => `<td${style}>`);
  const rowOf = (row: T, index: number): string =>
    `<tr${isStrong?.(row) ? ' class="strong"' : ''}>${cellsOf(columns, tags, row, index)}`;
  const groups = groupOf ? [...groupBy(rows, groupOf).values()] : [rows];
  const header = columns.map(([name], at) => `<th scope="col"${styles[at] ?? ''}>${render(name)}`).join('');
  const bodies = groups.map((own) => `<tbody>${own.map(rowOf).join('')}`).join('');
  const last = totals.map((total) => `<tr>${tags.map((tag, at) => tag + render(total[at])).join('')}`).join('');
  const markup = `<thead><tr>${header}${bodies}${last && `<tbody class="total">${last}`}`;
  const filtered = isFiltered && h` data-filter="${groupOf ? 'tbody' : 'tr'}"`;
  return h`<div class="scroll" role="region" aria-label="${label}" tabindex="0"${filtered}><table>${{ markup }}</table></div>`;
}

interface GridOptions extends TableOptions<readonly string[]> {
  /** In place of a cell's own text. */
  readonly cell?: (text: string, column: number) => Content;
  readonly hasTotal?: boolean;
}

export function gridTable(
  label: string,
  grid: Grid,
  { cell = (text) => text, hasTotal, ...options }: GridOptions = {},
): Html {
  const isFigure = figureColumns(grid);
  const columns = grid.header.map((name, at): Column<readonly string[]> => [
    name,
    (row) => cell(row[at] ?? '', at),
    isFigure[at] ? 'n' : undefined,
  ]);
  return hasTotal
    ? table(label, columns, grid.rows.slice(0, -1), { ...options, totals: grid.rows.slice(-1) })
    : table(label, columns, grid.rows, options);
}

/** A section that is one table. With no `whenEmpty`, one with no rows is left out. */
export function listing<T>(
  title: string,
  columns: readonly Column<T>[],
  rows: readonly T[],
  options: TableOptions<T> & { readonly whenEmpty?: string } = {},
): Content {
  if (rows.length > 0) return section(title, table(title, columns, rows, options));
  return options.whenEmpty !== undefined && section(title, quiet(options.whenEmpty));
}

export const filterBox = (hint: string): Html =>
  h`<p class="filter"><label>Filter <input type="search" id="filter" autocomplete="off" placeholder="${hint}"></label> <span id="matches" role="status"></span></p>`;

export const ROWS_A_PAGE = 500;

export const rowsWanted = ({ page = 1, only }: Address, size = ROWS_A_PAGE): Wanted => ({
  from: (page - 1) * size,
  size,
  only,
});

export function pageOfRows<T>(rows: readonly T[], address: Address, size = ROWS_A_PAGE): T[] {
  const { from } = rowsWanted(address, size);
  return rows.slice(from, from + size);
}

/** Says which rows of a long table these are, and leads to the others. */
export function pager(links: Links, address: Address, total: number, size = ROWS_A_PAGE): Content {
  const { page = 1 } = address;
  const pages = Math.ceil(total / size);
  if (page > Math.max(pages, 1)) throw new NotFound(`There is no page ${page}: the table has ${Math.max(pages, 1)}.`);
  if (pages <= 1) return false;
  const steps = [
    ['First', 1],
    ['Previous', page - 1],
    ['Next', page + 1],
    ['Last', pages],
  ] as const;
  const ways = steps.flatMap(([name, to]) => {
    const href = to !== page && to >= 1 && to <= pages ? links({ ...address, page: to }) : undefined;
    return href === undefined ? [] : h` <a href="${href}">${name}</a>`;
  });
  const [first, last, all] = [(page - 1) * size + 1, Math.min(page * size, total), total].map((count) =>
    count.toLocaleString('en'),
  );
  const isCut = page < pages && links({ ...address, page: page + 1 }) === undefined;
  return h`<p class="pager">Rows ${first} to ${last} of ${all}.${isCut && ' The others are in the CSV files beside this report.'}${ways}</p>`;
}
