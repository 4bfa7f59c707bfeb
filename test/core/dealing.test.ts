import {
  decision,
  evenings,
  FRI,
  fund,
  knownOn,
  laterTerms,
  MON,
  NEXT_MON,
  opening,
  order,
  rate,
  redeem,
  run,
  SAT,
  subscribe,
  through,
  THU,
  TUE,
  WED,
} from '../support/books';

const story = (result: any, id: string) =>
  result['order-statuses']
    .filter((row: any) => row.orderId === id)
    .map((row: any) => `${row.date?.slice(8) ?? '--'} ${row.status}`);

test("an order of Saturday deals at Monday's price, and a redemption is paid three working days on", async () => {
  const result = await run(fund({ opened: FRI }), redeem('R', SAT, 10), through(NEXT_MON));
  expect(result.settled).toMatchObject([
    { date: NEXT_MON, grossAmount: '1000.00', payDate: '2025-09-11', unitsHeld: '990.0000' },
  ]);
});

test('a subscription waits for its money, and pays its entry charge out of it', async () => {
  const unpaid = subscribe('S', TUE, 1234, { paidAt: undefined, ...knownOn(TUE) });
  const result = await run(
    fund({ classes: [{ id: 'A', entryFeePct: 2 }] }),
    unpaid,
    subscribe('S', TUE, 1234, { version: 2, paidAt: `${WED}T08:00`, ...knownOn(WED) }),
    evenings(TUE, WED),
  );
  expect(result.settled).toMatchObject([{ date: WED, charge: '24.68', units: '12.0932' }]);
  expect(story(result, 'S')).toEqual(['02 waiting-for-payment', '03 accepted', '03 settled']);
});

test('a redemption of an amount rounds its units up, and one of more than was held is refused whole', async () => {
  const result = await run(
    fund({ cash: 70_000 }),
    redeem('A', TUE, undefined, { amount: 100 }),
    subscribe('B', TUE, 7000, { investorId: 'ANA' }),
    redeem('C', TUE, 999),
    through(TUE),
  );
  expect(result.settled).toMatchObject([{ units: '1.4286', grossAmount: '100.00' }, { orderId: 'B' }]);
  expect([result.refused, story(result, 'C')]).toEqual([['C insufficient-units'], ['02 accepted', '02 refused']]);
});

test('redemptions never take more than the class has', async () => {
  const result = await run(fund({ cash: 200, units: 3, priceDecimals: 0 }), redeem('R', TUE, undefined), through(TUE));
  expect([result.prices, result.settled[0].grossAmount]).toEqual([['67'], '200.00']);
});

test('each lot pays the exit charge of its own age, which a transfer keeps', async () => {
  const terms = {
    units: 0,
    classes: [
      {
        id: 'A',
        exitFees: [
          { heldUnderDays: 10, ratePct: 4 },
          { heldUnderDays: 100, ratePct: 1 },
        ],
      },
    ],
  };
  const lots = [
    ['2025-08-30', 600],
    ['2025-08-24', 300],
    ['2020-01-01', 100],
  ].map(([since, quantity]) => opening('units', { ref: 'ANA', since, quantity }));
  const result = await run(
    fund(terms),
    ...lots,
    order('X', 'transfer', TUE, { units: 450, toInvestorId: 'IVO' }),
    redeem('R', WED, undefined, { investorId: 'IVO' }),
    through(WED),
  );
  // 100 free, 300 that are just 10 days old at 1%, and 50 at 4%.
  expect(result.settled).toMatchObject([
    { kind: 'transfer', unitsHeld: '550.0000' },
    { charge: '500.00', netAmount: '44500.00' },
  ]);
});

test('a class in another currency deals at its converted price, and a switch into it is two settled orders', async () => {
  const classes = [{ id: 'A' }, { id: 'U', currency: 'USD', initialPrice: 10, entryFeePct: 5 }];
  const result = await run(
    fund({ classes }),
    rate(TUE, 'USD', '1.25'),
    order('W', 'switch', TUE, { classId: 'A', toClassId: 'U', units: 8 }),
    through(TUE),
  );
  expect(result.settled).toMatchObject([
    { side: 'out', grossAmount: '800.00' },
    { side: 'in', currency: 'USD', price: '12.5000', grossAmount: '1000.00', charge: '0.00', units: '80.0000' },
  ]);
});

test('a redemption waits out its notice', async () => {
  expect((await run(fund({ noticeDays: 3 }), redeem('R', WED, 1), through(NEXT_MON))).settled).toMatchObject([
    { date: NEXT_MON },
  ]);
});

test('an order that comes after its day was struck deals at the next price', async () => {
  const result = await run(fund(), redeem('R', TUE, 1, knownOn(WED)), evenings(TUE, WED));
  expect([result.settled[0].date, result.codes]).toEqual([WED, ['late-order']]);
});

