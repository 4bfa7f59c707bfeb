import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { partsOf } from '../../src/book/parts';
import { filesOf, type BookDraft } from '../../src/book/writing';
import { navstrike } from '../../tools/stack/navstrike';
import { bookOf, cash, fund, merged, price, scratch, subscribe, THU, TUE } from '../support/books';
import { generateBook } from '../support/generated-book';

/** Over 2 MB, by prices that no fund needs. */
function largeBook(draft: BookDraft) {
  const unheld = Array.from({ length: 17_000 }, (_, n) => ({
    instrumentId: `${'N'.repeat(110)}${n}`,
    date: '2020-01-02',
    price: 1,
  }));
  return bookOf(filesOf(merged(draft, { prices: unheld })));
}

async function ran(book: string, threads: number) {
  const out = scratch();
  const { status, stdout, stderr } = await navstrike([
    'run',
    book,
    '--out',
    out,
    '--json',
    '--threads',
    String(threads),
  ]);
  const told = JSON.parse(stdout || '{}');
  const text = (name: string) => readFileSync(join(out, name), 'utf8');
  return {
    status,
    stderr,
    told: { ...told, out: undefined, rejections: told.rejections?.map(JSON.stringify).sort() },
    files: Object.fromEntries(
      readdirSync(out).map((name) => [
        name,
        name === 'report.html'
          ? text(name)
              .match(/data-page="[^"]*"/g)!
              .sort()
          : name === 'rejections.csv'
            ? text(name).split('\n').sort()
            : text(name),
      ]),
    ),
  };
}

test('a book with late and refused records gives the same on three threads, on one, and undivided', async () => {
  const draft = generateBook({ seed: 3, funds: 5, days: 8, late: 0.1, tools: true, mishaps: true, ownTriggers: 1 });
  const strays = merged(price('S1', TUE, 'x'), cash('C', TUE, 'income', 5, { fundId: 'NONE' }));
  const book = largeBook(merged(draft, strays));
  const one = await ran(book, 1);
  expect([one.told.days > 30, one.told.restatements > 0, one.told.rejections.length > 1]).toEqual([true, true, true]);
  expect(await ran(book, 3)).toEqual(one);
  const small = bookOf(filesOf(merged(draft, strays)));
  expect(partsOf(small, 3)).toEqual([]);
  expect((await ran(small, 3)).files).toEqual(one.files);
});

test("with no trigger every fund is struck through the book's last date, and a fault is told as on one thread", async () => {
  const other = { funds: [{ id: 'G', from: TUE, currency: 'EUR', rulebook: 'hr-2024' }] };
  const book = largeBook(merged(fund(), other, subscribe('S', THU, 100, { fundId: 'G' })));
  expect((await ran(book, 2)).files['valuations.csv']).toMatch(new RegExp(`^F,${THU},1,EUR,100000.00,`, 'm'));
  appendFileSync(join(book, 'orders.csv'), '"not closed');
  expect(await ran(book, 2)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^orders.csv line 3: a quoted cell/),
    files: {},
  });
});
