import {
  decision,
  FRI,
  fund,
  holding,
  instrument,
  MON,
  price,
  run,
  through,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';

const bond = (terms: object) => ({
  kind: 'bond',
  couponPct: '7.3',
  issueDate: '2020-09-04',
  maturityDate: '2030-09-04',
  ...terms,
});

async function accruedOn(day: string, opened: string, terms: object) {
  const result = await run(
    fund({ rulebook: 'hr-2015', opened }),
    holding('B', 1_000_000, bond(terms), {}, opened),
    price('B', day, 100),
    through(day),
  );
  return result.line(day, 'B').accrued;
}

describe('accrued interest', () => {
  // 73,000 a year since 10 November 2023; 31 January 2024 is 82 days on, 52 of them in 2023.
  test.each([
    ['ACT/ACT-ICMA', '16355.19'], // 82 / 366
    ['ACT/ACT-ISDA', '16383.61'], // 52 / 365 + 30 / 366
    ['ACT/365F', '16400.00'],
    ['ACT/360', '16627.78'],
    ['30/360', '16425.00'], // 81 days
    ['30E/360', '16222.22'], // 80 days
  ])('%s', async (dayCount, accrued) => {
    expect(await accruedOn('2024-01-31', '2024-01-30', { dayCount, maturityDate: '2030-11-10' })).toBe(accrued);
  });

  test('a long first period is measured by the regular periods that it touches', async () => {
    // 61 days of the 366 to 1 July 2024, and 63 of the 365 after: 12,166.67 + 12,600.
    const terms = { issueDate: '2024-05-01', firstCouponDate: '2025-07-01', maturityDate: '2030-07-01' };
    expect(await accruedOn('2024-09-02', '2024-09-01', terms)).toBe('24766.67');
  });

  test('coupons stay on month ends if the maturity is one', async () => {
    // From 31 August, not the 28th: 2 of 181 days of 36,500.
    expect(await accruedOn(TUE, MON, { couponsPerYear: 2, maturityDate: '2031-02-28' })).toBe('403.31');
  });

  test('a perpetual counts on from its first coupon, and nothing accrues before the issue', async () => {
    expect(await accruedOn(TUE, MON, { maturityDate: undefined, firstCouponDate: '2021-08-23' })).toBe('2000.00');
    expect(await accruedOn(TUE, MON, { issueDate: FRI })).toBe('0.00');
  });
});

test('an ex coupon is a receivable, and goes to whoever had settled before it', async () => {
  // 20 a day on 100,000. The second 100,000 settles ex: it gets no coupon, and is paid 20 for the day that is left.
  const bought = trade('P', 'buy', TUE, { instrumentId: 'B', quantity: 100_000, price: 100, settleDate: WED });
  const result = await run(
    fund(),
    holding('B', 100_000, bond({ exCouponDays: 1 })),
    price('B', TUE, 100),
    bought,
    through(THU),
  );
  expect(result.line(TUE, 'P').value).toBe('-99980.00');
  expect(result['valuation-lines'].filter(({ date, ref }) => date === WED && ref.startsWith('B'))).toMatchObject([
    { accrued: '-40.00' },
    { kind: 'receivable', ref: `B@${THU}`, value: '7300.00' },
  ]);
  expect(result.navs).toEqual(['207260.00', '207280.00', '207320.00']);
});

test("a floating rate's fixing starts with its period, and the old coupon keeps the old rate", async () => {
  const fixing = instrument('B', bond({ from: THU, couponPct: '3.65' }));
  const result = await run(fund(), holding('B', 100_000, bond({})), fixing, price('B', TUE, 100), through(FRI));
  expect([result.line(THU, 'EUR').value, result.line(FRI, 'B').accrued]).toEqual(['107300.00', '10.00']);
});

test('at maturity the redemption and the last coupon are cash', async () => {
  const result = await run(
    fund(),
    holding('B', 10_000, bond({ maturityDate: THU, redemptionPct: 101 })),
    price('B', TUE, 101),
    through(FRI),
  );
  expect([result.line(FRI, 'EUR').value, result.line(THU, 'B')]).toEqual(['110830.00', undefined]);
});

describe('amortised cost', () => {
  const bill = instrument('Z', { kind: 'bill', measure: 'amortised-cost', maturityDate: '2025-09-06' });
  const buy = (id: string, date: string, at: string, more = {}) =>
    trade(id, 'buy', date, { instrumentId: 'Z', quantity: 10_000, price: at, ...more });

  test('it grows at the effective rate, with the costs as part of the cost', async () => {
    // 9,801 x (10,000 / 9,801) ^ (2 / 4) = 9,900.
    const result = await run(fund({ rulebook: 'hr-2015' }), bill, buy('P', TUE, '98', { costs: 1 }), through(THU));
    expect([result.line(TUE, 'Z').value, result.line(THU, 'Z').value, result.navs[0]]).toEqual([
      '9801.00',
      '9900.00',
      '100000.00',
    ]);
  });

  test('under 2015 a new purchase of a bill resets the yield of all of it', async () => {
    expect(
      (await run(fund({ rulebook: 'hr-2015' }), bill, buy('P', TUE, '98'), buy('Q', WED, '99.5'), through(WED))).line(
        WED,
        'Z',
      ).value,
    ).toBe('19900.00');
  });

  test('under 2024 only what was bought before 2023 stays at amortised cost', async () => {
    const old = holding(
      'Z',
      10_000,
      { kind: 'bond', measure: 'amortised-cost', maturityDate: '2030-01-01' },
      { amount: 10_000, since: '2022-12-31' },
    );
    const result = await run(fund(), old, buy('P', TUE, '95'), price('Z', TUE, 96), through(TUE));
    expect(result['valuation-lines'].filter(({ ref }) => ref === 'Z')).toMatchObject([
      { method: 'amortised-cost', value: '10000.00' },
      { method: 'close', value: '9600.00' },
    ]);
  });

  test('many purchases are each worth their own flows, before and after a coupon, in one term each', async () => {
    // A year ago 32,500 were bought at 10%, in 25 parts, and 100 at 25%: 10 / 1.25 + 110 / 1.25 ^ 2 = 78.40.
    // Wednesday: 35,750 / 1.1 ^ (1 / 365) + 98 / 1.25 ^ (1 / 365). Thursday, less the coupon: 32,500 + 88.
    const terms = bond({ measure: 'amortised-cost', couponPct: 10, maturityDate: '2026-09-04' });
    const bought = (quantity: number, amount: number | string = quantity) =>
      holding('Z', quantity, terms, { amount, since: '2024-09-04' });
    const atTenPct = Array.from({ length: 25 }, (_, index) => bought(100 * (index + 1)));
    const result = await run(fund({ rulebook: 'hr-2015' }), ...atTenPct, bought(100, '78.40'), through('2025-09-30'));
    expect([WED, THU, FRI].map((day) => result.line(day, 'Z').value)).toEqual(['35838.61', '32588.00', '32596.54']);
    expect(result.line(WED, 'Z').workings.split(' + ')).toHaveLength(26);
    // 7, 8, 12 and 26 days after Thursday: 32,500 * 1.1 ^ (days / 365) + 88 * 1.25 ^ (days / 365).
    expect(['11', '12', '16', '30'].map((date) => result.line(`2025-09-${date}`, 'Z').value)).toEqual([
      '32647.84',
      '32656.39',
      '32690.65',
      '32810.81',
    ]);
  });

  const atPar = (nominal: number) =>
    holding(
      'Z',
      nominal,
      { kind: 'bond', measure: 'amortised-cost', couponPct: 0, maturityDate: '2030-01-01' },
      { amount: nominal, since: '2022-01-01' },
    );

  test('under 2015 bonds at amortised cost above a tenth of the NAV give a warning', async () => {
    expect((await run(fund({ rulebook: 'hr-2015', cash: 90_000 }), atPar(10_000), through(TUE))).codes).toEqual([]);
    expect((await run(fund({ rulebook: 'hr-2015', cash: 90_000 }), atPar(10_001), through(TUE))).codes).toEqual([
      'amortised-limit',
    ]);
  });

  test('an impairment stands until the next, which never lifts it above amortised cost', async () => {
    const result = await run(
      fund(),
      atPar(10_000),
      decision('impair', TUE, { ref: 'Z', pct: 30 }),
      decision('impair', THU, { ref: 'Z', pct: 0 }),
      through(THU),
    );
    expect([TUE, WED, THU].map((day) => result.line(day, 'Z').value)).toEqual(['7000.00', '7000.00', '10000.00']);
  });

  test.each([
    ['hr-2024', '90', []],
    ['hr-2024', '89.9', ['impairment-sign']],
    ['hr-2015', '60', []],
    ['hr-2015', '59.9', ['impairment-sign']],
  ])('under %s a market price of %s gives the warnings %j', async (rulebook, market, codes) => {
    expect(
      (await run(fund({ rulebook }), atPar(1000), price('Z', '2024-08-30', 100), price('Z', TUE, market), through(TUE)))
        .codes,
    ).toEqual(codes);
  });
});

test.each([
  [{ kind: 'bond', couponPct: 3 }, /^couponPct needs a maturityDate/],
  [{ kind: 'bond', dayCount: 'BUS/252' }, /^dayCount is "BUS\/252"/],
  [bond({ couponsPerYear: 5 }), /^couponsPerYear is 5/],
  [{ kind: 'bill' }, /^maturityDate is needed/],
  [{ kind: 'equity', measure: 'amortised-cost' }, /^measure/],
])('the terms %j are refused on arrival', async (terms, message) => {
  expect((await run(fund(), instrument('B', terms))).rejections).toMatchObject([
    { code: 'invalid', message: expect.stringMatching(message) },
  ]);
});
