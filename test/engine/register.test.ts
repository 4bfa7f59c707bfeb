import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { sum } from '../../src/core/basics/decimal';
import { unitsOf } from '../../src/core/ledger/register';
import { InProcessEngine } from '../../src/engine/in-process';
import { Collection } from '../../src/reports/collection';
import { registerOn } from '../../src/reports/register';
import { bookOf, fund, MON, opening, printed, run, runFolder, through, TUE, WED } from '../support/books';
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
