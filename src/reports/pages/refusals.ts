import type { Rejection } from '../../core/model/records';
import type { Address } from '../address';
import type { Context } from './frame';
import { type Content, h, link, type Page, quiet } from './html';
import { type Column, filterBox, listing, ROWS_A_PAGE } from './tables';

const COLUMNS: readonly Column<Rejection>[] = [
  ['Record', ({ record, id }) => [record, id].filter(Boolean).join(' ')],
  ['Fund', ({ fundId }) => fundId],
  ['Code', ({ code }) => code],
  ['Where', ({ where }) => where],
  ['Why', ({ message }) => message, 'why'],
];

/** `refusals` are oldest first. */
export const refusalsSection = (refusals: readonly Rejection[] = []): Content => [
  listing('Latest refusals', COLUMNS, refusals.slice(-ROWS_A_PAGE).toReversed(), {
    whenEmpty: 'Nothing has been refused lately.',
    isFiltered: true,
  }),
  refusals.length > 0 && quiet('The output rejections has all that were ever refused.'),
];

export async function refusalsPage({ published, links }: Context, { fund }: Address): Promise<Page> {
  const refusals = (await published.refusals()).filter(({ fundId }) => (fund ?? fundId) === fundId);
  const title = fund === undefined ? 'Refused records' : `Refused records of ${fund}`;
  return {
    title,
    body: h`<nav aria-label="Breadcrumb">${link(links({}), 'Funds')}${fund !== undefined && h` / ${link(links({ fund }), fund)}`}</nav>
<h1 tabindex="-1">${title}</h1>${refusals.length > 0 && filterBox('Id, file or cause')}${refusalsSection(refusals)}`,
  };
}
