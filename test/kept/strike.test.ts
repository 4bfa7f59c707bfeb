/** A book that is kept. Fund F has EUR 50,000 and 1,000 shares of X, for 1,000 units. */
import { cpSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openBook } from '../../src/api/books';
import { filesOf } from '../../src/book/writing';
import { withStore } from '../../src/kept/store';
import { CLI, execute, navstrike, succeeded } from '../../tools/stack/navstrike';
import { bookOf, FRI, fund, holding, merged, MON, printed, scratch, THU, TUE, WED } from '../support/books';

const PRICES = 'instrumentId,date,price';
const TRADES = 'id,fundId,kind,tradeDate,instrumentId,quantity,price';
const ORDERS = 'id,fundId,investorId,kind,receivedAt,units';

function kept(terms = {}) {
  const folder = bookOf(filesOf(merged(fund({ cash: 50_000, ...terms }), holding('X', 1000))));
  const book = openBook(folder);
  const write = (name: string, ...lines: string[]) => writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return {
    ...book,
    folder,
    write,
    prices: (date: string, value: number | string) => write(`prices-${date}.csv`, PRICES, `X,${date},${value}`),
    edit: (name: string, from: string, to: string) =>
      write(name, readFileSync(join(folder, name), 'utf8').replace(from, to)),
    remove: (name: string) => rmSync(join(folder, name)),
    async call(options = {}) {
      const result = await book.strike(options);
      return {
        ...result,
        ...printed(result.events),
        held: result.funds.flatMap(({ holds }) => holds.map(({ code }) => code)),
      };
    },
  };
}

/** With a purchase of 100 at 40, so Tuesday's NAV is 46,000 + 1,100 x 50. ANA has redeemed 10 units. */
async function afterTuesday() {
  const book = kept();
  book.prices(TUE, 50);
  book.write('trades.csv', TRADES, `B,F,buy,${TUE},X,100,40`);
  book.write('orders.csv', ORDERS, `R,F,ANA,redeem,${TUE}T09:00,10`);
  expect((await book.call()).prices).toEqual(['101.0000']);
  book.prices(WED, 50);
  return book;
}

test('a call with nothing new publishes nothing, and the outputs have all that was ever published', async () => {
  const book = await afterTuesday();
  expect(await book.call()).toMatchObject({ navs: ['99990.00'], added: { prices: 1 }, changes: [] });
  const out = scratch();
  expect(await book.call({ out })).toMatchObject({ navs: [], added: {} });
  expect(readFileSync(join(out, 'valuations.csv'), 'utf8').match(/^F,[^,]+/gm)).toEqual([`F,${TUE}`, `F,${WED}`]);
});

test('a changed cell is a late version: the published price stays, and is restated', async () => {
  const book = await afterTuesday();
  book.edit('trades.csv', ',40', ',45');
  expect(await book.call()).toMatchObject({
    changes: [{ what: 'changed', id: 'B', fields: [{ field: 'price', from: '40', to: '45' }] }],
    restatements: [{ date: TUE, publishedPrice: '101.0000', correctPrice: '100.5000' }],
    navs: ['99490.00'],
  });
  expect((await book.day('F', TUE)).valuation.nav.toString()).toBe('101000');
  expect(await book.verify()).toMatchObject({ days: 2, differences: [] });
});

test('a row that a day has used is cancelled only when that is asked for, and a whole file may go', async () => {
  const book = await afterTuesday();
  book.write('trades.csv', TRADES);
  await expect(book.call()).rejects.toThrow(/^trades.csv line 2: the row of trades B is gone/);
  expect((await book.status())[0]!.lastStruck).toBe(TUE);
  for (const name of ['orders.csv', 'openings.csv', 'funds.yaml', 'instruments.csv', `prices-${TUE}.csv`])
    book.remove(name);
  expect(await book.call({ cancelMissing: true })).toMatchObject({
    changes: [{ what: 'cancelled', id: 'B' }],
    navs: ['98990.00'],
  });
});

test('a row that no day has used is cancelled by going, one that has moved is not, and a price never is', async () => {
  const book = await afterTuesday();
  book.write('trades-later.csv', TRADES, `C,F,buy,${THU},X,100,1`);
  await book.call();
  book.write('trades.csv', TRADES);
  book.write('trades-later.csv', TRADES, `B,F,buy,${TUE},X,100,40`);
  book.write(`prices-${WED}.csv`, PRICES, `X,${THU},50`);
  expect(await book.call()).toMatchObject({
    navs: ['99990.00'],
    restatements: [],
    changes: [{ what: 'stays' }, { what: 'cancelled', id: 'C' }],
  });
});

test('a kept row that is made unreadable holds the fund, and changes nothing once it is put back', async () => {
  const book = await afterTuesday();
  book.edit('trades.csv', '100', 'many');
  expect(await book.call()).toMatchObject({ refused: ['B invalid'], held: ['refused-input'] });
  expect(await book.call()).toMatchObject({ refused: [], refusedRows: [{ id: 'B' }], held: ['refused-input'] });
  book.edit('trades.csv', 'many', '100');
  expect(await book.call()).toMatchObject({ navs: ['99990.00'], codes: [], changes: [], refusedRows: [] });
});

