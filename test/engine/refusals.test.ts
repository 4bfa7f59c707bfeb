/** A refused or misaddressed record holds the funds that it bears on, from its own date, until it is sent again. */
import {
  action,
  cash,
  decision,
  fund,
  holding,
  instrument,
  merged,
  MON,
  opening,
  price,
  rate,
  run,
  through,
  THU,
  TUE,
  WED,
  type Part,
} from '../support/books';

const priced = merged(fund({ cash: 50_000 }), holding('X', 1000), price('X', TUE, 50), through(WED));

test.each<[string, string[], Part]>([
  ['a price of a holding', [`${WED} refused-input`], price('X', WED, '5O')],
  ['a price of a day to come', [], price('X', THU, '5O')],
  ['a price from before the one that is used', [], price('X', MON, '5O')],
  ['a price with no readable date', [`${TUE} refused-input`], price('X', '2025-13-01', 50)],
  ['a price of what is not held', [], price('Y', WED, '5O')],
  ['a rate that the fund does not need', [], rate(WED, 'USD', '1.I')],
  ['a split of a holding', [`${WED} refused-input`], action('split', 'X', WED, { newUnits: 'two', oldUnits: 1 })],
  ['a split that is in the opening balances', [], action('split', 'X', MON, { newUnits: 'two', oldUnits: 1 })],
  ["a holding's later terms", [`${WED} refused-input`], instrument('X', { from: WED, kind: 'eqity' })],
  ['a price under the name in lower case', [`${WED} near-miss`], price('x', WED, 51)],
  ['a cash movement of fund f', [`${TUE} near-miss`], cash('C', TUE, 'income', 5, { fundId: 'f' })],
])('%s gives the holds %j', async (_, holds, record) => {
  expect((await run(priced, record)).holds).toEqual(holds);
});

test('a rate that the fund needs holds it, though an older one could stand in', async () => {
  const dollars = merged(fund(), opening('cash', { amount: 125, currency: 'USD' }), rate(TUE, 'USD', '1.25'));
  expect((await run(dollars, rate(WED, 'USD', '1.I'), through(WED))).holds).toEqual([`${WED} refused-input`]);
});

test.each([price('X', WED, '5l'), price('x', WED, 51)])('the day is struck once %j is sent again', async (wrong) => {
  expect((await run(priced, wrong, price('X', WED, 51))).navs).toEqual(['100000.00', '101000.00']);
});

test('a refusal that has been approved never holds again', async () => {
  const result = await run(
    priced,
    instrument('X', { from: WED, kind: 'eqity' }),
    decision('approve', WED, { ref: 'refused-input' }),
    through(THU, { id: 'U' }),
  );
  expect([result.holds, result.navs.length]).toEqual([[], 3]);
});
