/** The keyboard, a phone, paper, and readers who cannot see. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesOf } from '../../src/book/writing';
import { navstrike } from '../../tools/stack/navstrike';
import {
  bookOf,
  fund,
  holding,
  merged,
  opening,
  price,
  redeem,
  scratch,
  subscribe,
  through,
  THU,
  TUE,
  WED,
} from '../support/books';
import { report, reportOfBook, seriousFaults, visit } from '../support/browser';

const MARKUP = `<img src=x onerror="document.title='owned'"></script>&amp;`;
const CLASSES = ['A', 'B', 'C', 'INSTITUTIONAL', 'E', 'F'];

const sixClasses = merged(
  fund({ name: 'Six Classes', cash: 5_999_990_000, units: 10_000_000, classes: CLASSES.map((id) => ({ id })) }),
  ...CLASSES.slice(1).map((classId) => opening('units', { ref: 'ANA', classId, quantity: 10_000_000 })),
  ...CLASSES.map((classId) => opening('class', { classId, amount: 1_000_000_000 })),
  ...Array.from({ length: 100 }, (_, n) =>
    merged(
      holding(`X${n}`, 10, { name: `A company with a long name, number ${n}` }),
      price(`X${n}`, TUE, 10),
      price(`X${n}`, WED, 10),
    ),
  ),
  subscribe('S', WED, 1000, { classId: 'B' }),
  through(WED),
);

test('the keyboard alone leads from the funds to a day, and markup stays text', async () => {
  const { page, rows, search, text } = await report(
    fund({ name: MARKUP }),
    holding(MARKUP, 10),
    price(MARKUP, TUE, 5),
    price(MARKUP, WED, 6),
    redeem(MARKUP, WED, 1),
    through(WED),
  );
  await page.keyboard.press('/');
  await page.keyboard.type('onerror');
  while ((await page.evaluate('document.activeElement.textContent')) !== WED) await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'The six steps' }).waitFor();
  expect([await page.title(), await page.locator('main img').count()]).toEqual([`${MARKUP}, ${WED} · navstrike`, 0]);
  expect((await rows('Holdings and balances')).join()).toContain(MARKUP);
  await search(MARKUP);
  expect([await page.locator('main img').count(), await text()]).toEqual([
    0,
    expect.stringContaining(`3 found for "${MARKUP}"`),
  ]);
});

test("a filter keeps a fund's classes together, Back keeps it and the place, and what is not there is said", async () => {
  const funds = Array.from({ length: 1999 }, (_, n) => ({
    id: `G${n}`,
    from: WED,
    currency: 'EUR',
    rulebook: 'hr-2024',
  }));
  const { page, rows, text, go, click, back } = await report(sixClasses, { funds });
  const filter = page.getByRole('searchbox', { name: 'Filter' });
  expect(await rows('Funds')).toHaveLength(2005);
  await filter.fill('institutional');
  expect(await rows('Funds')).toHaveLength(6);
  await filter.fill('no such fund');
  expect(await text('#matches')).toBe('Nothing matches "no such fund".');
  await filter.fill('G19');
  await page.getByRole('link', { name: 'G1998', exact: true }).scrollIntoViewIfNeeded();
  const place = await page.evaluate('scrollY');
  await click('G1998');
  await back();
  expect(place).toBeGreaterThan(1000);
  expect([await filter.inputValue(), await page.evaluate('scrollY')]).toEqual(['G19', place]);
  await go('fund=NONE');
  expect(await text('h1')).toBe('Not found');
});

test("at 375 pixels the price and state are on screen, and a table's first column stays", async () => {
  const { page, go } = await reportOfBook(bookOf(filesOf(sixClasses)), 375);
  for (const text of ['Struck', 'EUR 100.0000']) {
    const { x, width } = (await page.locator('.funds').getByText(text, { exact: true }).first().boundingBox())!;
    expect(x + width).toBeLessThanOrEqual(375);
  }
  await go(`fund=F&date=${WED}`);
  const table = page.getByRole('region', { name: 'Holdings and balances' });
  await table.evaluate((element: any) => element.scrollTo(400, 0));
  expect([
    await table.evaluate((element: any) => element.scrollLeft),
    (await table.locator('td').first().boundingBox())!.x,
  ]).toEqual([400, 13]);
});

test('a printed day of six classes has nothing covered or cut, its totals, and fund, date and number on each sheet', async () => {
  const { page, go, rows } = await report(sixClasses);
  await go(`fund=F&date=${WED}`);
  await page.setViewportSize({ width: 1031, height: 700 }); // A4 in landscape, less its margins
  await page.emulateMedia({ media: 'print' });
  const boxes = await Promise.all(
    (await page.locator('table').all()).map(async (table) => (await table.boundingBox())!),
  );
  expect(boxes.filter(({ x, width }) => x + width > 1031.5)).toEqual([]);
  const covers = (a: (typeof boxes)[0], b: (typeof boxes)[0]) =>
    a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  expect(boxes.filter((a) => boxes.some((b) => covers(a, b)))).toEqual([]);
  expect((await rows('Holdings and balances')).at(-1)).toBe('Net asset value 6,000,000,000.00');

  const text = execFileSync('pdftotext', ['-layout', '-', '-'], {
    input: await page.pdf({ preferCSSPageSize: true }),
    encoding: 'utf8',
  });
  const sheets = text.split('\f').slice(0, -1);
  expect(sheets.length).toBeGreaterThan(2);
  for (const [index, sheet] of sheets.entries())
    expect(sheet).toMatch(new RegExp(`Six Classes \\(F\\) · ${WED}\\s+Page ${index + 1} of ${sheets.length}`));
  expect(sheets.at(-1)).toContain('For the depositary');
});

test('every kind of page of a kept book fits a phone, and axe finds no serious fault in light or dark', async () => {
  const book = bookOf(
    filesOf(
      merged(
        fund({ cash: 50_000, limits: 'ucits' }),
        holding('X', 1000),
        price('X', TUE, 52),
        subscribe('S', TUE, 10_200),
        redeem('R', TUE, 5000),
      ),
    ),
  );
  const statement = join(scratch(), 'custodian.csv');
  writeFileSync(statement, 'kind,ref,quantity\nposition,X,990\n');
  await navstrike(['strike', book]);
  await navstrike(['reconcile', 'F', TUE, statement, '--book', book]);
  const prices = join(book, 'prices.csv');
  writeFileSync(prices, `${readFileSync(prices, 'utf8').replace(',52', ',50')}X,${WED},50\nX,${THU},5000\n`);
  await navstrike(['strike', book]);

  const { page, go, text } = await visit(pathToFileURL(join(book, '.navstrike/out/report.html')).href, 375);
  const addresses = {
    'q=X': 'found for',
    '': 'Breach',
    'view=refusals': 'insufficient-units',
    'fund=F': 'Days and flows',
    [`fund=F&date=${TUE}`]: 'known to be wrong',
    [`fund=F&date=${THU}`]: `navstrike decide approve F ${THU} --ref price-scale`,
    'fund=F&investor=IVO': '+100.0000',
    'fund=F&view=portfolio': 'Open items',
    'fund=F&view=limits': 'Over time',
    'fund=F&view=orders': 'Days with orders',
    'fund=F&view=corrections': 'navstrike decide compensate F',
    'fund=F&view=returns': 'Return since launch',
    'fund=F&view=statement': 'Closing NAV',
    'fund=F&view=reconciliations': 'X position',
  };
  for (const [address, words] of Object.entries(addresses)) {
    await go(address);
    expect(await text()).toContain(words);
    expect([address, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([address, 375]);
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await seriousFaults(page)).toEqual([]);
    }
  }
});
