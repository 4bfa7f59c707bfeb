import {
  action,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  merged,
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

const bond = {
  kind: 'bond',
  couponPct: '3.65',
  dayCount: 'ACT/365F',
  issueDate: '2020-09-01',
  maturityDate: '2030-09-01',
};
const ratio = (date: string, value: string, more = {}) => price('B', date, value, { kind: 'index-ratio', ...more });

test('a late default bears on a bond that was bought after it', async () => {
  const bought = trade('P', 'buy', WED, { instrumentId: 'B', quantity: 10_000, price: 40 });
  const result = await run(
    fund(),
    instrument('B', bond),
    price('B', WED, 40),
    bought,
    action('default', 'B', TUE, knownOn(FRI)),
    evenings(THU, FRI),
  );
  // It earns 1 a day, and 2 was paid for interest that there was not.
  expect([result.navs.slice(-2), result.line(FRI, 'EUR').value]).toEqual([['100001.00', '100000.00'], '96000.00']);
});

test('a default writes off a coupon that is ex', async () => {
  const terms = { ...bond, issueDate: '2020-09-05', maturityDate: '2030-09-05', exCouponDays: 3 };
  const result = await run(
    fund(),
    holding('B', 10_000, terms),
    price('B', TUE, 50),
    action('default', 'B', THU, {}),
    through(FRI),
  );
  expect(result.navs).toEqual(['105362.00', '105363.00', '105000.00', '105000.00']);
});

test('a corrected index ratio of a day that is not struck yet changes the open trade', async () => {
  const result = await run(
    fund(),
    instrument('B', { ...bond, couponPct: 0, indexed: true }),
    price('B', TUE, 100),
    ...[TUE, WED, FRI].map((day) => ratio(day, '1.2')),
    ratio(FRI, '1.21', knownOn(WED)),
    trade('P', 'buy', TUE, { instrumentId: 'B', quantity: 10_000, price: 100, settleDate: FRI }),
    evenings(TUE, WED),
  );
  expect([result.line(WED, 'P').value, result.restatements.map(({ correctPrice }) => correctPrice)]).toEqual([
    '-12100.00',
    ['99.9000'],
  ]);
});

test.each([
  [
    'index-move',
    '108000.00',
    [
      holding('B', 10_000, { ...bond, couponPct: 0, indexed: true }),
      price('B', TUE, 100),
      price('B', WED, 100),
      ratio(TUE, '1.2'),
      ratio(WED, '12'),
    ],
  ],
  [
    'off-market-action',
    '4050.00',
    [holding('X', 10), price('X', TUE, 45), action('exchange', 'X', WED, { amount: 450 })],
  ],
  [
    'off-market-action',
    '3500.00',
    [
      holding('X', 10),
      holding('O', 1, { kind: 'option', underlyingId: 'X', optionType: 'call', strike: 80, multiplier: 100 }),
      ...[TUE, WED].map((day) => price('X', day, 45)),
      price('O', TUE, 1),
      trade('E', 'exercise', WED, { instrumentId: 'O', quantity: 1 }),
    ],
  ],
])('a slip gives %s, with %s at stake', async (code, atStake, parts) => {
  const { findings } = await run(fund({ maxDoubtPct: 1 }), ...parts, through(WED));
  expect(findings.filter((found) => found.code === code)).toMatchObject([{ date: WED, atStake }]);
});

test('more than is held cannot be exercised, and an index cannot be held', async () => {
  const option = merged(
    holding('O', 1, { kind: 'option' }),
    price('O', TUE, 1),
    trade('E', 'lapse', TUE, { instrumentId: 'O', quantity: 2 }),
  );
  for (const part of [option, merged(holding('I', 1, { kind: 'index' }), price('I', TUE, 1))])
    expect((await run(fund(), part, through(TUE))).holds).toEqual([`${TUE} unbookable`]);
});

test("cancelling a fund's own corporate action brings the general one back", async () => {
  const general = { amount: 2, payDate: TUE };
  const own = { ...general, fundId: 'F', taxPct: 25 };
  const parts = [general, own, { ...own, version: 2, cancelled: true, ...knownOn(WED) }].map((more) =>
    action('dividend', 'X', TUE, more),
  );
  expect((await run(fund(), holding('X', 100), price('X', TUE, 10), ...parts, evenings(TUE, WED))).navs).toEqual([
    '101150.00',
    '101200.00',
  ]);
});

test("a late hedge's gain is its class's alone, and a hedge that is too small is warned of", async () => {
  const classes = [{ id: 'A' }, { id: 'H', currency: 'USD', hedged: true }];
  const result = await run(
    fund({ classes }),
    opening('units', { ref: 'IVO', classId: 'H', quantity: 1000 }),
    ...classes.map(({ id }) => opening('class', { classId: id, amount: 50_000 })),
    ...[rate(TUE, 'USD', '1.25'), rate(WED, 'USD', '1.2')],
    trade('W', 'fx-forward', TUE, {
      settleDate: WED,
      amount: 6000,
      currency: 'USD',
      counterAmount: 4800,
      classId: 'H',
      ...knownOn(THU),
    }),
    rate(TUE, 'USD', 0, { kind: 'forward', days: 30 }),
    evenings(WED, THU),
  );
  // USD 6,000 came in at 1.20, for 4,800.
  expect(result.prices.slice(-2)).toEqual(['50.0000', '50.2000']);
  expect(result.codes).toContain('hedge-ratio');
});

test('a fee list replaces the plain fee, and a band without an end or a rate is refused', async () => {
  const bands = [{ upTo: 50_000, ratePct: '3.65' }, { ratePct: '0.73' }];
  const withFees = (fees: object[]) => run(fund({ classes: [{ id: 'A', managementFeePct: 9, fees }] }), through(TUE));
  expect((await withFees([{ name: 'management', bands }])).line(TUE, 'management').value).toBe('-6.00');
  expect((await withFees([{ name: 'management', bands: bands.toReversed() }])).rejections[0].message).toMatch(
    /^bands.upTo must rise/,
  );
});

test('a closed fund is struck no further, refuses what would deal later, and says if units are left', async () => {
  const result = await run(
    fund({ closedOn: WED }),
    redeem('EARLY', THU, 1),
    redeem('AFTER', FRI, 1, knownOn(FRI)),
    evenings(WED, FRI),
  );
  expect([result.navs.length, result.codes, result.refused]).toEqual([
    2,
    ['closed-with-units'],
    ['EARLY closed', 'AFTER closed'],
  ]);
});
