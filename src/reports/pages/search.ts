import type { Hit } from '../search';
import type { Links } from './frame';
import { h, link, type Page, quiet } from './html';
import { type Column, ROWS_A_PAGE, table } from './tables';

const HOW = {
  live: 'A fund is found by a part of its id or name, an instrument by its id or ISIN, and an order or investor by its whole id.',
  report:
    'This report finds its funds, their last holdings, and their latest orders and investors, by a part of an id or name.',
};

/** With no hits it is the page of a report file, which the browser fills. */
export function searchPage(links: Links, found?: { readonly wanted: string; readonly hits: readonly Hit[] }): Page {
  const columns: Column<Hit>[] = [
    ['Found', ({ id, address }) => link(links(address), id)],
    ['Kind', ({ kind }) => kind],
    ['Fund', ({ fundId }) => fundId],
    ['Of', ({ names }) => names],
    ['State', ({ text }) => text, 'why'],
  ];
  const { wanted, hits = [] } = found ?? {};
  const count =
    wanted !== undefined &&
    (hits.length === 0 ? `Nothing is found for "${wanted}".` : `${hits.length} found for "${wanted}".`);
  return {
    title: 'Search',
    body: h`<nav aria-label="Breadcrumb">${link(links({}), 'Funds')}</nav><h1 tabindex="-1">Search</h1>
<p id="found" role="status">${count}</p>${(!found || hits.length > 0) && table('Found', columns, hits.slice(0, ROWS_A_PAGE))}${quiet(HOW[found ? 'live' : 'report'])}`,
  };
}
