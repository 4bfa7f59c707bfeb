import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { sum } from '../../src/core/basics/decimal';
import { unitsOf } from '../../src/core/ledger/register';
import { InProcessEngine } from '../../src/engine/in-process';
import { Collection } from '../../src/reports/collection';
import { registerOn } from '../../src/reports/register';
import {
  bookOf,
  fund,
  merged,
  MON,
  opening,
  printed,
  redeem,
  run,
  runFolder,
  subscribe,
  through,
  TUE,
  WED,
} from '../support/books';
import { largeRegister } from '../support/register';

test('a register of several pages is amended, priced, dealt on and entered like a small one', async () => {
  const { events, store } = await runFolder(bookOf(filesOf(largeRegister())));
  const result = printed(events);
  expect(result['unit-prices']).toMatchObject([
    { date: TUE, unitsBefore: '12011.0000', price: '100.0000' },
    { date: WED, unitsBefore: '12008.0000', price: '100.0000' },
  ]);
  expect(result.settled).toMatchObject([
    { orderId: 'FIRST', unitsHeld: '1.0000' },
    { orderId: 'NEXT', unitsHeld: '1.0000' },
  ]);
  expect(result.refused).toEqual(['GONE insufficient-units', 'L8001 conflict']);
  expect(result.findings).toContainEqual(expect.objectContaining({ code: 'repeated-opening', ref: 'units I5' }));
  const accounts = store.accounts('F');
  expect([accounts.length, String(sum(accounts, ([, moves]) => unitsOf(moves, 'A')))]).toEqual([11_998, '11998']);
});

test('the register is not listed while some of its pages are still to be entered', async () => {
  const [{ arrivals }, { triggers }] = readBook(bookOf(filesOf(largeRegister()))).steps;
  const engine = new InProcessEngine(() => undefined);
  const holders = () => registerOn(new Collection().published(engine), 'F', TUE);
  for (const arrival of arrivals) engine.receive(arrival);
  expect(await engine.process('F', triggers)).toMatchObject({ lastStruck: TUE, pagesToEnter: 2 });
  expect(await engine.process('F', [])).toMatchObject({ wantedThrough: undefined, pagesToEnter: 1 });
  await expect(holders()).rejects.toThrow('The opening register of F is still going into its accounts');
  await engine.process('F', []);
  expect(await holders()).toHaveLength(11_998);
});

test('a row on a later page is held to its class and its date too', async () => {
  const lots = Array.from({ length: 5000 }, (_, n) => ({
    fundId: 'F',
    date: MON,
    kind: 'units',
    ref: `I${n}`,
    quantity: 1,
  }));
  const withRow = (row) => run(fund(), { openings: lots }, row, through(WED));
  expect((await withRow(opening('units', { ref: 'X', quantity: 1, classId: 'B' }))).refused).toEqual([
    'units X unknown-class',
  ]);
  expect((await withRow(opening('units', { ref: 'X', quantity: 1 }, TUE))).holds).toEqual([`${TUE} bad-opening`]);
});

test("a nominee's orders of one day each see the ones before, and are stored as one move for each lot", async () => {
  const at = (time) => ({ investorId: 'ANA', receivedAt: `${TUE}T${time}` });
  const book = merged(
    fund(),
    subscribe('S1', TUE, 500, at('10:01')),
    redeem('R1', TUE, 600, at('10:02')),
    subscribe('S2', TUE, 700, at('10:03')),
    redeem('R2', TUE, 400, at('10:04')),
    redeem('R3', WED, 2),
    through(WED),
  );
  const { events, store } = await runFolder(bookOf(filesOf(book)));
  // The price is 100. ANA opens with 1,000 units, and the oldest go first.
  expect(events['settled-orders'].map(({ unitsHeld }) => String(unitsHeld))).toEqual([
    '1005',
    '405',
    '412',
    '12',
    '10',
  ]);
  const [[, moves]] = store.accounts('F');
  expect(moves.map(({ date, since, units }) => [date, since, String(units)])).toEqual([
    [MON, MON, '1000'],
    [TUE, TUE, '12'],
    [TUE, MON, '-1000'],
    [WED, TUE, '-2'],
  ]);
});
