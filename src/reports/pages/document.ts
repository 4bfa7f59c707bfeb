import { createHash } from 'node:crypto';
import { h, type Html, type Page } from './html';
import { SCRIPT } from './script';
import { STYLE } from './style';

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Our own style and script, and no request to anywhere else. */
export const POLICY = `default-src 'none'; img-src data:; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; base-uri 'none'; form-action 'self'`;

export const titleOf = ({ title }: Page): string => `${title} · navstrike`;

const SEARCH = h`<form role="search"><input type="search" id="search" name="q" autocomplete="off" aria-label="Search" placeholder="Fund, order, investor, instrument"></form>`;

/** A page that is neither live nor has others `packed` stands alone, and has nothing to search. */
export function documentOf(
  page: Page,
  note: string,
  { packed, isLive }: { readonly packed?: readonly Html[]; readonly isLive?: boolean } = {},
): string {
  return h`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}"><link rel="icon" href="data:,"><title>${titleOf(page)}</title>
<style>${{ markup: STYLE }}</style><header><p><b>navstrike</b> ${note}</p>${(isLive ?? packed !== undefined) && SEARCH}</header>
<main data-running="${page.running ?? page.title}">${page.body}</main>
${packed}<script>${{ markup: SCRIPT }}</script></html>`.markup;
}
