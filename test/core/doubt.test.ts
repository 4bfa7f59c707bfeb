/** Warnings with a stake, and the holds that follow. Unless a test says otherwise, F has 50,000 in cash and 1,000 shares of X. */
import {
  decision,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  laterTerms,
  merged,
  MON,
  opening,
  price,
  rate,
  redeem,
  run,
  through,
  THU,
  trade,
  TUE,
  WED,
  type Part,
} from '../support/books';

const withX = (terms = {}) => merged(fund({ cash: 50_000, ...terms }), holding('X', 1000));
const stakes = ({ findings }: Awaited<ReturnType<typeof run>>) =>
  findings.map(({ code, atStake }) => `${code} ${atStake ?? ''}`.trim());
const closes = (...prices: number[]) =>
  merged(...prices.map((value, index) => price('X', [TUE, WED, THU, FRI][index]!, value)));

describe('a move of 12%, which is 6,000', () => {
  const moved = (terms: object, ...more: Part[]) =>
    run(withX({ instrumentMovePct: 10, ...terms }), closes(50, 56), through(WED), ...more);

  test('is published as doubt by a fund with no limit', async () => {
    const result = await moved({});
    expect([stakes(result), result.valuations.map(({ doubt }) => doubt)]).toEqual([
      ['instrument-move 6000.00'],
      ['0.00', '6000.00'],
    ]);
  });

  test.each([
    ['5.66', [`${WED} doubt`]],
    ['5.67', []],
  ])('of a NAV of 106,000, under a limit of %s%%, gives the holds %j', async (maxDoubtPct, holds) => {
    expect((await moved({ maxDoubtPct })).holds).toEqual(holds);
  });

  test('has nothing at stake once another source confirms it', async () => {
    const result = await moved({ maxDoubtPct: '0.25' }, price('X', WED, '55.5', { source: 'VENDOR' }));
    expect(stakes(result)).toEqual(['instrument-move 0.00']);
  });

  test.each([
    [106_010, 2],
    [106_011, 1],
  ])('with an approval of a NAV of %d leaves %d days struck', async (amount, days) => {
    expect(
      (await moved({ maxDoubtPct: '0.25' }, decision('approve', WED, { ref: 'doubt', amount }))).navs,
    ).toHaveLength(days);
  });

  test('is approved by two people, whom the warning names', async () => {
    const { findings } = await moved({ maxDoubtPct: '0.25' }, decision('approve', WED, { ref: 'doubt' }));
    expect(findings.find(({ code }) => code === 'approved-hold')).toMatchObject({
      by: 'accounting',
      approvedBy: 'depositary',
      reason: 'Agreed',
    });
  });
});

test.each<[string, string[], Part[]]>([
  ['a price that stops after three days: 5% of 50,000', ['late-price 2500.00'], [closes(50, 50, 50), through(FRI)]],
  [
    'another source at 52',
    ['sources-differ 2000.00'],
    [closes(50), price('X', TUE, 52, { source: 'VENDOR' }), through(TUE)],
  ],
  [
    'a purchase of 100 at 56',
    ['off-market-trade 600.00'],
    [closes(50), trade('B', 'buy', TUE, { instrumentId: 'X', quantity: 100, price: 56 }), through(TUE)],
  ],
  [
    'an opening NAV of 101,000',
    ['opening-differs 1000.00'],
    [price('X', MON, 50), closes(50), opening('class', { amount: 101_000 }), through(TUE)],
  ],
  [
    '1,000 units in the register, of 1,250 in issue',
    ['opening-differs 20000.00'],
    [closes(50), opening('class', { amount: 100_000, units: 1250 }), through(TUE)],
  ],
  [
    'a purchase of last year that settles tomorrow',
    ['before-opening 500.00'],
    [
      closes(50),
      trade('B', 'buy', '2024-09-02', { instrumentId: 'X', quantity: 10, price: 50, settleDate: WED }),
      through(TUE),
    ],
  ],
  [
    'a price that goes from 50 to 51 and back',
    ['price-reverted 1000.00'],
    [closes(50), closes(51), closes(50), through(TUE)],
  ],
  [
    'a rate on a purchase',
    ['ignored-field'],
    [closes(50), trade('B', 'buy', TUE, { instrumentId: 'X', quantity: 1, price: 50, ratePct: 2 }), through(WED)],
  ],
  [
    'a bond with no coupon',
    ['no-coupon'],
    [closes(50), holding('B', 100, { kind: 'bond', maturityDate: '2030-01-01' }), price('B', TUE, 99), through(WED)],
  ],
  ['a redemption with no size', ['whole-holding'], [closes(50), redeem('R', TUE, undefined), through(TUE)]],
])('%s gives %j', async (_, expected, parts) => {
  expect(stakes(await run(withX(), ...parts))).toEqual(expected);
});

test('a fund that stands still while its benchmark gains 2% has 2% of its NAV at stake', async () => {
  const result = await run(
    withX({ benchmark: 'I' }),
    closes(50, 50),
    instrument('I'),
    price('I', TUE, 200),
    price('I', WED, 204),
    through(WED),
  );
  expect(stakes(result)).toEqual(['off-benchmark 2000.00']);
});

test('later terms that leave out a fee are warned of once', async () => {
  const result = await run(
    fund({ classes: [{ id: 'A', managementFeePct: 1 }] }),
    laterTerms(WED, { classes: [{ id: 'A' }] }),
    through(FRI),
  );
  expect(result.findings).toMatchObject([{ code: 'fee-ended', date: WED, ref: 'A' }]);
});

test('an exchange of 9,000 for dollars that are worth 8,000 has the difference at stake', async () => {
  const exchange = trade('FX', 'fx-spot', TUE, {
    amount: 10_000,
    currency: 'USD',
    counterAmount: 9000,
    settleDate: THU,
  });
  const result = await run(fund({ maxDoubtPct: '0.25' }), exchange, rate(TUE, 'USD', '1.25'), through(TUE));
  expect(stakes(result)).toEqual(['off-market-trade 1000.00', 'doubt']);
});

test.each<[string, Part[]]>([
  ['expired', [holding('O', 1, { kind: 'option', maturityDate: TUE }), price('O', TUE, 1), price('O', WED, 1)]],
  ['doubtful-repayment', [holding('B', 1000, { kind: 'bill', maturityDate: WED }), price('B', TUE, 89)]],
  ['price-scale', [holding('Y', 1), price('Y', TUE, 1), price('Y', WED, 0)]],
  [
    'points-scale',
    [
      trade('FWD', 'fx-forward', WED, { amount: 100, currency: 'USD', counterAmount: 80, settleDate: '2025-12-02' }),
      rate(WED, 'USD', '1.25'),
      rate(WED, 'USD', '0.5', { kind: 'forward', days: 90 }),
    ],
  ],
])('%s holds the day', async (code, parts) => {
  expect((await run(fund(), ...parts, through(WED))).holds).toEqual([`${WED} ${code}`]);
});

test('a day that was held for its prices is not struck by itself while the feed is half way', async () => {
  const two = merged(
    fund({ cash: 0, maxStalePct: 60 }),
    holding('X', 1000),
    holding('Y', 1000),
    price('X', TUE, 50),
    price('Y', TUE, 50),
    evenings(WED),
  );
  const half = price('X', WED, 51, knownOn(THU));
  expect((await run(two, half)).navs).toEqual(['100000.00']);
  expect((await run(two, half, price('Y', WED, 51, knownOn(FRI)))).navs).toEqual(['100000.00', '102000.00']);
});
