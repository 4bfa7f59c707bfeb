import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { collecting, InProcessEngine } from '../../src/engine/in-process';
import { DEFAULT_POLICY } from '../../src/engine/intake/arrivals';
import { LocalMarket } from '../../src/engine/market/local-market';
import { processFund } from '../../src/engine/process-fund';
import { FundState } from '../../src/engine/state/fund-state';
import { keyOf } from '../../src/engine/state/sections';
import { overdueDays, scheduledDate } from '../../src/engine/timetable';
import {
  bookOf,
  cash,
  evenings,
  FRI,
  fund,
  knownOn,
  merged,
  NEXT_MON,
  opening,
  redeem,
  run,
  runFolder,
  SAT,
  SUN,
  through,
  THU,
  TUE,
  WED,
} from '../support/books';

const income = (id: string, amount: number | string, more = {}) => cash(id, TUE, 'income', amount, more);

test('a duplicate is dropped however it is written, and twins with two ids are two', async () => {
  expect(
    (await run(fund(), income('A', '10'), income('A', '10.00', knownOn(TUE)), income('B', 10), through(TUE))).navs,
  ).toEqual(['100020.00']);
});

test('the highest version counts whatever the order', async () => {
  expect(
    (
      await run(
        fund(),
        income('A', 3, { version: 3 }),
        income('A', 1),
        income('A', 2, { version: 2, cancelled: true }),
        through(TUE),
      )
    ).navs,
  ).toEqual(['100003.00']);
});

test('a conflict is refused once, with its place, and the first stands', async () => {
  const result = await run(fund(), redeem('R', TUE, 1), redeem('R', TUE, 2), redeem('R', TUE, 2), through(TUE));
  expect([result.rejections, result.settled]).toMatchObject([
    [{ code: 'conflict', where: 'orders.csv line 3' }],
    [{ units: '1.0000' }],
  ]);
});

test('opening rows add up, with a warning if they look like one row sent twice', async () => {
  const result = await run(fund(), opening('cash', { amount: 5 }), opening('cash', { amount: 5 }), through(TUE));
  expect([result.navs, result.codes]).toEqual([['100005.00'], ['repeated-opening']]);
});

test('the opening register cannot change once a day is struck', async () => {
  expect(
    (await run(fund(), opening('units', { ref: 'IVO', quantity: 1, ...knownOn(WED) }), evenings(TUE, WED))).refused,
  ).toEqual(['units IVO conflict']);
});

test("a record waits for its fund's terms, and one of a fund that never has any is refused", async () => {
  const result = await run(
    fund(knownOn(WED)),
    income('A', 1),
    income('B', 1, { fundId: 'G' }),
    through(TUE),
    through(TUE, { id: 'U', fundId: 'G' }),
  );
  expect([result.navs, result.refused]).toEqual([['100001.00'], ['U unknown-fund', 'B unknown-fund']]);
});

test('a book with no triggers is struck through its latest date, and a trigger a century ahead is refused', async () => {
  expect((await run(fund(), redeem('R', THU, 1))).navs).toHaveLength(3);
  expect((await run(fund(), through('2125-09-02'))).refused).toEqual(['T invalid']);
});

test("a trigger is refused until its day has begun in the fund's zone, and can then be sent again", async () => {
  const { events, publish } = collecting();
  const engine = new InProcessEngine(publish);
  const [first, last] = readBook(bookOf(filesOf(merged(fund(), through(TUE))))).steps;
  first!.arrivals.forEach((arrival) => engine.receive(arrival));
  for (const at of ['2025-09-01T21:59:59Z', '2025-09-01T22:00:00Z'])
    await engine.answer([{ ...last!.triggers[0]!, at: Date.parse(at) }]);
  expect([events.rejections, events.valuations]).toMatchObject([[{ code: 'too-early' }], [{ date: TUE }]]);
});

test('a day reads and writes only the investors who deal on it', async () => {
  const crowd = Array.from({ length: 300 }, (_, n) => opening('units', { ref: `I${n}`, quantity: 1 }));
  const { store } = await runFolder(bookOf(filesOf(merged(fund(), ...crowd, through(TUE)))));
  const read: string[] = [];
  const state = await FundState.open('F', { read: (fundId, keys) => (read.push(...keys), store.read(fundId, keys)) });
  const next = readBook(
    bookOf(filesOf(merged(redeem('R', WED, 1, { investorId: 'I7' }), through(WED, { id: 'U' })))),
  ).steps.flatMap((step) => [...step.arrivals, ...step.triggers]);
  expect(
    (await processFund(state, { arrivals: next, lookalikes: [] }, new LocalMarket(), DEFAULT_POLICY))?.events[
      'settled-orders'
    ],
  ).toHaveLength(1);
  const aboutInvestors = (keys: Iterable<string>) =>
    [...keys].filter((key) => key.startsWith(keyOf('accounts')) || key === keyOf('openingRows'));
  expect([aboutInvestors(read), aboutInvestors(state.writes.keys())]).toEqual([
    [keyOf('accounts', 'I7')],
    [keyOf('accounts', 'I7')],
  ]);
});

test("a day is overdue once its working day has passed, and the fund's own trigger is for the day before", async () => {
  const { store } = await runFolder(
    bookOf(filesOf(merged(fund({ rulebook: 'hr-2015', strikeAt: '09:30' }), through(THU)))),
  );
  const status = store.statuses()[0]!;
  const at = (day: string, time: string) => Date.parse(`${day}T${time}+02:00`);
  expect([overdueDays(status, at(NEXT_MON, '23:00')), overdueDays(status, at('2025-09-09', '00:00'))]).toEqual([
    [],
    [FRI, SAT, SUN],
  ]);
  expect(
    [at(FRI, '10:00'), at(SAT, '10:00'), at(NEXT_MON, '09:29'), at(NEXT_MON, '09:30')].map((now) =>
      scheduledDate(status, now),
    ),
  ).toEqual([undefined, undefined, undefined, SUN]);
});
