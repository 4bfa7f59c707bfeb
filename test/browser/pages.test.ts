import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser } from 'playwright-core';
import { filesOf, type BookDraft } from '../../src/book/writing';
import { navstrike } from '../../tools/stack/navstrike';
import { bookOf, fund, holding, merged, price, redeem, scratch, through, TUE, WED } from '../support/books';

const MARKUP = `<img src=x onerror="document.title='owned'"></script>&amp;`;
let browser: Browser;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
  });
});

afterAll(() => browser?.close());

async function open(draft: BookDraft, width = 1280) {
  const out = scratch();
  await navstrike(['run', bookOf(filesOf(draft)), '--out', out]);
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const requests: string[] = [];
  const errors: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => errors.push(message.text())).on('pageerror', (error) => errors.push(error.message));
  const url = pathToFileURL(join(out, 'report.html')).href;
  await page.goto(url);
  return { page, url, requests, errors };
}

const held = { funds: [{ id: 'HELD', currency: 'EUR', rulebook: 'hr-2024' }] };
const small = () =>
  merged(
    fund({ name: MARKUP }),
    held,
    holding(MARKUP, 10),
    price(MARKUP, TUE, 5),
    price(MARKUP, WED, 6),
    redeem(MARKUP, WED, 1),
    through(WED),
  );

test('the keyboard alone leads from the funds to a day; markup stays text; nothing else is requested', async () => {
  const { page, url, requests, errors } = await open(small());
  expect(await page.locator('tbody tr').first().innerText()).toMatch(/^HELD[^]*Held on 2025-09-03[^]*no first day/);
  await page.keyboard.press('/');
  await page.keyboard.type('onerror');
  expect(await page.locator('tbody tr:visible').count()).toBe(1);
  for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await page.getByRole('img', { name: /^Price of class A, EUR, from 100.05/ }).waitFor();
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  await page.getByRole('heading', { name: 'The six steps' }).waitFor();

  expect([await page.title(), await page.locator('main img').count()]).toEqual([`${MARKUP}, ${WED} · navstrike`, 0]);
  expect(await page.getByRole('region', { name: 'Holdings and balances' }).innerText()).toContain(MARKUP);
  expect(await page.getByRole('region', { name: 'Why the price moved' }).innerText()).toMatch(/Market\s+\+0\.0100/);
  await page.goBack();
  await page.getByRole('heading', { name: 'Days and flows' }).waitFor();
  expect([requests.filter((request) => !request.startsWith(url) && !request.startsWith('data:')), errors]).toEqual([
    [],
    [],
  ]);
});

test('on a narrow screen only the tables scroll sideways, and in print none does', async () => {
  const { page, url } = await open(small(), 360);
  for (const [address, heading] of [
    ['', 'Funds'],
    ['#fund=F', 'Corrections'],
    [`#fund=F&date=${WED}`, 'Liabilities'],
  ]) {
    await page.goto(url + address);
    await page.getByRole('heading', { name: heading }).waitFor();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  }
  await page.setViewportSize({ width: 1030, height: 700 }); // A4, landscape
  await page.emulateMedia({ media: 'print' });
  expect([
    await page.getByText('For the depositary').isVisible(),
    await page.evaluate('document.documentElement.scrollWidth'),
  ]).toEqual([true, 1030]);
});

test('2,000 funds are all there, and only the page that is open is in the document', async () => {
  const funds = Array.from({ length: 2000 }, (_, n) => ({
    id: `F${n}`,
    from: TUE,
    currency: 'EUR',
    rulebook: 'hr-2024',
  }));
  const { page } = await open(merged({ funds }, through(TUE)));
  expect([await page.locator('tbody tr').count(), await page.locator('table').count()]).toEqual([2000, 1]);
  await page.getByRole('searchbox').fill('F1999');
  await page.getByRole('link', { name: 'F1999' }).click();
  await page.getByRole('heading', { name: 'F1999' }).waitFor();
});
