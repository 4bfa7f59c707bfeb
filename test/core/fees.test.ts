import {
  accrual,
  cash,
  decision,
  FRI,
  fund,
  holding,
  instrument,
  laterTerms,
  NEXT_MON,
  opening,
  price,
  redeem,
  run,
  SAT,
  subscribe,
  SUN,
  through,
  THU,
  TUE,
  WED,
} from '../support/books';

const classes = (terms: object) => ({ classes: [{ id: 'A', ...terms }] });
const owed = (result: { valuations: any[] }) => result.valuations.map(({ feeLiabilities }) => feeLiabilities);

test.each([
  ['rulebook', '90000.00', '9.00'],
  ['before-fees', '70000.00', '7.00'],
  ['net-assets', '40000.00', '4.00'],
])('the fee base %s is %s', async (feeBase, base, fee) => {
  const payables = [
    opening('investment-payable', { amount: 10_000 }),
    opening('unit-payable', { amount: 20_000 }),
    opening('fee-payable', { amount: 30_000 }),
  ];
  const result = await run(fund({ feeBase, ...classes({ managementFeePct: '3.65' }) }), ...payables, through(TUE));
  expect([result.valuations[0].feeBase, result.line(TUE, 'management').value]).toEqual([base, `-${fee}`]);
});

test("a weekend bears fees on Friday's base, each day at its own rate", async () => {
  const terms = [
    fund({ opened: THU, ...classes({ depositaryFeePct: '3.65' }) }),
    laterTerms(SUN, classes({ depositaryFeePct: '7.3' })),
  ];
  // 10 for Friday and for Saturday, 20 for Sunday, and 21 for Monday on 105,000.
  expect(owed(await run(...terms, cash('C', SAT, 'income', 5000), through(NEXT_MON)))).toEqual(['10.00', '61.00']);
});

test.each([
  ['360', '10.17'],
  ['actual', '10.00'],
  ['365', '10.03'],
])('with feeDays %s, a day of a leap year costs %s', async (feeDays, fee) => {
  expect(
    owed(
      await run(
        fund({ feeDays, opened: '2024-09-02', ...classes({ managementFeePct: '3.66' }) }),
        through('2024-09-03'),
      ),
    ),
  ).toEqual([fee]);
});

test("funds of the same manager bear the depositary's fee, and no management fee", async () => {
  const terms = { manager: 'M', ...classes({ managementFeePct: '3.65', depositaryFeePct: '3.65' }) };
  const result = await run(
    fund(terms),
    holding('X', 500, { kind: 'fund', manager: 'M' }),
    price('X', TUE, 100),
    through(TUE),
  );
  expect([result.line(TUE, 'management').value, result.line(TUE, 'depositary').value]).toEqual(['-10.00', '-15.00']);
});

test('an accrual is spread without losing a cent, and paying it leaves the NAV', async () => {
  const result = await run(
    fund(),
    accrual('A', TUE, 200, { untilDate: THU }),
    accrual('P', FRI, 150, { kind: 'pay' }),
    through(FRI),
  );
  expect([owed(result), result.navs.at(-1)]).toEqual([['66.67', '133.33', '200.00', '50.00'], '99800.00']);
});

