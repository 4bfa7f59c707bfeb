/** Markup that we wrote. Everything else that goes into a page is text, and is escaped. */
export interface Html {
  readonly markup: string;
}

export type Content = Html | string | number | false | undefined | readonly Content[];

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const SPECIAL = /[&<>"']/;

export function render(part: Content): string {
  if (typeof part === 'string')
    return SPECIAL.test(part) ? part.replaceAll(/[&<>"']/g, (character) => ESCAPES[character] ?? '') : part;
  if (typeof part === 'number') return String(part);
  if (!part) return '';
  return 'markup' in part ? part.markup : part.map(render).join('');
}

/** Not named `html`, which formatters take as leave to put white space into it. */
export function h(strings: TemplateStringsArray, ...parts: Content[]): Html {
  let markup = strings[0] ?? '';
  for (let index = 0; index < parts.length; index++) markup += render(parts[index]) + (strings[index + 1] ?? '');
  return { markup };
}

export interface Page {
  readonly title: string;
  /** What stands on each printed sheet. By default the title. */
  readonly running?: string;
  readonly body: Html;
}

export const link = (href: string | undefined, text: Content): Html =>
  href === undefined ? h`${text}` : h`<a href="${href}">${text}</a>`;

export const quiet = (text: Content): Html => h`<p class="quiet">${text}</p>`;

export const section = (title: string, ...content: Content[]): Html =>
  h`<section><h2>${title}</h2>${content}</section>`;

/** What must be read before the figures. */
export const notice = (tone: Tone, ...content: Content[]): Html => h`<p class="notice ${tone}">${content}</p>`;

export type Tone = 'hold' | 'warning' | 'fine';

export const tiles = (items: readonly (readonly [name: string, value: Content, note?: Content])[]): Html =>
  h`<dl class="tiles">${items.map(([name, value, note]) => h`<div><dt>${name}</dt><dd>${value} <small>${note}</small></dd></div>`)}</dl>`;

export const direction = (text: string): Html =>
  h`<span class="${text.startsWith('-') ? 'down' : text.startsWith('+') ? 'up' : 'quiet'}">${text}</span>`;

export const badge = (tone: Tone, text: string): Html => h`<span class="badge ${tone}">${text}</span>`;

export const messagePage = (title: string, why: string, home: string): Page => ({
  title,
  body: h`<nav aria-label="Breadcrumb">${link(home, 'Funds')}</nav><h1 tabindex="-1">${title}</h1><p>${why}</p>`,
});
