import {
  action,
  cash,
  fund,
  holding,
  instrument,
  MON,
  opening,
  price,
  rate,
  redeem,
  run,
  subscribe,
  through,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';

test('the six steps', async () => {
  // Assets 100,000 + 500 x 44 + 6,000; liabilities 2,000 + 6,000; price 120,000 / 1,000.
  const result = await run(
    fund(),
    holding('X', 500),
    price('X', TUE, 44),
    opening('fee-payable', { ref: 'audit', amount: 2000 }),
    subscribe('S', TUE, 6000),
    redeem('R', TUE, 75),
    through(TUE),
  );
  expect(result.valuations).toMatchObject([
    {
      totalAssets: '128000.00',
      totalLiabilities: '8000.00',
      nav: '120000.00',
      issuedValue: '6000.00',
      redeemedValue: '9000.00',
      navAfterDealing: '117000.00',
    },
  ]);
  expect(result['unit-prices']).toMatchObject([
    { price: '120.0000', unitsIssued: '50.0000', unitsRedeemed: '75.0000', unitsAfter: '975.0000' },
  ]);
});

test('no liability is netted against an asset, and an overpaid fee is a receivable', async () => {
  const paid = { 'fee-accruals': [{ id: 'P', fundId: 'F', date: TUE, name: 'legal', kind: 'pay', amount: 70 }] };
  const owed = ['investment-payable', 'epm-payable', 'fee-payable', 'unit-payable'].map((kind, index) =>
    opening(kind, { amount: 100 * (index + 1) }),
  );
  const result = await run(
    fund(),
    ...owed,
    paid,
    opening('cash', { amount: -50, currency: 'USD' }),
    rate(TUE, 'USD', 2),
    through(TUE),
  );
  expect(result.valuations).toMatchObject([
    {
      totalAssets: '100000.00',
      investmentLiabilities: '125.00',
      epmLiabilities: '200.00',
      feeLiabilities: '300.00',
      unitLiabilities: '400.00',
    },
  ]);
  expect(result.line(TUE, 'legal')).toMatchObject({ kind: 'receivable', value: '70.00' });
  expect(result.codes).toEqual(['unknown-balance', 'overdraft']);
});

test('a purchase counts on its trade date, and is paid with its costs when it settles', async () => {
  const bought = trade('B', 'buy', TUE, { instrumentId: 'X', quantity: 200, price: 30, costs: 12, settleDate: WED });
  const result = await run(fund(), instrument('X'), bought, price('X', TUE, 31), through(WED));
  expect(result.valuations).toMatchObject([
    { investmentLiabilities: '6012.00', nav: '100188.00' },
    { investmentLiabilities: '0.00', nav: '100188.00' },
  ]);
  expect(result.journal.filter(({ cause }) => cause === 'trades B')).toMatchObject([
    { debit: 'investments', amount: '6000.00' },
    { debit: 'costs', amount: '12.00' },
  ]);
});

test('a bid in a public offer is a receivable until the allotment, when the rest comes back', async () => {
  const allotted = trade('B', 'buy', WED, { instrumentId: 'X', quantity: 100, price: 50, ref: 'BID', settleDate: THU });
  const result = await run(
    fund(),
    instrument('X'),
    trade('BID', 'offer-bid', TUE, { instrumentId: 'X', amount: 8000 }),
    allotted,
    price('X', WED, 50),
    through(THU),
  );
  expect([result.line(TUE, 'BID').value, result.line(WED, 'B').value, result.line(THU, 'EUR').value]).toEqual([
    '8000.00',
    '3000.00',
    '95000.00',
  ]);
  expect(result.valuations.map(({ totalLiabilities }) => totalLiabilities)).toEqual(['0.00', '0.00', '0.00']);
});

test('cash settles an opening receivable by its name, and one that names nothing holds the day', async () => {
  const book = [
    fund(),
    opening('receivable', { ref: 'tax', amount: 500 }),
    cash('C', TUE, 'settle', 200, { ref: 'tax' }),
  ];
  const result = await run(...book, cash('D', WED, 'settle', 1, { ref: 'taxes' }), through(WED));
  expect([result.line(TUE, 'tax').value, ...result.navs]).toEqual(['300.00', '100500.00']);
  expect(result.holds).toEqual([`${WED} unbookable`]);
});

describe('currencies', () => {
  const francs = (terms = {}) => [
    fund({ cash: 0, ...terms }),
    opening('cash', { amount: 7_000_000, currency: 'CHF' }),
    through(TUE),
  ];

  test('a cross rate is divided last', async () => {
    // 7,000,000 x 1.17 / 0.93 = 8,806,451.612...; a cross of 1.258065 would give 8,806,455.
    const result = await run(...francs({ currency: 'USD' }), rate(TUE, 'USD', '1.17'), rate(TUE, 'CHF', '0.93'));
    expect(result.line(TUE, 'CHF')).toMatchObject({ value: '8806451.61', rateTimes: '1.17', rateOver: '0.93' });
  });

  test.each([
    ['hr-2015', '7000000.00'],
    ['hr-2024', '8000000.00'],
  ])("%s takes its own edition's source first", async (rulebook, nav) => {
    const result = await run(
      ...francs({ rulebook }),
      rate(TUE, 'CHF', 1, { source: 'HNB' }),
      rate(TUE, 'CHF', '0.875', { source: 'ECB' }),
      rate(TUE, 'CHF', 2, { source: 'A' }),
    );
    expect(result.navs).toEqual([nav]);
  });

  test('a rate of 7 days ago is used with a warning, and one of 8 holds the day', async () => {
    expect((await run(...francs(), rate('2025-08-26', 'CHF', 1))).codes).toEqual(['stale-rate']);
    expect((await run(...francs(), rate('2025-08-25', 'CHF', 1))).holds).toEqual([`${TUE} missing-rate`]);
  });

  test('pence are hundredths of a pound, and yen have no decimals', async () => {
    // 3 x 1,234.5p = 37.035, so 37.04; x 200 = 7,408.
    const result = await run(
      fund({ currency: 'JPY' }),
      holding('X', 3, { currency: 'GBX' }),
      price('X', TUE, '1234.5'),
      rate(TUE, 'JPY', 200, { base: 'GBP' }),
      through(TUE),
    );
    expect(result.line(TUE, 'X')).toMatchObject({ currency: 'GBP', localValue: '37.04', value: '7408' });
  });
});

describe('corporate actions', () => {
  const held = [fund({ cash: 0 }), holding('X', 900), price('X', TUE, 100)];

  test('a dividend is a receivable net of tax, and an older price is taken less the gross', async () => {
    const result = await run(
      ...held,
      action('dividend', 'X', WED, { amount: 4, taxPct: 25, payDate: THU }),
      through(THU),
    );
    expect([result.line(WED, 'dividend-1').value, result.line(WED, 'X').price, result.line(THU, 'EUR').value]).toEqual([
      '2700.00',
      '96',
      '2700.00',
    ]);
  });

  test('a split of three for one divides an older price last', async () => {
    const result = await run(...held, action('split', 'X', WED, { newUnits: 3, oldUnits: 1 }), through(WED));
    expect(result.line(WED, 'X')).toMatchObject({ quantity: '2700', value: '90000.00', workings: '2700 * 100 / 3' });
  });

  test('an exchange replaces the holding, and a spin-off adds one and needs a new price', async () => {
    const giving = { newUnits: 1, oldUnits: 2, newInstrumentId: 'Y' };
    const exchanged = await run(
      ...held,
      instrument('Y'),
      price('Y', WED, 200),
      action('exchange', 'X', WED, giving),
      through(WED),
    );
    expect([exchanged.line(WED, 'X'), exchanged.line(WED, 'Y').quantity]).toEqual([undefined, '450']);
    const spun = [...held, instrument('Y'), price('Y', WED, 20), action('spin-off', 'X', WED, giving), through(WED)];
    expect((await run(...spun)).holds).toEqual([`${WED} missing-price`]);
    expect((await run(...spun, price('X', WED, 90))).navs).toEqual(['90000.00', '90000.00']);
  });

  test('a second split on one ex-date is refused, and the first stands', async () => {
    const split = (id: string) => action('split', 'X', WED, { id, newUnits: 2, oldUnits: 1 });
    const result = await run(...held, split('A'), split('B'), through(WED));
    expect([result.refused, result.line(WED, 'X').quantity]).toEqual([['B conflict'], '1800']);
  });
});

describe('which price', () => {
  const priced = async (terms: any, ...parts: any[]) =>
    (await run(fund(), holding('X', 100, terms), ...parts, through(TUE))).line(TUE, 'X');

  test('an override comes first, with its reason, and one with no reason is refused', async () => {
    const override = price('X', TUE, 7, { kind: 'override', reason: 'Trading was halted' });
    expect(await priced({}, price('X', TUE, 9), override)).toMatchObject({
      price: '7',
      method: 'override',
      article: '7(2)',
      reason: 'Trading was halted',
    });
    expect((await run(fund(), price('X', TUE, 7, { kind: 'override' }))).rejections[0].message).toMatch(
      /^reason is needed/,
    );
  });

  test("the secondary source's price of the day comes before the primary's of yesterday", async () => {
    const line = await priced(
      { primarySource: 'P', secondarySource: 'S' },
      price('X', MON, 1, { source: 'P' }),
      price('X', TUE, 2, { source: 'S' }),
      price('X', TUE, 3, { source: 'A' }),
    );
    expect(line).toMatchObject({ price: '2', priceSource: 'S', priceDate: TUE });
  });

  test("an index fund's source comes before the instrument's own", async () => {
    const result = await run(
      fund({ priceSource: 'INDEX' }),
      holding('X', 1, { primarySource: 'P' }),
      price('X', TUE, 1, { source: 'P' }),
      price('X', TUE, 2, { source: 'INDEX' }),
      through(TUE),
    );
    expect(result.line(TUE, 'X').priceSource).toBe('INDEX');
  });

  test('with no close, a share takes its last trade, and Croatian debt the weighted average', async () => {
    const trades = [
      price('X', TUE, 97, { kind: 'trade', time: '14:00:00', volume: 100 }),
      price('X', TUE, 99, { kind: 'trade', time: '09:00:00', volume: 300 }),
    ];
    expect(await priced({}, ...trades)).toMatchObject({ price: '97', method: 'last-trade' });
    expect(await priced({ kind: 'bond', market: 'HR' }, ...trades)).toMatchObject({
      price: '98.5',
      method: 'weighted-average',
    });
  });

  test("fund units take their published price and no trade, and debt takes the day's composite under 2024 alone", async () => {
    expect(await priced({ kind: 'fund' }, price('X', MON, 5), price('X', TUE, 6, { kind: 'trade' }))).toMatchObject({
      price: '5',
      article: '7(6)',
    });
    const bond = [
      holding('X', 100, { kind: 'bond' }),
      price('X', MON, 95),
      price('X', TUE, 96, { kind: 'composite' }),
      through(TUE),
    ];
    expect((await run(fund(), ...bond)).line(TUE, 'X').price).toBe('96');
    expect((await run(fund({ rulebook: 'hr-2015' }), ...bond)).line(TUE, 'X').price).toBe('95');
  });

  test('a later version of a price replaces it, even under another date', async () => {
    expect(
      await priced(
        {},
        price('X', MON, 4),
        price('X', TUE, 5, { id: 'P' }),
        price('X', WED, 5, { id: 'P', version: 2 }),
      ),
    ).toMatchObject({ price: '4' });
  });

  test('an OTC derivative needs an estimate, and one over six months old gives a warning', async () => {
    const swap = [fund(), holding('X', 1, { kind: 'otc' }), through(TUE)];
    expect((await run(...swap, price('X', TUE, 5))).holds).toEqual([`${TUE} missing-estimate`]);
    const result = await run(...swap, price('X', '2025-03-01', -300, { kind: 'estimate', reason: 'Model' }));
    expect([result.codes, result.valuations[0].investmentLiabilities]).toEqual([['old-estimate'], '300.00']);
  });
});

describe('the active-market test', () => {
  const quarter = (tradingDays: number, terms = {}) => [
    fund({ opened: '2025-06-30' }),
    holding('X', 1, terms, {}, '2025-06-30'),
    price('X', '2025-06-30', 10),
    ...Array.from({ length: tradingDays }, (_, index) => price('X', `2025-09-${10 + index}`, 10)),
    price('X', '2025-09-30', 10, { volume: 0 }),
    through('2025-10-09'),
  ];

  test('a share with 19 trading days is held from the seventh working day, and one with 20 is not', async () => {
    const result = await run(...quarter(19));
    expect(result.findings.filter(({ code }) => code === 'inactive-market').map(({ date }) => date.slice(8))).toEqual([
      '01',
      '02',
      '03',
      '06',
      '07',
      '08',
    ]);
    expect(result.holds).toEqual(['2025-10-09 missing-estimate']);
    expect((await run(...quarter(20))).holds).toEqual([]);
  });

  test('debt needs 15, and one listed for a quarter of the quarter needs a quarter as many', async () => {
    expect((await run(...quarter(15, { kind: 'bond' }))).holds).toEqual([]);
    expect((await run(...quarter(5, { listedOn: '2025-09-08' }))).holds).toEqual([]); // 23 of 92 days
    expect((await run(...quarter(4, { listedOn: '2025-09-08' }))).holds).toHaveLength(1);
  });

  test('the estimate counts from the new quarter', async () => {
    const result = await run(...quarter(1), price('X', '2025-09-20', 9, { kind: 'estimate', reason: 'Peers' }));
    expect([result.line('2025-09-30', 'X').price, result.line('2025-10-01', 'X').price]).toEqual(['10', '9']);
  });
});
