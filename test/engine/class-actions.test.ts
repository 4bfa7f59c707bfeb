import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openBook } from '../../src/api/books';
import { readBook } from '../../src/book/book';
import { receiveAll } from '../../src/book/run';
import { filesOf } from '../../src/book/writing';
import { type Events, mergeEvents } from '../../src/core/model/events';
import { InProcessEngine } from '../../src/engine/in-process';
import { DEFAULT_POLICY } from '../../src/engine/intake/arrivals';
import { StoreInMemory } from '../../src/engine/state/store';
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
  opening,
  price,
  printed,
  redeem,
  run,
  subscribe,
  THU,
  TUE,
  WED,
} from '../support/books';

const holders = merged(
  fund({ units: 0 }),
  opening('units', { ref: 'ANA', quantity: '333.3333' }),
  opening('units', { ref: 'IVO', quantity: '666.6667' }),
);
const paidOut = (more = {}) => decision('distribute', WED, { amount: '1.25', payDate: FRI, ...more });
const rowsOf = ({ distributions }: Awaited<ReturnType<typeof run>>) =>
  distributions.map(({ investorId, amount }) => `${investorId} ${amount}`).sort();

test('a late distribution goes to the holders of the evening before its date, and an amendment takes its rows back', async () => {
  const result = await run(
    holders,
    redeem('R', WED, undefined),
    paidOut(knownOn(THU)),
    paidOut({ version: 2, amount: 1, ...knownOn(FRI) }),
    evenings(WED, THU, FRI),
  );
  expect(rowsOf(result)).toEqual([
    'ANA -416.66',
    'ANA 333.33',
    'ANA 416.66',
    'IVO -833.33',
    'IVO 666.66',
    'IVO 833.33',
  ]);
  // ANA took out 33,333.33. Then 1,249.99 is owed, and at last 999.99.
  expect(result.navs.slice(-2)).toEqual(['65416.68', '65666.68']);
});

test('a reinvested distribution can no longer change', async () => {
  const result = await run(
    fund({ classes: [{ id: 'A', reinvest: true }] }),
    paidOut({ amount: 20 }),
    paidOut({ version: 2, cancelled: true, ...knownOn(THU) }),
    evenings(WED, THU),
  );
  expect([result.distributions[0].unitsReinvested, result.refused]).toEqual([
    '250.0000',
    [`distribute-${WED} already-dealt`],
  ]);
});

test('a late split is made on the next day and restates nothing, and its cancellation is the opposite split', async () => {
  const split = (more: object) => decision('split', TUE, { newUnits: 4, oldUnits: 1, ...more });
  const result = await run(
    fund(),
    split(knownOn(WED)),
    split({ version: 2, cancelled: true, ...knownOn(THU) }),
    evenings(TUE, WED, THU),
  );
  expect([result.prices, result.restatements]).toEqual([['100.0000', '25.0000', '100.0000'], []]);
});

test('units that a compensation takes back after a split are the new units', async () => {
  const result = await run(
    fund({ cash: 50_000, maxPriceMovePct: 50 }),
    holding('X', 1000),
    price('X', TUE, 30),
    price('X', TUE, 50, knownOn(WED)),
    subscribe('S', TUE, 8000),
    decision('split', THU, { newUnits: 2, oldUnits: 1 }),
    decision('compensate', FRI),
    evenings(TUE, WED, THU, FRI),
  );
  // IVO got 100 units at 80 for the 80 that were due at 100. So 2 x 1,080 are left, worth 108,000.
  expect(result['unit-prices'].at(-1)).toMatchObject({ unitsBefore: '2160.0000', price: '50.0000' });
});

test('a large register is read a page at a time, and its rows go out in parts before the next day', async () => {
  const openings = Array.from({ length: 21_500 }, (_, n) => ({
    fundId: 'F',
    date: MON,
    kind: 'units',
    ref: `I${n}`,
    quantity: '0.0333',
  }));
  const store = new StoreInMemory();
  const read = jest.spyOn(store, 'read');
  const parts: Events[] = [];
  const engine = new InProcessEngine((events) => parts.push(events), DEFAULT_POLICY, store);
  const book = merged(
    fund({ units: 0 }),
    { openings },
    paidOut(),
    decision('split', WED, { newUnits: 3, oldUnits: 2 }),
    evenings(TUE, THU),
  );
  for (const { arrivals, triggers } of readBook(bookOf(filesOf(book))).steps) {
    read.mockClear();
    receiveAll(engine, arrivals);
    await engine.answer(triggers);
  }
  // Each holder gets 0.04 of 0.041625, and has 0.0499 of 0.04995 units.
  expect(printed(mergeEvents(parts))['unit-prices'].at(-1)).toMatchObject({
    nav: '99140.00',
    unitsBefore: '1072.8500',
  });
  expect(
    parts.slice(-2).map(({ distributions, valuations }) => [distributions.length, valuations.map(({ date }) => date)]),
  ).toEqual([
    [20_000, [WED]],
    [1500, [THU]],
  ]);
  expect(Math.max(...read.mock.calls.map(([, keys]) => keys.length))).toBe(1000);
});

describe('a void', () => {
  const voided = decision('void', WED, knownOn(WED));
  const again = [opening('cash', { amount: 100_000 }), opening('units', { ref: 'ANA', quantity: 500 })].map(
    ({ openings }) => ({
      openings: openings!.map((row) => ({ ...row, recordedAt: `${WED}T10:00` })),
    }),
  );

  test('lets the fund start again, and the days that come again have ids of their own', async () => {
    const result = await run(fund(), cash('C', TUE, 'income', 500), voided, ...again, evenings(TUE, WED));
    expect(result['unit-prices'].map(({ date, revision, price }) => [date, revision, price])).toEqual([
      [TUE, 1, '100.5000'],
      [TUE, 2, '201.0000'],
      [WED, 1, '201.0000'],
    ]);
    expect(new Set(result.journal.map(({ eventId }) => eventId)).size).toBe(result.journal.length);
  });

  test('with no new opening rows holds the fund', async () => {
    expect((await run(fund({ from: TUE }), voided, evenings(TUE, WED))).holds).toEqual([`${WED} bad-opening`]);
  });

  test('in a kept book starts from the rows that are in the files', async () => {
    const folder = bookOf(filesOf(fund()));
    const book = openBook(folder);
    await book.strike({ date: TUE });
    writeFileSync(join(folder, 'openings.csv'), filesOf(fund({ units: 500 }))['openings.csv']!);
    await book.decide({ fundId: 'F', kind: 'void', date: WED, by: 'A', approvedBy: 'B', reason: 'Wrong units' });
    const { events } = await book.strike({ date: WED });
    expect([printed(events).prices, (await book.verify()).differences]).toEqual([['200.0000', '200.0000'], []]);
    expect((await book.statement('F', MON, WED)).classes[0]!.openingUnits.toString()).toBe('500');
  });
});
