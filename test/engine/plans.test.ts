/** Whose a late record's effect is, and how a compensation plan goes on until it is accepted. */
import {
  cash,
  decision,
  evenings,
  FRI,
  fund,
  holding,
  knownOn,
  merged,
  opening,
  price,
  rate,
  redeem,
  run,
  subscribe,
  THU,
  TUE,
  WED,
} from '../support/books';

/** X is 1,000 shares. Tuesday is struck at `wrong`, and on Wednesday its price turns out to be 50, as it is ever after. */
const mispriced = (wrong: number) =>
  merged(
    holding('X', 1000),
    price('X', TUE, wrong),
    price('X', TUE, 50, knownOn(WED)),
    ...[WED, THU, FRI].map((day) => price('X', day, 50)),
    evenings(TUE, WED, THU, FRI),
  );

const twoClasses = (cashAmount: number, second = {}) =>
  merged(
    fund({ cash: cashAmount, units: 750, classes: [{ id: 'A' }, { id: 'B', ...second }] }),
    opening('units', { ref: 'IVO', classId: 'B', quantity: 250 }),
    opening('class', { classId: 'A', amount: 75_000 }),
    opening('class', { classId: 'B', amount: 25_000 }),
  );

test("late income is split by its own day's shares, though a class has grown since", async () => {
  // 800 in the shares of 3 to 1 is 0.80 a unit of A, and 200 over B's 750 units.
  const result = await run(
    twoClasses(100_000),
    subscribe('S', TUE, 50_000, { classId: 'B' }),
    cash('C', TUE, 'income', 800, knownOn(THU)),
    evenings(WED, THU),
  );
  expect(result.prices.slice(-2)).toEqual(['100.8000', '100.2667']);
});

test('a foreign class is measured in its own currency', async () => {
  // 100 units went at 120 dollars for 125. They are owed 500 dollars, which is 400 euros.
  const rates = merged(rate(TUE, 'USD', '1.2'), rate(TUE, 'USD', '1.25', knownOn(WED)), rate(WED, 'USD', '1.25'));
  const result = await run(
    twoClasses(100_000, { currency: 'USD' }),
    rates,
    redeem('R', TUE, 100, { investorId: 'IVO', classId: 'B' }),
    evenings(TUE, WED),
  );
  expect(result.restatements).toMatchObject([
    { classId: 'B', currency: 'USD', publishedPrice: '120.0000', correctPrice: '125.0000', material: true },
  ]);
  expect(result.compensations).toMatchObject([{ payer: 'fund', amount: '400.00' }]);
});

test('whoever came and went at one wrong price gets nothing', async () => {
  // 9,800 bought 100 units for 98. The 2 too many are worth the 200 by which their redemption was short.
  const prices = merged(
    holding('X', 1000),
    ...[TUE, WED].flatMap((day) => [price('X', day, 48), price('X', day, 50, knownOn(THU))]),
    price('X', THU, 50),
  );
  const result = await run(
    fund({ cash: 50_000 }),
    prices,
    subscribe('S', TUE, 9800),
    redeem('R', WED, 100, { investorId: 'IVO' }),
    evenings(WED, THU),
  );
  expect(result.compensations).toMatchObject([
    { orderId: 'S', units: '0.0000' },
    { orderId: 'R', amount: '0.00' },
  ]);
});

describe('R takes 600 units at 102 for 100, which leaves 38,800 for 400 units', () => {
  const error = merged(fund({ cash: 50_000 }), mispriced(52), redeem('R', TUE, 600));

  test('an order of a later day that is still wrong joins the plan, which keeps its due date', async () => {
    const result = await run(error, redeem('Q', THU, 10));
    expect(result.findings.filter(({ code }) => code === 'open-plan').map(({ date }) => date)).toEqual([WED, THU, FRI]);
    expect(
      result.compensations.map(({ foundOn, orderId, amount, dueDate }) => [foundOn, orderId, amount, dueDate]),
    ).toEqual([
      [WED, 'R', '1200.00', '2025-11-02'],
      [THU, 'R', '1200.00', '2025-11-02'],
      [THU, 'Q', '30.00', '2025-11-02'],
    ]);
  });

  test('a decision that is dated before the plan was found accepts nothing', async () => {
    const result = await run(error, decision('compensate', TUE, knownOn(THU)));
    expect([result.codes.includes('idle-decision'), result.prices.at(-1)]).toEqual([true, '97.0000']);
  });
});

test('an accepted plan gives each class the price that it would have had', async () => {
  // A gain of 6,000 on Thursday falls on 400 units, whichever class they are in: 115.
  const gain = merged(price('X', THU, 56), price('X', FRI, 56));
  const result = await run(
    twoClasses(50_000),
    mispriced(52),
    gain,
    redeem('R', TUE, 600, { classId: 'A' }),
    decision('compensate', FRI),
    { funds: [{ id: 'F', maxPriceMovePct: 50 }] },
  );
  expect(result['unit-prices'].filter(({ date }) => date === FRI).map((row) => row.price)).toEqual([
    '115.0000',
    '115.0000',
  ]);
});
