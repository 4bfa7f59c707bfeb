import { filesOf } from '../../src/book/writing';
import { keyOf } from '../../src/engine/state/sections';
import {
  action,
  bookOf,
  cash,
  decision,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  laterTerms,
  merged,
  NEXT_MON,
  opening,
  order,
  price,
  printed,
  rate,
  redeem,
  run,
  runFolder,
  subscribe,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';

const restated = (result: any) =>
  result.restatements.map((row: any) => `${row.date.slice(8)}: ${row.publishedPrice} > ${row.correctPrice}`);
const plan = (result: any) =>
  result.compensations.map(
    (row: any) => `${row.foundOn.slice(8)} ${row.orderId}: ${row.payer} > ${row.payee} ${row.amount ?? row.units}`,
  );

/** Half in cash and half in X, which is really worth 100 throughout. */
const half = [fund({ cash: 50_000 }), holding('X', 500), price('X', WED, 100)];
const tuesday = (...closes: [number, string?][]) =>
  merged(...closes.map(([close, known]) => price('X', TUE, close, known ? knownOn(known) : {})));

describe('a late record is booked with the next day, and its days are restated', () => {
  const steady = [...half, tuesday([100]), evenings(TUE, WED, THU)];

  test.each([
    [
      'a back-dated trade',
      [trade('B', 'buy', TUE, { instrumentId: 'X', quantity: 100, price: 98, ...knownOn(THU) })],
      ['02: 100.0000 > 100.2000', '03: 100.0000 > 100.2000'],
      '100200.00',
    ],
    [
      'a cancellation',
      [
        cash('C', WED, 'expense', 300),
        cash('C', WED, 'expense', 300, { version: 2, cancelled: true, ...knownOn(THU) }),
      ],
      ['03: 99.7000 > 100.0000'],
      '100000.00',
    ],
    [
      'a record moved to a later day',
      [cash('C', TUE, 'income', 40), cash('C', WED, 'income', 40, { version: 2, ...knownOn(THU) })],
      ['02: 100.0400 > 100.0000'],
      '100040.00',
    ],
    [
      'a corrected rate',
      [
        opening('cash', { amount: 1000, currency: 'USD' }),
        rate(TUE, 'USD', 2),
        rate(WED, 'USD', 1),
        rate(TUE, 'USD', 1, knownOn(THU)),
      ],
      ['02: 100.5000 > 101.0000'],
      '101000.00',
    ],
    [
      'a missed split',
      [action('split', 'X', WED, { newUnits: 101, oldUnits: 100, ...knownOn(THU) })],
      ['03: 100.0000 > 100.5000'],
      '100500.00',
    ],
    [
      'a fee rate',
      [laterTerms(WED, { classes: [{ id: 'A', managementFeePct: '3.65' }], ...knownOn(THU) })],
      ['03: 100.0000 > 99.9900'],
      '99980.00',
    ],
    [
      'a distribution',
      [decision('distribute', WED, { amount: '0.5', ...knownOn(THU) })],
      ['03: 100.0000 > 99.5000'],
      '99500.00',
    ],
    [
      'an opening balance',
      [opening('receivable', { ref: 'tax', amount: 60, ...knownOn(THU) })],
      ['02: 100.0000 > 100.0600', '03: 100.0000 > 100.0600'],
      '100060.00',
    ],
  ])('%s', async (_, parts: any[], restatements, nav) => {
    const result = await run(...steady, ...parts);
    expect([restated(result), result.navs.at(-1), result.codes.includes('late-fact')]).toEqual([
      restatements,
      nav,
      true,
    ]);
  });

  test('but not a price that the fund never used, nor one that comes again unchanged', async () => {
    const result = await run(
      ...steady,
      instrument('Y'),
      price('Y', TUE, 1, knownOn(THU)),
      price('X', TUE, 100, knownOn(THU)),
    );
    expect([result.restatements, result.codes]).toEqual([[], []]);
  });

  test('and the price of a holding that has since been sold counts', async () => {
    const result = await run(
      ...steady,
      trade('S', 'sell', WED, { instrumentId: 'X', quantity: 500, price: 100 }),
      price('X', TUE, 101, knownOn(THU)),
    );
    expect(restated(result)).toEqual(['02: 100.0000 > 100.5000']);
  });

  test('if a day lacks a price for it, it is booked now and restated when the price comes', async () => {
    const bought = [
      instrument('Y'),
      trade('B', 'buy', TUE, { instrumentId: 'Y', quantity: 10, price: 50, ...knownOn(WED) }),
      price('Y', WED, 60),
    ];
    const result = await run(...steady, ...bought, price('Y', TUE, 55, knownOn(THU)));
    expect([result.navs, result.codes.includes('not-restated'), restated(result)]).toEqual([
      ['100000.00', '100100.00', '100100.00'],
      true,
      ['02: 100.0000 > 100.0500'],
    ]);
  });
});

test.each([
  ['mixed', '102', false],
  ['mixed', '102.002', true],
  ['bond', '101.402', true],
  ['money-market', '100.6', false],
  ['money-market', '100.602', true],
])('in a %s fund, that a right close of %s is material is %s', async (kind, close, material) => {
  const result = await run(
    fund({ cash: 50_000, kind, maxPriceMovePct: 5 }),
    ...half.slice(1),
    price('X', TUE, 100),
    price('X', TUE, close, knownOn(WED)),
    evenings(TUE, WED),
  );
  expect(result.restatements).toMatchObject([{ material }]);
});

describe('compensation', () => {
  const accept = (date: string) => decision('compensate', date, knownOn(date));

  test('for a price too high the manager pays, and an investor who is owed under EUR 1.50 is waived', async () => {
    const orders = [subscribe('S', TUE, 2100), subscribe('T', TUE, 21, { investorId: 'EVA' }), redeem('R', TUE, 30)];
    const result = await run(...half, tuesday([110], [100, WED]), ...orders, evenings(TUE, WED));
    expect(plan(result)).toEqual([
      '03 R: manager > fund 150.00',
      '03 S: manager > investor 100.00',
      '03 T: manager > investor 1.00',
    ]);
    expect(result.compensations).toMatchObject([
      { waived: false, dueDate: '2025-11-02' },
      { waived: false },
      { waived: true },
    ]);
  });

  test('for a price too low, acceptance corrects the units, books what the fund owes, and publishes the day again', async () => {
    const result = await run(
      ...half,
      tuesday([90], [100, WED]),
      subscribe('S', TUE, 1900),
      redeem('R', TUE, 30),
      accept(THU),
      evenings(TUE, WED, THU),
    );
    expect(plan(result)).toEqual(['03 R: fund > investor 150.00', '03 S: investor > fund -1.0000']);
    expect(result['unit-prices'].slice(2)).toMatchObject([
      { date: TUE, revision: 2, price: '100.0000' },
      { date: THU, price: '100.0000', unitsBefore: '989.0000' },
    ]);
  });

  test('a second error on the same day is measured from the first correction, so no one is paid twice', async () => {
    const closes = tuesday([110], [100, WED], [96, FRI]);
    const result = await run(
      ...half,
      closes,
      subscribe('S', TUE, 2100),
      redeem('R', TUE, 30),
      accept(THU),
      evenings(TUE, WED, THU, FRI),
    );
    expect(plan(result).slice(2)).toEqual(['05 R: manager > fund 60.00', '05 S: manager > investor 40.00']);
    expect(restated(result).filter((row: string) => row.startsWith('02'))).toEqual([
      '02: 105.0000 > 100.0000',
      '02: 100.0000 > 98.0000',
    ]);
  });

  test('a subscriber who was paid in cash is not given the units as well', async () => {
    // 20 units at 105, and 100 in cash for 21 at 100. At 102.5, 2,100 buys 20.4878: 0.5122 fewer.
    const result = await run(
      ...half,
      tuesday([110], [100, WED], [105, FRI]),
      subscribe('S', TUE, 2100),
      accept(THU),
      evenings(TUE, WED, THU, FRI),
    );
    expect(plan(result)).toEqual(['03 S: manager > investor 100.00', '05 S: investor > fund -0.5122']);
  });

  test("a new plan keeps the open one's earlier days", async () => {
    const closes = merged(
      tuesday([110], [100, WED]),
      price('X', THU, 110),
      price('X', THU, 100, knownOn(FRI)),
      price('X', FRI, 100),
    );
    const result = await run(...half, closes, redeem('R', TUE, 1), redeem('Q', THU, 1), evenings(TUE, WED, THU, FRI));
    expect(result.compensations.map(({ foundOn, orderId }) => `${foundOn.slice(8)} ${orderId}`)).toEqual([
      '03 R',
      '05 R',
      '05 Q',
    ]);
  });

  test('an error that is taken back withdraws its plan', async () => {
    const result = await run(
      ...half,
      tuesday([100], [110, WED], [100, THU]),
      redeem('R', TUE, 30),
      accept(FRI),
      evenings(TUE, WED, THU, FRI),
    );
    expect([result.navs.at(-1), result.codes]).toEqual([
      '97000.00',
      expect.arrayContaining(['restatement-withdrawn', 'idle-decision']),
    ]);
  });
});

test('a correction older than the days that are kept is booked, and says that it could not be restated', async () => {
  const bought = (more: object) => trade('B', 'buy', TUE, { instrumentId: 'X', quantity: 100, price: 100, ...more });
  const dividend = action('dividend', 'X', NEXT_MON, { amount: 1, payDate: NEXT_MON });
  const book = merged(
    ...half,
    tuesday([100]),
    price('X', NEXT_MON, 100),
    dividend,
    bought({}),
    bought({ version: 2, quantity: 300, ...knownOn('2025-09-30') }),
    evenings('2025-09-29', '2025-09-30'),
  );
  const { events, store } = await runFolder(bookOf(filesOf(book)), 7);
  const result = printed(events);
  expect(result.navs.slice(-2)).toEqual(['100600.00', '100800.00']);
  expect(result.restatements.map(({ date }) => date.slice(8))).toEqual(['22', '23', '24', '25', '26', '29']);
  expect(result.findings.filter(({ code }) => code === 'not-restated')).toMatchObject([{ ref: 'B' }]);
  expect((await store.read('F', [keyOf('days', '2025-09-18'), keyOf('days', '2025-09-19')])).map(Boolean)).toEqual([
    false,
    true,
  ]);
});

test("a price's move is explained by cause, and the parts add up", async () => {
  const dollars = [opening('cash', { amount: 10_000, currency: 'USD' }), rate(TUE, 'USD', 1), rate(WED, 'USD', '1.25')];
  const wednesday = [
    cash('I', WED, 'income', 300),
    cash('E', WED, 'expense', 70),
    { 'fee-accruals': [{ id: 'A', fundId: 'F', date: WED, name: 'audit', amount: 20 }] },
  ];
  const result = await run(
    ...half,
    tuesday([98]),
    ...dollars,
    ...wednesday,
    cash('L', TUE, 'income', 5, knownOn(WED)),
    evenings(TUE, WED),
  );
  expect(result['price-moves']).toMatchObject([
    {
      previousPrice: '109.0000',
      market: '1.0000',
      currency: '-2.0000',
      income: '0.3000',
      fees: '-0.0200',
      costs: '-0.0700',
      corrections: '0.0050',
      dealing: '0.0000',
      price: '108.2150',
    },
  ]);
});

test('units that a plan takes back from an investor who has given them away are reported', async () => {
  // IVO paid 10,000 at 100 for 100 units. With the late income the price was 125, which gives 80.
  const result = await run(
    fund({ maxPriceMovePct: 50 }),
    subscribe('S', TUE, 10_000),
    order('G', 'transfer', WED, { investorId: 'IVO', toInvestorId: 'ANA', units: 100 }),
    cash('C', TUE, 'income', 25_000, knownOn(THU)),
    decision('compensate', THU),
    evenings(TUE, WED, THU),
  );
  expect(result.findings.filter(({ code }) => code === 'units-not-recovered')).toMatchObject([
    { ref: 'S', message: expect.stringContaining('no longer holds 20 of the units') },
  ]);
});

test("each of an investor's claims is taken from what the ones before have left", async () => {
  // Each 10,000 bought 100 units, and should have bought 80. IVO keeps 30, which cover the first 20 and half the next.
  const result = await run(
    fund({ maxPriceMovePct: 50 }),
    subscribe('S1', TUE, 10_000),
    subscribe('S2', TUE, 10_000),
    order('G', 'transfer', WED, { investorId: 'IVO', toInvestorId: 'ANA', units: 170 }),
    cash('C', TUE, 'income', 25_000, knownOn(THU)),
    decision('compensate', THU),
    evenings(TUE, WED, THU),
  );
  expect(result.findings.filter(({ code }) => code === 'units-not-recovered')).toMatchObject([
    { ref: 'S2', message: expect.stringContaining('no longer holds 10 of the units') },
  ]);
});
