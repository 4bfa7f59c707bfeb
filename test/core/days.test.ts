import { isHoliday } from '../../src/core/model/holidays';
import {
  FRI,
  fund,
  laterTerms,
  MON,
  NEXT_MON,
  opening,
  redeem,
  run,
  SAT,
  subscribe,
  SUN,
  through,
  TUE,
  WED,
} from '../support/books';

test.each([
  ['HR', '2026-04-06', true], // Easter Monday
  ['HR', '2026-06-04', true], // Corpus Christi
  ['HR', '2026-04-03', false], // Good Friday
  ['TARGET', '2026-04-03', true],
  ['HR', '2038-04-26', true], // the latest Easter there can be
  ['HR', '2019-10-08', true],
  ['HR', '2020-10-08', false],
  ['HR', '2019-11-18', false],
  ['HR', '2020-11-18', true],
  ['WEEKDAYS', '2025-12-25', false],
] as const)('in calendar %s, that %s is a holiday is %s', (calendar, day, expected) => {
  expect(isHoliday(calendar, day)).toBe(expected);
});

test('the 2015 edition values every day, and the 2024 edition skips weekends', async () => {
  const dates = async (rulebook: string) =>
    (await run(fund({ rulebook, opened: FRI }), through(NEXT_MON))).valuations.map(({ date }) => date);
  expect(await dates('hr-2015')).toEqual([SAT, SUN, NEXT_MON]);
  expect(await dates('hr-2024')).toEqual([NEXT_MON]);
});

test("the 2024 edition values a month's last day on a Sunday, and does not deal on it", async () => {
  const result = await run(fund({ opened: '2025-08-29' }), redeem('R', '2025-08-31', 1), through(MON));
  expect(result.valuations.map(({ date }) => date)).toEqual(['2025-08-31', MON]);
  expect(result.settled).toMatchObject([{ date: MON }]);
});

test("the cut-off is read in the fund's time zone, to the millisecond", async () => {
  const at = (id: string, time: string) => redeem(id, TUE, 1, { receivedAt: `${TUE}T${time}Z` });
  const result = await run(fund({ cutOff: '15:00' }), at('A', '13:00:00'), at('B', '13:00:00.001'), through(WED));
  expect(result.settled).toMatchObject([
    { orderId: 'A', date: TUE },
    { orderId: 'B', date: WED },
  ]);
});

test('a fund with no opening balances starts on its from date, with the money that came before it', async () => {
  const terms = { id: 'F', from: WED, currency: 'EUR', rulebook: 'hr-2024', classes: [{ id: 'A', initialPrice: 25 }] };
  const result = await run({ funds: [terms] }, subscribe('S', MON, 5000), through(WED));
  expect(result.valuations).toMatchObject([
    { date: WED, totalAssets: '5000.00', nav: '0.00', navAfterDealing: '5000.00' },
  ]);
  expect(result.settled).toMatchObject([{ units: '200.0000' }]);
  expect(result.codes).toEqual([]);
});

test('opening balances of two dates, or no first day at all, hold the fund', async () => {
  expect((await run(fund(), opening('cash', { amount: 1 }, TUE), through(WED))).holds).toEqual([`${TUE} bad-opening`]);
  expect((await run({ funds: fund().funds }, through(WED))).holds).toEqual([`${WED} bad-opening`]);
});

test.each([
  ['a class that comes only later', WED, { classId: 'B' }],
  ['no class, when the first day has two', TUE, {}],
])('opening units of %s hold the fund, and are not left out of its price', async (_, from, row) => {
  const terms = laterTerms(from, { classes: [{ id: 'A' }, { id: 'B' }] });
  const lot = opening('units', { ref: 'IVO', quantity: 1000, ...row });
  const result = await run(fund({ classes: [{ id: 'A' }] }), terms, lot, through(TUE));
  expect([result.holds, result.prices]).toEqual([[`${TUE} bad-opening`], []]);
});
