import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { valueBook } from '../../src/api/books';
import { filesOf } from '../../src/book/writing';
import { addDays } from '../../src/core/basics/days';
import { HUNDRED } from '../../src/core/basics/decimal';
import { srriOf } from '../../src/reports/performance/measures';
import { navstrike, succeeded } from '../../tools/stack/navstrike';
import {
  action,
  bookOf,
  cash,
  decision,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  merged,
  MON,
  order,
  type Part,
  price,
  rate,
  run,
  scratch,
  through,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';

const reportsOf = async (...parts: Part[]) => (await valueBook(bookOf(filesOf(merged(...parts))))).reports;
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
const nonZero = (changes: object) =>
  Object.fromEntries(Object.entries(plain(changes)).filter(([, amount]) => Number(amount) !== 0));

test("fifo takes the oldest lot, and a foreign gain is the price's and the currency's", async () => {
  const dealt = (id: string, kind: string, day: string, quantity: number, at: number) =>
    merged(trade(id, kind, day, { instrumentId: 'X', quantity, price: at }), price('X', day, at));
  const result = await run(
    fund({ costMethod: 'fifo' }),
    instrument('X', { currency: 'USD' }),
    ...[rate(TUE, 'USD', '1.25'), rate(THU, 'USD', 1)],
    ...[dealt('1', 'buy', TUE, 100, 10), dealt('2', 'buy', WED, 100, 12), dealt('3', 'sell', THU, 150, 13)],
    through(THU),
  );
  // USD 1,000 + 600 cost EUR 1,280, and bring 1,950. The other 50 cost 480, and are worth 650.
  expect(result['realised-gains']).toMatchObject([
    { proceeds: '1950.00', cost: '1280.00', gain: '670.00', priceGain: '350.00', currencyGain: '320.00' },
  ]);
  expect(result.line(THU, 'X')).toMatchObject({ cost: '480.00', unrealised: '170.00' });
});

test("the first day's gain is a gain, and a capital return beyond the cost is realised", async () => {
  const reports = await reportsOf(
    fund(),
    holding('X', 100, {}, { cost: 150 }),
    price('X', MON, 10),
    price('X', TUE, 9),
    action('capital-return', 'X', TUE, { amount: 2 }),
    through(TUE),
  );
  const { openingNav, changes } = await reports.statement('F', TUE, TUE);
  // The unrealised gain goes from 850 to 900.
  expect([openingNav.toString(), nonZero(changes)]).toEqual(['101000', { realisedGains: '50', unrealisedGains: '50' }]);
});

test('at amortised cost the growth is interest, a write-down is unrealised, and a sale realises the rest', async () => {
  const bill = { kind: 'bill', measure: 'amortised-cost', maturityDate: THU };
  const reports = await reportsOf(
    fund({ rulebook: 'hr-2015' }),
    holding('B', 13_310, bill, { amount: 10_000 }),
    decision('impair', TUE, { ref: 'B', pct: 10 }),
    trade('S', 'sell', WED, { instrumentId: 'B', quantity: 13_310, price: 90 }),
    through(WED),
  );
  // It grows by a tenth a day: 11,000, and then 12,100. The sale brings 11,979.
  expect(nonZero((await reports.statement('F', TUE, TUE)).changes)).toEqual({
    interest: '1000',
    unrealisedGains: '-1100',
  });
  expect(nonZero((await reports.statement('F', TUE, WED)).changes)).toEqual({
    interest: '2100',
    realisedGains: '-121',
  });
});

test('a late record counts on the day that books it, and its own period says that it was found later', async () => {
  const reports = await reportsOf(
    fund(),
    holding('X', 100),
    price('X', MON, 10),
    action('dividend', 'X', TUE, { amount: 1, taxPct: 10, ...knownOn(THU) }),
    evenings(WED, THU),
  );
  const before = await reports.statement('F', TUE, WED);
  // With no later price, the share stands at 10 less the dividend.
  expect([nonZero(before.changes), nonZero(before.foundLater), before.restatements.length]).toEqual([
    {},
    { dividends: '90', unrealisedGains: '-100' },
    2,
  ]);
  expect(plain(await reports.statement('F', THU, FRI))).toMatchObject({
    grossDividends: '100',
    withholdingTax: '-10',
    notes: [`It ends on ${THU}, since ${FRI} has not been struck.`],
  });
});

test("an investor's statement has a transfer that was received", async () => {
  const reports = await reportsOf(
    fund(),
    order('T', 'transfer', WED, { units: 40, toInvestorId: 'IVO' }),
    through(THU),
  );
  expect(plain((await reports.investorStatement('F', 'IVO', TUE, THU)).classes)).toMatchObject([
    { openingUnits: '0', closingUnits: '40', value: '4000', deals: [{ orderId: 'T' }] },
  ]);
  await expect(reports.investorStatement('F', 'NO ONE', TUE, THU)).rejects.toThrow('no investor "NO ONE"');
});

test('returns go through a split, and through a distribution that came late', async () => {
  const reports = await reportsOf(
    fund(),
    { 'past-prices': [{ fundId: 'F', date: '2024-12-31', price: 80 }] },
    decision('distribute', TUE, { amount: '0.5', ...knownOn(WED) }),
    decision('split', THU, { newUnits: 5, oldUnits: 1 }),
    evenings(TUE, WED, THU),
  );
  expect(plain((await reports.figures('F', THU)).classes)).toEqual([
    { classId: 'A', currency: 'EUR', pricesFrom: '2024-12-31', returns: { ytd: '25', sinceLaunch: '25', years: {} } },
  ]);
});

test('weekly returns of +1% and -1% in turn have a volatility of 7.2250%', () => {
  let price = HUNDRED;
  const series = Array.from({ length: 261 }, (_, week) => ({
    date: addDays(MON, 7 * (week - 260)),
    price: (price = price.times(week % 2 ? '1.01' : '0.99')),
  }));
  // The root of 52 / 259 x 260 x 0.0001.
  expect([plain(srriOf(series, MON)), srriOf(series.slice(1), MON)]).toEqual([
    { volatilityPct: '7.225', srri: 4 },
    undefined,
  ]);
});

test('the workbook has real numbers, and text stays text', async () => {
  const book = bookOf(filesOf(merged(fund({ name: '=1+1' }), cash('C', TUE, 'income', '12.5'), through(TUE))));
  const out = join(scratch(), 'statement.xlsx');
  succeeded(await navstrike(['statement', 'F', TUE, TUE, '--book', book, '--out', out]));
  const sheet = strFromU8(unzipSync(readFileSync(out))['xl/worksheets/sheet1.xml']!);
  expect([sheet.includes('<v>100012.5</v>'), sheet.includes('<f>')]).toEqual([true, false]);
});
