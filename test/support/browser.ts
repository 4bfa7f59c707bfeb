/** Chromium, for the tests of the pages. A page that asks for anything outside itself, or logs an error, fails its test. */
import { source as axe } from 'axe-core';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { filesOf } from '../../src/book/writing';
import { navstrike } from '../../tools/stack/navstrike';
import { bookOf, merged, scratch, type Part } from './books';

let browser: Browser | undefined;
const faults: string[] = [];

afterEach(async () => {
  for (const context of browser?.contexts() ?? []) await context.close();
  expect(faults.splice(0)).toEqual([]);
});
afterAll(() => browser?.close());

export async function visit(url: string, width = 1280) {
  browser ??= await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
  });
  const page = await browser.newPage({ viewport: { width, height: 740 } });
  page.setDefaultTimeout(15_000);
  page.on('request', (request) => {
    if (!request.url().startsWith(url) && !request.url().startsWith('data:')) faults.push(request.url());
  });
  page.on('pageerror', ({ message }) => faults.push(message));
  page.on('console', (message) => message.text().includes('status of 404') || faults.push(message.text()));
  await page.goto(url);
  const flat = (text: string) => text.replaceAll(/\s+/g, ' ').trim();
  return {
    page,
    text: async (selector = 'main') => flat((await page.locator(selector).allInnerTexts()).join(' ')),
    /** The visible rows of the table with this name. */
    rows: async (name: string) =>
      (await page.getByRole('region', { name, exact: true }).locator('tbody tr:visible').allInnerTexts()).map(flat),
    go: (address: string) => changing(page, () => page.goto(`${url}${url.startsWith('file') ? '#' : '/?'}${address}`)),
    click: (name: string, nth = 0) =>
      changing(page, () => page.getByRole('link', { name, exact: true }).nth(nth).click()),
    back: () => changing(page, () => page.goBack()),
    search: (text: string) =>
      changing(page, async () => {
        await page.getByRole('searchbox', { name: 'Search' }).fill(text);
        await page.keyboard.press('Enter');
      }),
  };
}

/** Until another page has taken the place of this one. */
async function changing(page: Page, act: () => Promise<unknown>) {
  await page.evaluate("document.querySelector('h1').dataset.left = ''");
  await act();
  await page.locator('h1:not([data-left])').waitFor();
}

export async function reportOfBook(book: string, width?: number) {
  const out = scratch();
  await navstrike(['run', book, '--out', out]);
  return visit(pathToFileURL(join(out, 'report.html')).href, width);
}

export const report = (...parts: Part[]) => reportOfBook(bookOf(filesOf(merged(...parts))));

/** What axe finds that is serious or worse. */
export async function seriousFaults(page: Page): Promise<string[]> {
  await page.evaluate(axe);
  const { violations } = await page.evaluate<{ violations: any[] }>("axe.run({ resultTypes: ['violations'] })");
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${page.url()}: ${id}: ${nodes[0].html}`);
}
