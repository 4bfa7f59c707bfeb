import { renameSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ALWAYS, type Day, NEVER } from '../../core/basics/days';
import type { FundStatus } from '../../engine/state/sections';
import { type Address, queryOf } from '../address';
import type { Collection } from '../collection';
import { daysOf } from '../history';
import { NotFound, type Published } from '../published';
import { searchIndex } from '../search';
import { documentOf, titleOf } from './document';
import type { Links, Origin } from './frame';
import { h, type Html, messagePage, type Page } from './html';
import { pageAt } from './router';
import { searchPage } from './search';

/** So that the file opens at once however large the book. Each is shared among the funds. */
export const REPORT_LIMITS = { dayPages: 1500, rows: 30_000, investorPages: 500, searched: 50_000 } as const;
/** Of a long table. */
const MOST_PAGES = 4;

const pack = (name: string, value: unknown): Html =>
  h`<script type="application/gzip" data-page="${name}">${{ markup: gzipSync(JSON.stringify(value), { level: 1 }).toString('base64') }}</script>\n`;

const packPage = (name: string, page: Page): Html =>
  pack(name, { title: titleOf(page), running: page.running ?? page.title, markup: page.body.markup });

/** The days that have a page: the fund's last, those that were held, are wrong or end a year, and then the latest. */
async function daysWithPages(
  published: Published,
  collection: Collection,
  { fundId, holds }: FundStatus,
  most: number,
): Promise<Set<Day>> {
  const days = await daysOf(published, fundId, ALWAYS, NEVER);
  const wrong = days.filter(({ classes }) =>
    classes.some(({ isMaterial, firstPrice }) => isMaterial === true || firstPrice),
  );
  const dates = [...days.slice(-most), ...wrong.slice(-most), ...holds].map(({ date }) => date);
  return new Set([...dates, ...collection.pinnedDays(fundId)]);
}

/** All the pages that can be reached from the first, in one self-contained file. Each is unpacked only when it is opened. */
export async function reportOf(
  published: Published,
  collection: Collection,
  origin: Origin,
  note: string,
): Promise<string> {
  const statuses = await published.statuses();
  const share = (limit: number): number => Math.max(Math.floor(limit / statuses.length), 1);
  const days = new Map<string | undefined, Set<Day>>();
  for (const status of statuses)
    days.set(status.fundId, await daysWithPages(published, collection, status, share(REPORT_LIMITS.dayPages)));

  const reached = new Map<string, Address>([['', {}]]);
  let investorPages = 0;
  const links: Links = ({ only, ...address }) => {
    const { fund, view, date, investor, page = 1 } = address;
    const query = queryOf(address);
    if (!reached.has(query)) {
      const isDay = date !== undefined && view !== 'corrections' && view !== 'reconciliations';
      if ((isDay && !days.get(fund)?.has(date)) || page > MOST_PAGES) return undefined;
      if (investor !== undefined && investorPages++ >= REPORT_LIMITS.investorPages) return undefined;
      reached.set(query, address);
    }
    return `#${query}${only === undefined ? '' : `&filter=${encodeURIComponent(only)}`}`;
  };
  const context = { published, links, origin };
  const first = await pageAt({}, context);
  const hits = await searchIndex(published, share(REPORT_LIMITS.searched));
  const packed = [
    pack(
      'index',
      hits.map(({ id, kind, fundId, names, text, address }) => [links(address), id, kind, fundId, names, text]),
    ),
    packPage('search', searchPage(links)),
    packPage(
      'missing',
      messagePage(
        'Not found',
        'This report has no page at this address. Of a large book it has only the latest days; the CSV files beside it have all.',
        '#',
      ),
    ),
  ];
  for (const [query, address] of reached) {
    if (query === '') continue;
    const page = await pageAt(address, context).catch((error: unknown) => {
      if (error instanceof NotFound) return messagePage('Not found', error.message, '#');
      throw error;
    });
    packed.push(packPage(`#${query}`, page));
  }
  return documentOf(first, note, { packed });
}

export async function writeReport(
  published: Published,
  collection: Collection,
  origin: Origin & { readonly book: string },
  out: string,
): Promise<void> {
  const part = join(out, '.report.html.part');
  writeFileSync(
    part,
    await reportOf(published, collection, origin, `Valued from the files in ${basename(resolve(origin.book))}/`),
  );
  renameSync(part, join(out, 'report.html'));
}
