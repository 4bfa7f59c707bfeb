import { figureColumns, type Grid } from '../figures';

/** Markup that we wrote. Everything else that goes into a page is text, and is escaped. */
export interface Html {
  readonly markup: string;
}

type Part = Html | string | number | false | undefined | readonly Part[];

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const SPECIAL = /[&<>"']/;

function render(part: Part): string {
  if (typeof part === 'string')
    return SPECIAL.test(part) ? part.replaceAll(/[&<>"']/g, (character) => ESCAPES[character] ?? '') : part;
  if (typeof part === 'number') return String(part);
  if (!part) return '';
  return 'markup' in part ? part.markup : part.map(render).join('');
}

/** Not named `html`, which formatters take as leave to put white space into it. */
export const h = (strings: TemplateStringsArray, ...parts: Part[]): Html => ({
  markup: strings.reduce((markup, text, index) => markup + render(parts[index - 1]) + text),
});

export interface Page {
  readonly title: string;
  /** What stands on each printed sheet. By default the title. */
  readonly running?: string;
  readonly body: Html;
}

/** Where a fund's page or one of its days is, if there is such a page. With no fund: the overview. */
export type Links = (fundId?: string, date?: string) => string | undefined;

export const queryOf = (fund?: string, date?: string): string =>
  new URLSearchParams({ ...(fund !== undefined && { fund }), ...(date !== undefined && { date }) }).toString();

export const link = (href: string | undefined, text: Part): Html =>
  href === undefined ? h`${text}` : h`<a href="${href}">${text}</a>`;

export interface TableOptions {
  /** In place of a cell's own text. */
  readonly cell?: (text: string, column: number, row: number) => Part;
  readonly isStrong?: (row: readonly string[], index: number) => boolean;
}

/** It scrolls sideways on a narrow screen, and so can take the keyboard's focus. */
export function table(label: string, grid: Grid, { cell = (text) => text, isStrong }: TableOptions = {}): Html {
  const classes = figureColumns(grid).map((isFigure) => (isFigure ? h` class="n"` : false));
  const rows = grid.rows.map((row, index) => {
    const cells = row.map((text, column) => `<td${render(classes[column])}>${render(cell(text, column, index))}`);
    return { markup: `<tr${isStrong?.(row, index) ? ' class="strong"' : ''}>${cells.join('')}` };
  });
  const header = grid.header.map((name, column) => h`<th scope="col"${classes[column]}>${name}`);
  return h`<div class="scroll" role="region" aria-label="${label}" tabindex="0"><table><thead><tr>${header}<tbody>${rows}</table></div>`;
}

export const section = (title: string, grid: Grid, whenEmpty: string, options?: TableOptions): Html =>
  h`<section><h2>${title}</h2>${grid.rows.length > 0 ? table(title, grid, options) : h`<p class="quiet">${whenEmpty}</p>`}</section>`;

export const tiles = (items: readonly (readonly [name: string, value: Part, note?: Part])[]): Html =>
  h`<dl class="tiles">${items.map(([name, value, note]) => h`<div><dt>${name}</dt><dd>${value} <small>${note}</small></dd></div>`)}</dl>`;

export const direction = (text: string): Html =>
  h`<span class="${text.startsWith('-') ? 'down' : text.startsWith('+') ? 'up' : 'quiet'}">${text}</span>`;

export const badge = (kind: 'hold' | 'warning' | 'fine', text: string): Html =>
  h`<span class="badge ${kind}">${text}</span>`;
