import { createHash } from 'node:crypto';
import { h, type Html, type Page } from './html';
import { STYLE } from './style';

/** The overview's filter; and in a report file, showing the page that the address names, each being packed in the file. */
const SCRIPT = `
const main = document.querySelector('main');
addEventListener('input', ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const row of main.querySelectorAll('tbody tr')) row.hidden = !row.textContent.toLowerCase().includes(wanted);
});
addEventListener('keydown', (event) => {
  const filter = document.getElementById('filter');
  if (event.key !== '/' || !filter || event.target === filter) return;
  event.preventDefault();
  filter.focus();
});
const packed = new Map([...document.querySelectorAll('script[data-page]')].map((page) => [page.dataset.page, page]));
const first = { title: document.title, markup: packed.size ? main.innerHTML : '' };
async function show() {
  const address = location.hash;
  const page = packed.get(address.slice(1));
  const bytes = page && Uint8Array.from(atob(page.textContent), (character) => character.charCodeAt(0));
  const unpacked = bytes && new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const { title, markup } = unpacked ? await new Response(unpacked).json() : first;
  if (address !== location.hash) return;
  document.title = title;
  main.innerHTML = markup;
  scrollTo(0, 0);
  main.querySelector('h1').focus();
}
if (packed.size) addEventListener('hashchange', show);
if (packed.size && location.hash.length > 1) show();
`;

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Our own style and script, and no request to anywhere. */
export const POLICY = `default-src 'none'; img-src data:; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; base-uri 'none'; form-action 'none'`;

export const titleOf = ({ title }: Page): string => `${title} · navstrike`;

export function documentOf(page: Page, note: string, packed: readonly Html[] = []): string {
  return h`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}"><link rel="icon" href="data:,"><title>${titleOf(page)}</title>
<style>${{ markup: STYLE }}</style><header><b>navstrike</b> ${note}</header><main>${page.body}</main>
${packed}<script>${{ markup: SCRIPT }}</script></html>`.markup;
}