describe('the performance fee', () => {
  const feeing = (performanceFee: object = {}, more = {}) =>
    fund({ maxPriceMovePct: 100, ...more, ...classes({ performanceFee: { ratePct: 10, ...performanceFee } }) });

  test("starts from the opening NAV, and each day's replaces the last", async () => {
    expect(
      owed(
        await run(
          feeing(),
          cash('1', TUE, 'income', 8000),
          cash('2', WED, 'expense', 5000),
          cash('3', THU, 'expense', 5000),
          through(THU),
        ),
      ),
    ).toEqual(['800.00', '300.00', '0.00']);
  });

  test('is on the gain over the hurdle', async () => {
    expect(owed(await run(feeing({ hurdlePct: '7.3' }), cash('1', TUE, 'income', 100), through(WED)))).toEqual([
      '8.00',
      '6.00',
    ]);
  });

  test("keeps the redeemed units' share for good", async () => {
    expect(
      owed(
        await run(
          feeing(),
          cash('1', TUE, 'income', 8000),
          redeem('R', TUE, 400),
          cash('2', WED, 'expense', 9000),
          through(WED),
        ),
      ),
    ).toEqual(['800.00', '320.00']);
  });

  test('is not changed by a subscription, a levy or a distribution', async () => {
    const levied = feeing({}, { levy: { thresholdPct: 1, factorPct: 2 } });
    const result = await run(
      levied,
      cash('1', TUE, 'income', 8000),
      subscribe('S', TUE, 50_000),
      decision('distribute', THU, { amount: 3 }),
      through(THU),
    );
    expect(owed(result)).toEqual(['800.00', '800.00', '800.00']);
  });

  test("is owed for good at the year's end, when the mark moves to the price", async () => {
    const result = await run(
      feeing({}, { opened: '2025-12-30' }),
      cash('1', '2025-12-31', 'income', 8000),
      cash('2', '2026-01-02', 'income', 1000),
      through('2026-01-02'),
    );
    expect(owed(result)).toEqual(['800.00', '800.00', '900.00']);
  });

  test("follows ESMA's example of the five-year reference period (Q&A 670)", async () => {
    // Each year's result against a flat benchmark, a unit; a fee is due in years 1, 6, 7, 13 and 19.
    const results = [5, 0, -5, 3, 2, 5, 5, -10, 2, 2, 2, 0, 2, -6, 2, 2, -4, 0, 5];
    const years = results.map((result, index) =>
      cash(`${index}`, `${2001 + index}-12-31`, result < 0 ? 'expense' : 'income', Math.abs(result) * 1000),
    );
    const triggers = {
      triggers: [
        { id: '1', date: '2010-12-31', recordedAt: '2011-01-01' },
        { id: '2', date: '2019-12-31' },
      ],
    };
    const result = await run(
      feeing({ benchmark: 'I' }, { opened: '2000-12-31' }),
      instrument('I'),
      price('I', '2000-12-31', 1),
      ...years,
      triggers,
    );
    const fees = result.journal
      .filter(({ ref, debit }) => ref === 'performance' && debit === 'fees')
      .map(({ date, amount }) => `${Number(date.slice(0, 4)) - 2000}: ${amount}`);
    expect(fees).toEqual(['1: 500.00', '6: 500.00', '7: 500.00', '13: 200.00', '19: 100.00']);
  });
});

describe('classes', () => {
  const two = (b: object = {}, terms = {}) => [
    fund({ units: 300, classes: [{ id: 'A' }, { id: 'B', ...b }, { id: 'C', initialPrice: 10 }], ...terms }),
    opening('units', { ref: 'IVO', classId: 'B', quantity: 700 }),
    opening('class', { classId: 'A', amount: 60_000 }),
    opening('class', { classId: 'B', amount: 40_000 }),
  ];
  const navs = (result: any, date: string) =>
    result['unit-prices'].filter((row: any) => row.date === date).map((row: any) => row.nav);

  test('share the result by NAV, bear their own fees and accruals, and leave the odd cent to the largest', async () => {
    // B's fee is 101,000.01 x 40% x 3.65% / 365 = 4.04.
    const result = await run(
      ...two({ managementFeePct: '3.65' }),
      cash('C', TUE, 'income', '1000.01'),
      accrual('X', TUE, 50, { classId: 'B' }),
      through(TUE),
    );
    expect(navs(result, TUE)).toEqual(['60600.01', '40345.96', '0.00']);
  });

  test('one is launched at its initial price, and what an emptied one leaves passes to the others', async () => {
    const orders = [
      subscribe('S', TUE, 20_000, { classId: 'C' }),
      redeem('R', TUE, undefined, { investorId: 'IVO', classId: 'B' }),
    ];
    // B's redeemer takes the class's 40,000 and leaves 1% of it, which goes three to one.
    const result = await run(...two({}, { redemptionFeePct: 1 }), ...orders, through(WED));
    expect([result.settled.map(({ units }) => units), navs(result, WED)]).toEqual([
      ['700.0000', '2000.0000'],
      ['60300.00', '0.00', '20100.00'],
    ]);
  });
});

test.each([
  [{ swing: { thresholdPct: 1, factorPct: 1 }, spread: { issuePct: 1, redeemPct: 1 } }, /^swing and spread/],
  [classes({ managementFeePct: -1 }), /^managementFeePct is -1/],
  [{ currency: 'USD' }, /^currency is USD, but the fund's is EUR/],
  [classes({ currency: 'USD' }), /^currency of class A/],
  [{ timeZone: 'Zagreb' }, /^timeZone/],
])('the later terms %j are refused, and hold the fund', async (terms, message) => {
  const result = await run(fund(), laterTerms(WED, terms), through(TUE));
  expect([result.rejections[0].message, result.holds]).toEqual([
    expect.stringMatching(message),
    [`${TUE} refused-input`],
  ]);
});

test("with nothing to value the opening by, the first day's NAV a unit is the first mark", async () => {
  // The mark is 110, and Wednesday's 1,000 above it bears 20%.
  const classes = [{ id: 'A', performanceFee: { ratePct: 20 } }];
  const result = await run(
    fund({ classes }),
    holding('X', 100),
    price('X', TUE, 100),
    price('X', WED, 110),
    through(WED),
  );
  expect([result.codes, result.navs]).toEqual([['first-mark'], ['110000.00', '110800.00']]);
});
