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
import type { Context } from './frame';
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

/** Funds' own pages, by their addresses, and what finds them. */
export interface FundPages {
  readonly packed: ReadonlyMap<string, Html>;
  readonly index: readonly unknown[];
}

const hrefOf = ({ only, ...address }: Address): string =>
  `#${queryOf(address)}${only === undefined ? '' : `&filter=${encodeURIComponent(only)}`}`;

const queryOfPage = (address: Address): string => queryOf({ ...address, only: undefined });

/** `reached` grows as its pages link to others. */
async function packAll(reached: ReadonlyMap<string, Address>, context: Context): Promise<Map<string, Html>> {
  const packed = new Map<string, Html>();
  for (const [query, address] of reached) {
    const page = await pageAt({ ...address, only: undefined }, context).catch((error: unknown) => {
      if (error instanceof NotFound) return messagePage('Not found', error.message, '#');
      throw error;
    });
    packed.set(query, packPage(`#${query}`, page));
  }
  return packed;
}

/** All that can be reached from each fund's first page. `fundCount` is the book's, if these are only some of its funds. */
export async function fundPagesOf(
  published: Published,
  collection: Collection,
  origin: Origin,
  fundCount?: number,
): Promise<FundPages> {
  const statuses = await published.statuses();
  const share = (limit: number): number => Math.max(Math.floor(limit / (fundCount ?? statuses.length)), 1);
  const funds = new Map<string | undefined, { days: Set<Day>; investors: number }>();
  for (const status of statuses)
    funds.set(status.fundId, {
      days: await daysWithPages(published, collection, status, share(REPORT_LIMITS.dayPages)),
      investors: 0,
    });

  const reached = new Map<string, Address>();
  const links: Links = (address) => {
    const { view, date, investor, page = 1 } = address;
    const fund = funds.get(address.fund);
    if (!fund) return address.fund === undefined ? hrefOf(address) : undefined;
    const query = queryOfPage(address);
    if (!reached.has(query)) {
      const isDay = date !== undefined && view !== 'corrections' && view !== 'reconciliations';
      if ((isDay && !fund.days.has(date)) || page > MOST_PAGES) return undefined;
      if (investor !== undefined && fund.investors++ >= share(REPORT_LIMITS.investorPages)) return undefined;
      reached.set(query, address);
    }
    return hrefOf(address);
  };
  const hits = await searchIndex(published, share(REPORT_LIMITS.searched));
  const index = hits.map(({ id, kind, fundId, names, text, address }) => [
    links(address),
    id,
    kind,
    fundId,
    names,
    text,
  ]);
  return { index, packed: await packAll(reached, { published, links, origin }) };
}

const NOT_IN_IT =
  'This report has no page at this address. Of a large book it has only the latest days; the CSV files beside it have all.';

/** One self-contained file, whose pages are unpacked only when they are opened. Of `published` it needs only what the first page shows. */
export async function writeReport(
  published: Published,
  parts: readonly FundPages[],
  origin: Origin & { readonly book: string },
  out: string,
): Promise<void> {
  const reached = new Map<string, Address>([[queryOf({ view: 'refusals' }), { view: 'refusals' }]]);
  const links: Links = (address) => {
    const query = queryOfPage(address);
    if (address.fund !== undefined) return parts.some(({ packed }) => packed.has(query)) ? hrefOf(address) : undefined;
    if (query !== '') reached.set(query, address);
    return hrefOf(address);
  };
  const context = { published, links, origin };
  const first = await pageAt({}, context);
  const packed = [
    pack(
      'index',
      parts.flatMap(({ index }) => index),
    ),
    packPage('search', searchPage(links)),
    packPage('missing', messagePage('Not found', NOT_IN_IT, '#')),
    ...(await packAll(reached, context)).values(),
    ...parts.flatMap((part) => [...part.packed.values()]),
  ];
  const unfinished = join(out, '.report.html.part');
  writeFileSync(
    unfinished,
    documentOf(first, `Valued from the files in ${basename(resolve(origin.book))}/`, { packed }),
  );
  renameSync(unfinished, join(out, 'report.html'));
}
