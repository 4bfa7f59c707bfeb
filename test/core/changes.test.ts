/** Holdings whose terms or form change while they are held. */
import type { Cells } from '../../src/book/writing';
import {
  action,
  decision,
  FRI,
  fund,
  holding,
  instrument,
  merged,
  opening,
  price,
  redeem,
  run,
  through,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';

test('an override stands until there is a newer market price', async () => {
  const override = price('X', TUE, 45, { kind: 'override', reason: 'Trading is halted' });
  const result = await run(fund(), holding('X', 100), price('X', TUE, 50), override, price('X', THU, 46), through(THU));
  expect([TUE, WED, THU].map((day) => result.line(day, 'X').value)).toEqual(['4500.00', '4500.00', '4600.00']);
});

test('a split with cash pays for each old unit, and an older price is reduced and then divided', async () => {
  const split = action('split', 'X', WED, { newUnits: 2, oldUnits: 1, amount: 4 });
  const result = await run(fund(), holding('X', 100), price('X', TUE, 50), split, through(WED));
  expect([result.line(WED, 'X').value, result.navs]).toEqual(['4600.00', ['105000.00', '105000.00']]);
});

test('a second split of one day is refused, and holds the fund unless it gives the same', async () => {
  const splits = (newUnits: number) =>
    run(
      fund(),
      holding('X', 100),
      price('X', TUE, 50),
      action('split', 'X', WED, { newUnits: 2, oldUnits: 1 }),
      action('split', 'X', WED, { id: 'again', newUnits, oldUnits: 2 }),
      through(WED),
    );
  expect(await splits(4)).toMatchObject({ refused: ['again conflict'], holds: [] });
  expect(await splits(6)).toMatchObject({ refused: ['again conflict'], holds: [`${WED} refused-input`] });
});

test('kuna are converted at their fixed rate, with no rate sent', async () => {
  const result = await run(fund(), opening('cash', { amount: '7534.50', currency: 'HRK' }), through(TUE));
  expect([result.navs, result.codes]).toEqual([['101000.00'], []]);
});

const bond = (terms: Cells) =>
  merged(fund(), holding('B', 36_000, { kind: 'bond', couponPct: 10, ...terms }), price('B', TUE, 100));

test("under 30U/360 a period that starts on February's last day starts on the 30th", async () => {
  // 28 February to 2 September is 182 days, where 30/360 counts 184. A day is 10.
  const accrued = async (dayCount: string) =>
    (await run(bond({ dayCount, maturityDate: '2031-02-28' }), through(TUE))).line(TUE, 'B').accrued;
  expect([await accrued('30U/360'), await accrued('30/360')]).toEqual(['1820.00', '1840.00']);
});

test('a long last period has no coupon in it', async () => {
  // 1 June 2024 to 2 September 2025 is 451 days by 30E/360.
  const result = await run(
    bond({ dayCount: '30E/360', penultimateCouponDate: '2024-06-01', maturityDate: '2025-12-01' }),
    through(TUE),
  );
  expect(result.line(TUE, 'B').accrued).toBe('4510.00');
});

test('a rate that is fixed within a period applies from that day on', async () => {
  // Two days at 10 from 1 September, and then two at 20.
  const terms = { kind: 'bond', dayCount: 'ACT/360', maturityDate: '2030-09-01' };
  const result = await run(bond(terms), instrument('B', { ...terms, from: WED, couponPct: 20 }), through(FRI));
  expect(result.line(FRI, 'B').accrued).toBe('60.00');
});

test('a written-down deposit is not repaid by itself', async () => {
  const deposit = trade('D', 'deposit', TUE, { amount: 10_000, ratePct: 0, maturityDate: THU });
  const result = await run(fund(), deposit, decision('impair', WED, { ref: 'D', pct: 30 }), through(FRI));
  expect([result.line(FRI, 'EUR').value, result.navs.at(-1)]).toEqual(['90000.00', '97000.00']);
});

test('what a redemption fee brings in is shared by all classes', async () => {
  // 1% of 25,000 goes to the 250 units of A and the 500 of B that stay.
  const classes = merged(
    fund({ units: 500, redemptionFeePct: 1, classes: [{ id: 'A' }, { id: 'B' }] }),
    opening('units', { ref: 'IVO', classId: 'B', quantity: 500 }),
    ...['A', 'B'].map((classId) => opening('class', { classId, amount: 50_000 })),
  );
  expect((await run(classes, redeem('R', TUE, 250, { classId: 'A' }), through(WED))).prices.slice(-2)).toEqual([
    '100.3333',
    '100.3333',
  ]);
});
