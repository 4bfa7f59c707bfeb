import { filesOf } from '../../src/book/writing';
import { daysAfter, isWeekend } from '../../src/core/basics/days';
import {
  bookOf,
  cash,
  decision,
  evenings,
  FRI,
  fund,
  holding,
  knownOn,
  merged,
  MON,
  NEXT_MON,
  opening,
  price,
  printed,
  rate,
  redeem,
  run,
  runFolder,
  through,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';

const sale = (more = {}) =>
  merged(
    holding('X', 200),
    price('X', TUE, 50),
    trade('S', 'sell', TUE, { instrumentId: 'X', quantity: 200, price: 50, settleDate: WED, ...more }),
  );
const confirm = (date: string, ref: string, amount: number | string, more = {}) =>
  cash('C', date, 'confirm', amount, { ref, ...more });
const cashOn = (result: Awaited<ReturnType<typeof run>>, date: string) => result.line(date, 'EUR').value;

test('a sale stays a receivable until its confirmation, whose difference belongs to its own day', async () => {
  const result = await run(fund(), sale(), confirm(FRI, 'S', 9960), through(FRI));
  expect([result.line(THU, 'S').value, cashOn(result, THU), cashOn(result, FRI)]).toEqual([
    '10000.00',
    '100000.00',
    '109960.00',
  ]);
  expect(result.navs).toEqual(['110000.00', '110000.00', '110000.00', '109960.00']);
});

test('a confirmation that comes after the due date was struck undoes the settlement, and its cancellation brings that back', async () => {
  const pending = confirm('2025-09-30', 'S', 10_000, knownOn(THU));
  const cancelled = confirm('2025-09-30', 'S', 10_000, { version: 2, cancelled: true, ...knownOn(FRI) });
  const result = await run(fund(), sale(), pending, cancelled, evenings(WED, THU, FRI));
  expect([WED, THU, FRI].map((day) => cashOn(result, day))).toEqual(['110000.00', '100000.00', '110000.00']);
  expect(result.findings.map(({ date, code }) => `${date} ${code}`)).toEqual([`${THU} late-fact`, `${FRI} late-fact`]);
});

test('a redemption can be confirmed early, or late and after the fact', async () => {
  const terms = [fund({ redemptionPayDays: 2 }), redeem('R', TUE, 100)];
  const early = await run(...terms, confirm(WED, 'R', 10_002), through(FRI));
  expect([WED, THU, FRI].map((day) => [cashOn(early, day), early.line(day, 'R')])).toEqual(
    Array(3).fill(['89998.00', undefined]),
  );

  const late = await run(
    ...terms,
    confirm('2025-09-09', 'R', 10_000, knownOn(NEXT_MON)),
    evenings(FRI, NEXT_MON, '2025-09-09'),
  );
  expect([FRI, NEXT_MON, '2025-09-09'].map((day) => cashOn(late, day))).toEqual(['90000.00', '100000.00', '90000.00']);
  expect(late.line(NEXT_MON, 'R')).toMatchObject({ kind: 'unit-payable', value: '-10000.00', dueDate: THU });
});

test('what settled actually is still right when a record comes for days that are no longer kept', async () => {
  const days = daysAfter(MON, '2025-09-30').filter((day) => !isWeekend(day));
  const book = merged(
    fund({ settlement: 'actual' }),
    redeem('R', TUE, 100),
    redeem('OPEN', TUE, 10),
    confirm('2025-09-10', 'R', 9990),
    cash('LATE', WED, 'income', 5, knownOn('2025-09-30')),
    evenings(...days),
  );
  const result = printed((await runFolder(bookOf(filesOf(book)), 7)).events);
  expect([cashOn(result, '2025-09-30'), result.line('2025-09-30', 'OPEN').value, result.holds]).toEqual([
    '90015.00',
    '-1000.00',
    [],
  ]);
});

test('a receivable is overdue from the fourth working day, with a tenth at stake', async () => {
  const result = await run(fund({ settlement: 'actual' }), sale(), through('2025-09-09'));
  expect(result.findings).toMatchObject([{ date: '2025-09-09', code: 'overdue', ref: 'S', atStake: '1000.00' }]);
});

describe('debt that was written down by 40% and not repaid', () => {
  const terms = { kind: 'bill', measure: 'amortised-cost', maturityDate: WED };
  const unpaid = merged(
    fund(),
    holding('B', 10_000, terms, { amount: 10_000, since: '2022-12-01' }),
    decision('impair', TUE, { ref: 'B', pct: 40 }),
  );

  test.each([`B@${WED}`, 'B'])('is ended by a confirmation of %s, and what came instead is income', async (ref) => {
    const result = await run(unpaid, confirm(FRI, ref, 7000, knownOn(FRI)), evenings(TUE, WED, THU, FRI));
    expect([result.navs, result.line(FRI, 'B'), cashOn(result, FRI), result.codes]).toEqual([
      ['106000.00', '106000.00', '106000.00', '107000.00'],
      undefined,
      '107000.00',
      [],
    ]);
  });

  test('may be confirmed on its due date, and after the fact', async () => {
    const result = await run(unpaid, confirm(WED, `B@${WED}`, 6500, knownOn(THU)), evenings(TUE, WED, THU));
    expect([result.navs, result.restatements]).toMatchObject([
      ['106000.00', '106000.00', '106500.00'],
      [{ date: WED, correctPrice: '106.5000' }],
    ]);
  });
});

describe('a deposit at call from before the opening', () => {
  const deposit = trade('D', 'deposit', '2025-08-01', { amount: 50_000, ratePct: 0 });
  const repaid = (more = {}) => confirm('2025-08-20', 'D', 50_000, more);

  test('carries over, unless it was confirmed by then and so is in the opening cash', async () => {
    const navsOf = async (...more: object[]) => (await run(fund(), deposit, ...more, through(TUE))).navs;
    expect([await navsOf(), await navsOf(repaid())]).toEqual([['150000.00'], ['100000.00']]);
  });

  test('is taken out again by a confirmation that comes late', async () => {
    const result = await run(fund({ maxPriceMovePct: 50 }), deposit, repaid(knownOn(WED)), evenings(TUE, WED));
    expect([result.navs, result.restatements]).toMatchObject([
      ['150000.00', '100000.00'],
      [{ date: TUE, correctPrice: '100.0000' }],
    ]);
  });
});

test('opening cash in two accounts is no repeated row', async () => {
  const result = await run(fund(), opening('cash', { amount: 500, account: 'BROKER' }), through(TUE));
  expect([result.navs, result.codes]).toEqual([['100500.00'], []]);
});

test('a confirmation of nothing, and margin on no future, hold the day', async () => {
  for (const wrong of [confirm(WED, 'S2', 1), cash('C', WED, 'margin', 1, { ref: 'X' })])
    expect((await run(fund(), sale(), wrong, through(WED))).holds).toEqual([`${WED} unbookable`]);
});

test('a mistyped confirmation is at stake for its difference, and holds a fund that measures doubt', async () => {
  const result = await run(fund({ maxDoubtPct: '0.25' }), sale(), confirm(WED, 'S', 1000), through(WED));
  expect(result.findings).toMatchObject([{ code: 'confirm-differs', ref: 'C', atStake: '9000.00' }, { code: 'doubt' }]);
});

test("an FX contract's other leg settles with the leg bought", async () => {
  const spot = trade('W', 'fx-spot', TUE, { settleDate: WED, amount: 1250, currency: 'USD', counterAmount: 1000 });
  const result = await run(fund(), spot, rate(TUE, 'USD', '1.25'), confirm(THU, 'W', 1245), through(THU));
  const open = result['valuation-lines'].filter(({ date, ref }) => date === WED && ref === 'W');
  expect(open.map(({ localValue }) => localValue)).toEqual(['-1000.00', '1250.00']);
  expect([cashOn(result, THU), result.line(THU, 'USD').localValue, result.navs.at(-1)]).toEqual([
    '99000.00',
    '1245.00',
    '99996.00',
  ]);
});

test('each bank account is a line, and one that the terms do not list is warned of', async () => {
  const result = await run(
    fund({ accounts: [{ id: 'BROKER' }] }),
    cash('T', TUE, 'transfer', 700, { toAccount: 'BROKER' }),
    cash('E', TUE, 'expense', 5, { account: 'BORKER' }),
    through(TUE),
  );
  expect(result['valuation-lines'].map(({ account, value }) => [account, value])).toEqual([
    [undefined, '99300.00'],
    ['BORKER', '-5.00'],
    ['BROKER', '700.00'],
  ]);
  expect(result.findings.map(({ code, ref }) => `${code} ${ref}`)).toEqual([
    'unknown-account E',
    'overdraft EUR in BORKER',
  ]);
});

test("closing a part of a future takes its share of the margin, and realises that part's whole gain", async () => {
  const result = await run(
    fund(),
    holding('FUT', 4, { kind: 'future', multiplier: 10 }, { amount: 4000 }),
    ...[MON, TUE, WED].map((day, index) => price('FUT', day, 100 + 5 * index)),
    cash('M', TUE, 'margin', 200, { ref: 'FUT' }),
    trade('S', 'sell', WED, { instrumentId: 'FUT', quantity: 1, price: 110 }),
    through(WED),
  );
  // 1 x 10 x 10 less a quarter of 200 comes in. Three contracts have gained 300, of which 150 has been paid.
  expect([cashOn(result, WED), result.line(WED, 'FUT').value]).toEqual(['100250.00', '150.00']);
  expect(result['realised-gains']).toMatchObject([{ ref: 'S', gain: '100.00' }]);
});