test('a refused price holds nothing once its row is taken out', async () => {
  const book = await afterTuesday();
  book.write('prices-other.csv', `${PRICES},kind`, `X,${WED},n/a,bid`);
  expect((await book.call()).held).toEqual(['refused-input']);
  book.write('prices-other.csv', PRICES);
  expect((await book.call()).navs).toEqual(['99990.00']);
});

test.each([
  ['second', `prices-x.csv`, '99990.00'],
  ['first', `prices-${WED}.csv`, '101090.00'],
])('two new rows for one record are a conflict, until the %s is taken out', async (_, name, nav) => {
  const book = await afterTuesday();
  book.write('prices-x.csv', PRICES, `X,${WED},51`);
  expect(await book.call()).toMatchObject({ refused: ['X conflict'], held: ['refused-input'] });
  expect(await book.call()).toMatchObject({ refusedRows: [{ code: 'conflict' }], held: ['refused-input'] });
  book.write(name, PRICES);
  expect(await book.call()).toMatchObject({ navs: [nav], refusedRows: [] });
});

test('a later file corrects an earlier one, which does not undo that by coming back from the archive', async () => {
  const book = await afterTuesday();
  book.write('prices-corrected.csv', PRICES, `X,${TUE},49.9`);
  expect((await book.call()).restatements).toMatchObject([{ correctPrice: '100.8900' }]);
  expect((await book.call()).changes).toEqual([]);
  book.remove(`prices-${TUE}.csv`);
  await book.call();
  book.prices(TUE, 50);
  book.prices(THU, 50);
  expect(await book.call()).toMatchObject({ changes: [{ what: 'replaced-before' }], restatements: [] });
});

test('an order that has dealt cannot be changed, and putting its row back ends that', async () => {
  const book = await afterTuesday();
  book.edit('orders.csv', ',10', ',20');
  expect(await book.call()).toMatchObject({ refused: ['R already-dealt'], settled: [], navs: ['99990.00'] });
  expect((await book.call()).refusedRows).toMatchObject([{ code: 'already-dealt' }]);
  book.edit('orders.csv', '00,20', '00,10');
  expect(await book.call()).toMatchObject({ refused: [], refusedRows: [] });
});

test('a changed opening balance replaces the old one, but the opening units are fixed', async () => {
  const book = await afterTuesday();
  book.edit('openings.csv', 'ANA,1000', 'ANA,2000');
  expect((await book.call()).held).toEqual(['refused-input']);
  book.edit('openings.csv', 'ANA,2000', 'ANA,1000');
  book.edit('openings.csv', '50000', '50100');
  expect(await book.call()).toMatchObject({
    navs: ['100090.00'],
    changes: [{ fields: [{ field: 'amount', to: '50100' }] }],
  });
});

test('terms that are given another from date leave none at the old one', async () => {
  const book = await afterTuesday();
  const terms = readFileSync(join(book.folder, 'funds.yaml'), 'utf8');
  book.write('funds.yaml', terms, `- {id: F, from: ${THU}, classes: [{id: A, managementFeePct: 36.5}]}`);
  await book.call();
  book.edit('funds.yaml', THU, FRI);
  book.prices(THU, 50);
  book.prices(FRI, 50);
  // Friday's fee is 0.1% of the assets, which are 99,990 once the redemption is paid.
  expect((await book.call()).navs).toEqual(['99990.00', '99890.01']);
});

test('until its first day is struck, anything in a fund can change', async () => {
  const book = kept({ currency: 'USD' });
  book.prices(TUE, 50);
  expect((await book.call()).held).toEqual(['missing-rate']);
  book.edit('funds.yaml', 'USD', 'EUR');
  book.edit('funds.yaml', 'id: F', 'id: G');
  book.write('openings.csv', readFileSync(join(book.folder, 'openings.csv'), 'utf8').replaceAll(/^F,/gm, 'G,'));
  expect(await book.call()).toMatchObject({ funds: [{ fundId: 'G' }], navs: ['100000.00'] });
  expect((await book.verify()).differences).toEqual([]);
});

test('a row under a misspelt fund holds the fund until it is put right, and is then booked once', async () => {
  const book = await afterTuesday();
  book.write('trades-2.csv', TRADES, `C,f,buy,${WED},X,10,49`);
  expect(await book.call()).toMatchObject({ refused: ['C unknown-fund'], held: ['near-miss'] });
  book.edit('trades-2.csv', 'C,f', 'C,F');
  expect(await book.call()).toMatchObject({ navs: ['100000.00'], refused: [] });
});

test('with no date it stops before a day with a late price, and a date strikes that day', async () => {
  const book = kept();
  for (const date of [MON, TUE, WED]) book.prices(date, 50);
  book.write('prices-other.csv', PRICES, `Y,${THU},1`);
  expect(await book.call()).toMatchObject({
    navs: ['100000.00', '100000.00'],
    codes: [],
    funds: [{ stoppedBefore: { date: THU, latePrices: ['X'] } }],
  });
  expect((await book.call({ date: THU })).codes).toEqual(['late-price']);
});

