import { renameSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Published } from '../published';
import { struckDay } from '../struck-day';
import { dayPage } from './day';
import { documentOf, titleOf } from './document';
import { fundPage } from './fund';
import { h, queryOf, type Html, type Links, type Page } from './html';
import { overviewPage } from './overview';

/** So that the file opens at once however large the book: the day pages, shared among the funds, and their rows. */
export const REPORT_LIMITS = { dayPages: 1500, rows: 60_000 } as const;

const pack = (query: string, page: Page): Html =>
  h`<script type="application/gzip" data-page="${query}">${gzipSync(JSON.stringify({ title: titleOf(page), markup: page.body.markup }), { level: 3 }).toString('base64')}</script>\n`;

/** All the pages in one self-contained file. Each is unpacked only when it is opened. */
export async function reportOf(published: Published, note: string): Promise<string> {
  const statuses = await published.statuses();
  const daysEach = Math.max(Math.floor(REPORT_LIMITS.dayPages / statuses.length), 1);
  const days = new Map<string | undefined, Set<string>>();
  for (const { fundId } of statuses) {
    const dates = new Set((await published.read('valuations', fundId)).map(({ date }) => date));
    days.set(fundId, new Set([...dates].slice(-daysEach)));
  }
  const links: Links = (fundId, date) =>
    date === undefined || days.get(fundId)?.has(date) ? `#${queryOf(fundId, date)}` : undefined;

  const packed: Html[] = [];
  for (const status of statuses) {
    const { fundId } = status;
    packed.push(pack(queryOf(fundId), await fundPage(published, status, links, undefined)));
    for (const date of days.get(fundId) ?? [])
      packed.push(pack(queryOf(fundId, date), dayPage(await struckDay(published, status, date), links)));
  }
  return documentOf(overviewPage(statuses, links, undefined), note, packed);
}

export async function writeReport(published: Published, book: string, out: string): Promise<void> {
  const part = join(out, '.report.html.part');
  writeFileSync(part, await reportOf(published, `Valued from the files in ${basename(resolve(book))}/`));
  renameSync(part, join(out, 'report.html'));
}