test('an order that has dealt cannot be cancelled', async () => {
  const result = await run(
    fund(),
    redeem('R', TUE, 1),
    redeem('R', TUE, 1, { version: 2, cancelled: true, ...knownOn(WED) }),
    evenings(TUE, WED),
  );
  expect([result.refused, story(result, 'R')]).toEqual([
    ['R already-dealt'],
    ['02 accepted', '02 settled', '-- change-refused'],
  ]);
});

test.each([
  ['cancelled', subscribe('S', TUE, 500, { cancelled: true })],
  ['refused', subscribe('S', TUE, 500, { classId: 'Z' })],
  ['refused', subscribe('S', TUE, '0.01')],
])('the money of an order that is %s is owed until it has gone back', async (status, part) => {
  const result = await run(fund({ redemptionPayDays: 2, unitDecimals: 2 }), part, through(THU));
  expect(result.valuations.map(({ unitLiabilities }) => unitLiabilities !== '0.00')).toEqual([true, true, false]);
  expect([new Set(result.navs), result['order-statuses'].at(-1)]).toMatchObject([
    new Set(['100000.00']),
    { status, refundDate: THU },
  ]);
});

test('an order that missed the opening day carries over, with its liability and without its cash', async () => {
  const late = subscribe('S', MON, 20_000, { paidAt: `${MON}T16:00` });
  const result = await run(fund({ cutOff: '14:00' }), late, redeem('R', MON, 5), through(TUE));
  expect([result.navs, result.settled]).toMatchObject([['80000.00'], [{ orderId: 'S', units: '250.0000' }]]);
});

test('a distribution leaves the NAV before the price is struck', async () => {
  const result = await run(fund(), decision('distribute', TUE, { amount: '2.5', payDate: WED }), through(WED));
  expect([result.prices, result.valuations.map(({ unitLiabilities }) => unitLiabilities)]).toEqual([
    ['97.5000', '97.5000'],
    ['2500.00', '0.00'],
  ]);
});

describe('liquidity tools', () => {
  const flows = [subscribe('S', TUE, 2000), redeem('R', TUE, 80), through(TUE)];
  const tool = { thresholdPct: 5, factorPct: 2 };

  test('in a suspension prices are struck and orders wait', async () => {
    const result = await run(
      fund({ suspended: true }),
      laterTerms(THU, { suspended: false }),
      redeem('R', TUE, 1),
      through(THU),
    );
    expect([result.prices.length, story(result, 'R')]).toEqual([3, ['02 accepted', '02 deferred', '04 settled']]);
  });

  test('a gate cuts all alike, and the rest has no priority', async () => {
    // Tuesday: 4,000 of 6,000. Wednesday: 3,840 of 20 + 28 units, or 80%.
    const result = await run(fund({ gatePct: 4 }), redeem('R', TUE, 60), redeem('Q', WED, 28), through(WED));
    expect(result.settled.map(({ orderId, units, unitsDeferred }) => [orderId, units, unitsDeferred])).toEqual([
      ['R', '40.0000', '20.0000'],
      ['R', '16.0000', '4.0000'],
      ['Q', '22.4000', '5.6000'],
    ]);
  });

  test('a swing moves the price of both sides, and never the published one', async () => {
    const result = await run(fund({ swing: tool }), ...flows);
    expect([result.prices, result.settled.map(({ price }) => price)]).toEqual([['100.0000'], ['98.0000', '98.0000']]);
    expect((await run(fund({ swing: { ...tool, thresholdPct: 6 } }), ...flows)).settled[0].price).toBe('100.0000');
  });

  test('a levy falls on the side of the net flow, beside any redemption fee', async () => {
    const result = await run(fund({ levy: tool, redemptionFeePct: 1 }), ...flows);
    expect([result.settled.map(({ levy }) => levy), result.valuations[0].redeemedValue]).toEqual([
      ['240.00', '0.00'],
      '7760.00',
    ]);
  });

  test('a spread prices the two sides apart', async () => {
    expect((await run(fund({ spread: { issuePct: 3, redeemPct: 1 } }), ...flows))['unit-prices']).toMatchObject([
      { issuePrice: '103.0000', redemptionPrice: '99.0000' },
    ]);
  });
});

test('money that buys no units is refused, and goes back', async () => {
  // At 100 a unit, EUR 50 buys no whole unit.
  const result = await run(fund({ unitDecimals: 0, redemptionPayDays: 1 }), subscribe('S', TUE, 50), through(WED));
  expect([result.refused, result.settled]).toEqual([['S too-small'], []]);
  expect(result.valuations.map(({ unitLiabilities, nav }) => [unitLiabilities, nav])).toEqual([
    ['50.00', '100000.00'],
    ['0.00', '100000.00'],
  ]);
});
