import {
  accrual,
  cash,
  decision,
  evenings,
  fund,
  holding,
  instrument,
  knownOn,
  MON,
  NEXT_MON,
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
} from '../support/books';

const share = [holding('X', 10), price('X', TUE, 50)];

describe.each([
  [
    'price-move',
    [fund(), cash('C', WED, 'income', '10000.10')],
    /moved 10\.00%, from 100 to 110\.0001; the limit is 10%/,
  ],
  ['price-move', [fund({ kind: 'money-market' }), cash('C', WED, 'income', 501)], /the limit is 0\.5%/],
  ['price-scale', [fund(), ...share, price('X', WED, 501)], /from 50 to 501/],
  [
    'short-position',
    [fund(), ...share, trade('S', 'sell', WED, { instrumentId: 'X', quantity: 11, price: 50 })],
    /^1 more of X/,
  ],
  ['stale-portfolio', [fund({ cash: 499, maxStalePct: 50 }), ...share], /^50\.05% of the assets/],
  [
    'incomplete',
    [fund(), { triggers: [{ id: 'U', date: WED, expectedOrders: 2 }] }, redeem('R', WED, 1)],
    /expects 2 orders of 2025-09-03, and there are 1/,
  ],
  ['refused-input', [fund(), cash('C', WED, 'income', 'much', knownOn(WED))], /amount is "much"/],
] as const)('the hold %s', (code, parts: readonly any[], message) => {
  test('says what is wrong and what lifts it, and keeps the price back', async () => {
    const result = await run(...parts, evenings(TUE), through(WED));
    expect([result.holds, result.navs.length]).toEqual([[`${WED} ${code}`], 1]);
    expect(result.findings.find((finding) => finding.code === code).message).toEqual(expect.stringMatching(message));
    expect(result.findings.find((finding) => finding.code === code).message).toContain(`approve ${code} for ${WED}`);
  });

  test('is lifted by an approval, which stays on record', async () => {
    const result = await run(...parts, decision('approve', WED, { ref: code }), evenings(TUE), through(WED));
    expect([result.holds, result.navs.length, result.codes.includes('approved-hold')]).toEqual([[], 2, true]);
  });
});

test.each([
  ['unknown-instrument', opening('position', { ref: 'X', quantity: 1 })],
  ['missing-price', holding('X', 1)],
  ['missing-rate', opening('cash', { amount: 1, currency: 'USD' })],
  ['non-positive-nav', opening('fee-payable', { amount: 100_000 })],
])('no approval lifts %s', async (code, cause) => {
  const result = await run(fund(), cause, decision('approve', TUE, { ref: code }), through(WED));
  expect([result.holds, result.navs]).toEqual([[`${TUE} ${code}`], []]);
});

test('a held day is struck under its own trigger once the cause is gone, and its finding is published once', async () => {
  const result = await run(
    fund(),
    holding('X', 1),
    instrument('Y', knownOn(WED)),
    price('X', TUE, 5, knownOn(THU)),
    evenings(TUE),
  );
  expect([result.holds, result.valuations]).toMatchObject([
    [`${TUE} missing-price`],
    [{ date: TUE, triggerId: `T-${TUE}` }],
  ]);
});

test('a refused record that is sent again holds no longer', async () => {
  const result = await run(
    fund(),
    accrual('A', TUE, 40, { classId: 'Z' }),
    accrual('A', TUE, 40, knownOn(WED)),
    evenings(TUE),
  );
  expect([result.refused, result.holds, result.navs]).toEqual([
    ['A unknown-class'],
    [`${TUE} refused-input`],
    ['99960.00'],
  ]);
});

test('whoever made a decision cannot approve it, however the name is spelt', async () => {
  expect(
    (await run(fund(), decision('compensate', TUE, { id: 'D', by: 'Risk  Desk', approvedBy: 'risk desk' }))).refused,
  ).toEqual(['D four-eyes']);
});

test('old prices, and large moves of prices and rates, give warnings', async () => {
  const dollars = [opening('cash', { amount: 10, currency: 'USD' }), rate(TUE, 'USD', 1), rate(WED, 'USD', '1.11')];
  expect((await run(fund(), ...share, price('X', WED, '60.01'), ...dollars, through(WED))).codes).toEqual([
    'instrument-move',
    'rate-move',
  ]);
  expect(
    (await run(fund(), holding('X', 1), price('X', MON, 1), through(NEXT_MON))).findings.map(
      ({ date, code }) => `${date.slice(8)} ${code}`,
    ),
  ).toEqual(['05 stale-price', '08 stale-price']);
});

test('a figure too large for a record holds its fund, and breaks nothing', async () => {
  expect((await run(fund(), holding('X', 1e17), price('X', TUE, '100000000000000000'), through(TUE))).holds).toEqual([
    `${TUE} unbookable`,
  ]);
});