test('a held day shows its draft, is approved at that NAV, and no later day is struck than is asked for', async () => {
  const book = await afterTuesday();
  book.prices(WED, 70);
  book.prices(THU, 70);
  const draft = await book.call({ draft: true });
  expect([draft.held, draft.funds[0]!.heldPrices![0]!.price.toString()]).toEqual([['price-move'], '123.2222']);
  expect((await book.status())[0]!.holds).toEqual([]);
  await book.call();
  const approval = {
    kind: 'approve',
    fundId: 'F',
    date: WED,
    ref: 'price-move',
    by: 'a',
    approvedBy: 'b',
    reason: 'Checked',
  } as const;
  expect(String((await book.decide(approval)).amount)).toBe('121990');
  expect((await book.call({ date: WED })).navs).toEqual(['121990.00']);
});

test('a draft of a new book leaves nothing in it, and a day that has not begun is refused', async () => {
  const book = kept();
  book.prices(TUE, 50);
  expect((await book.call({ draft: true })).navs).toEqual(['100000.00']);
  expect(existsSync(join(book.folder, '.navstrike'))).toBe(false);
  await expect(book.call({ date: '2199-01-01' })).rejects.toThrow('has not begun');
});

describe('the command', () => {
  const valuations = (folder: string) =>
    readFileSync(join(folder, '.navstrike/out/valuations.csv'), 'utf8').match(/^F,/gm)!.length;

  test('calls at once do not mix, and a copy of the folder is a backup', async () => {
    const { folder } = await afterTuesday();
    const calls = await Promise.all([1, 2, 3].map(() => navstrike(['strike', folder, '--json'])));
    expect(calls.map((call) => JSON.parse(succeeded(call).stdout).days).sort()).toEqual([0, 0, 1]);
    const copy = join(scratch(), 'copy');
    cpSync(folder, copy, { recursive: true });
    expect([valuations(copy), succeeded(await navstrike(['verify', '--book', copy])).stdout]).toEqual([
      2,
      expect.stringContaining('0 differences'),
    ]);
  });

  test('a disk that fills up keeps nothing of the call', async () => {
    const book = await afterTuesday();
    book.write('prices-more.csv', PRICES, ...Array.from({ length: 3000 }, (_, n) => `Y${n},${WED},1`));
    const blocks = Math.ceil(statSync(join(book.folder, '.navstrike/store/data.mdb')).size / 1024) + 64;
    const limited = await execute('bash', [
      '-c',
      `ulimit -f ${blocks}; exec "$@"`,
      '-',
      process.execPath,
      CLI,
      'strike',
      book.folder,
    ]);
    expect(limited).toMatchObject({ status: 1, stderr: expect.stringContaining('Nothing of this call was kept') });
    expect(await book.call()).toMatchObject({ added: { prices: 3001 }, navs: ['99990.00'] });
  });

  test('a store that is cut short, or of a later format, is refused', async () => {
    const { folder } = await afterTuesday();
    const file = join(folder, '.navstrike/store/data.mdb');
    const whole = readFileSync(file);
    for (const size of [0, 9000]) {
      writeFileSync(file, whole.subarray(0, size));
      expect(await navstrike(['strike', folder])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('is damaged'),
      });
    }
    writeFileSync(file, whole);
    await withStore(folder, 'write', async (store) => store.set(['format'], { book: 99, state: 1 }));
    expect(await navstrike(['status', '--book', folder])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Upgrade navstrike'),
    });
  });

  test('names each warning and restatement, and then the open plan until it is decided', async () => {
    const book = await afterTuesday();
    // Tuesday's NAV should have been 46,000 + 1,100 x 55, and 5.50 is 5.4455% of 101.
    book.edit(`prices-${TUE}.csv`, ',50', ',55');
    const { stdout } = await navstrike(['strike', book.folder]);
    const plan = `F had materially wrong prices from ${TUE}. Its compensation plan of ${WED} is due on`;
    expect(stdout).toContain(`Warning (late-fact) F on ${WED}: Late prices X`);
    expect(stdout).toContain(
      `Restated F A on ${TUE}: 101.0000 should have been 106.5000, an error of 5.4455%, which is material.`,
    );
    expect(stdout).toContain(plan);
    expect((await navstrike(['status', '--book', book.folder])).stdout).toContain(plan);
  });

  test('says what it read and what changed, and exits with 2 while a row stays refused', async () => {
    const book = await afterTuesday();
    book.edit('trades.csv', ',40', ',40.1');
    book.write('orders-2.csv', ORDERS, `S,F,#N/A,redeem,${WED}T09:00,1`);
    const { status, stdout } = await navstrike(['strike', book.folder]);
    expect([status, stdout]).toEqual([
      2,
      expect.stringMatching(
        /Read as trades: trades.csv \(1 row\)[^]*Changed trades B of F \(trades.csv line 2\): price from 40 to 40.1/,
      ),
    ]);
    expect((await navstrike(['strike', book.folder])).status).toBe(2);
  });
});
