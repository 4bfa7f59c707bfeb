/** What needs a person, and whether the pages lead to its end. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf } from '../../src/book/writing';
import {
  bookOf,
  cash,
  fund,
  holding,
  instrument,
  merged,
  MON,
  order,
  price,
  redeem,
  subscribe,
  through,
  trade,
  TUE,
  WED,
  type Part,
} from '../support/books';
import { report, reportOfBook } from '../support/browser';

const shares = merged(fund({ cash: 50_000 }), holding('X', 1000), price('X', TUE, 50));

test('the overview leads with holds, and then with the largest stake', async () => {
  const other = (id: string, quantity: number, ref: string) => ({
    funds: [{ id, currency: 'EUR', rulebook: 'hr-2024' }],
    openings: [
      { kind: 'units', ref: 'ANA' },
      { kind: 'position', ref },
    ].map((row) => ({ ...row, fundId: id, date: MON, quantity })),
  });
  const { rows } = await report(
    shares,
    price('X', WED, '54.5'),
    instrument('Y'),
    other('LARGE', 9000, 'X'),
    other('SMALL', 10, 'X'),
    other('UNPRICED', 1, 'Y'),
    redeem('R', WED, 5000),
    through(WED),
  );
  // 9% of a fund that is all in X; F is half in it.
  expect((await rows('What needs me now')).map((row) => row.replace(/ (EUR |\d{4}-|orders).*/, ''))).toEqual([
    'UNPRICED Held',
    'LARGE Large move',
    'SMALL Large move',
    'F Refused',
  ]);
});

test.each<[string, Part, Record<string, string>, string]>([
  ['price-scale', price('X', WED, 5100), { PRICE: '51' }, 'EUR 101.0000'],
  [
    'missing-price',
    merged(price('X', WED, 50), instrument('Y'), trade('B', 'buy', WED, { instrumentId: 'Y', quantity: 10, price: 7 })),
    { PRICE: '7' },
    'EUR 100.0000',
  ],
  [
    'missing-rate',
    merged(price('X', WED, 50), cash('C', WED, 'income', 125, { currency: 'USD' })),
    { RATE: '1.25' },
    'EUR 100.1000',
  ],
  [
    'short-position',
    merged(price('X', WED, 50), trade('S', 'sell', WED, { instrumentId: 'X', quantity: 2000, price: 50 })),
    { QUANTITY: '200' },
    'EUR 100.0000',
  ],
])('the row on the page of a day held for %s ends the hold', async (code, slip, words, struck) => {
  const book = bookOf(filesOf(merged(shares, slip, through(WED))));
  const held = await reportOfBook(book);
  await held.click('Held');
  expect(await held.rows('Findings')).toContainEqual(expect.stringMatching(`^Hold ${code} `));
  const row = await held.page.locator('pre').first().innerText();
  const file = await held.page.locator('pre + p code').first().innerText();
  writeFileSync(
    join(book, file),
    row.replaceAll(/\b[A-Z]{4,}\b/g, (word) => words[word] ?? word),
  );
  expect((await (await reportOfBook(book)).rows('Funds'))[0]).toMatch(new RegExp(`^F (?!Held).* A ${struck} .*${WED}`));
});

test('a held day has its draft and the row behind it, and the approval then shows who gave it and why', async () => {
  const book = bookOf(filesOf(merged(shares, price('X', WED, 62), through(WED))));
  const held = await reportOfBook(book);
  await held.click('Held');
  expect(await held.text('.tiles')).toContain('Draft price, class A EUR 112.0000 +12.00%');
  expect(await held.rows('The holdings behind it')).toEqual([
    expect.stringMatching(/^X 62.00 50.00 \+12,000.00 .*prices.csv line 3$/),
  ]);
  const rows = await held.page.locator('pre').last().innerText();
  writeFileSync(
    join(book, 'decisions-corrected.csv'),
    rows.replaceAll('NAME,OTHER_NAME,REASON', 'accounting,depositary,A bid for X'),
  );
  const struck = await reportOfBook(book);
  await struck.click(WED);
  expect(await struck.text()).toContain('Decided by accounting, approved by depositary: A bid for X');
});

test('every order has its state and its reason, and one search finds a fund, order, investor or instrument', async () => {
  const { search, click, go, rows, text } = await report(
    fund({ name: 'Adriatic Growth' }),
    holding('X', 10, { name: 'Xylem Works' }),
    price('X', TUE, 0.01),
    subscribe('PAID', TUE, 500),
    subscribe('UNPAID', TUE, 700, { paidAt: undefined }),
    redeem('TOO-MANY', TUE, 5000),
    order('GIFT', 'transfer', TUE, { units: 3, toInvestorId: 'EVA' }),
    through(TUE),
  );
  const found = async (wanted: string) => (await search(wanted), await text('tbody tr:first-child'));
  expect(await found('adriatic')).toMatch(/^F Fund/);
  expect(await found('xylem')).toMatch(/^X Instrument F/);
  expect(await found('paid')).toMatch(/^PAID Order F .*Dealt/);
  expect(await found('UNPAID')).toMatch(/Waiting for payment/i);
  expect(await found('TOO-MANY')).toMatch(/Refused.*5,?000/);
  await search('nobody');
  expect(await text()).toContain('Nothing is found for "nobody".');
  await search('EVA');
  await click('EVA');
  expect(await rows('Holdings')).toEqual(['A 3.0000 EUR 100.0001 EUR 300.00']);
  await go(`fund=F&date=${TUE}`);
  expect(await rows('Settled orders')).toContainEqual(expect.stringMatching(/^GIFT ANA transfer to EVA /));
  expect(await text()).not.toContain('Paid on');
});

test('a long table comes in pages', async () => {
  const orders = Array.from({ length: 1200 }, (_, n) => subscribe(`S${String(n).padStart(4, '0')}`, TUE, 1));
  const { go, click, rows, text } = await report(fund(), ...orders, through(TUE));
  await go(`fund=F&date=${TUE}`);
  expect(await text('.pager')).toContain('Rows 1 to 500 of 1,200.');
  await click('Last', -1);
  const last = await rows('Settled orders');
  expect([last.length, last[0], last.at(-1)]).toEqual([
    201,
    expect.stringMatching(/^S1000 /),
    expect.stringMatching(/^Total in EUR 200.00 /),
  ]);
});
