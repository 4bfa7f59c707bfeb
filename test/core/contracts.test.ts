import { fund, holding, instrument, MON, price, rate, run, through, THU, trade, TUE, WED } from '../support/books';

test('a deposit counts from its settlement date, and a repo is a liability of its own kind', async () => {
  // 50,000 x 7.2% x 2 / 360 = 20, so half way it is the root of 50,000 x 50,020: 50,010.00.
  const terms = { amount: 50_000, ratePct: '7.2', maturityDate: THU };
  const result = await run(
    fund(),
    trade('R', 'repo', TUE, terms),
    trade('D', 'deposit', TUE, { ...terms, settleDate: WED }),
    through(THU),
  );
  expect([result.line(TUE, 'D'), result.line(WED, 'D').value, result.valuations[1].epmLiabilities]).toEqual([
    undefined,
    '50000.00',
    '50010.00',
  ]);
  expect(result.line(THU, 'EUR').value).toBe('99990.00');
});

test('a contract that is open at the opening carries over, and its cash is not booked again', async () => {
  const open = trade('D', 'reverse-repo', '2025-08-29', { amount: 36_000, ratePct: 2, maturityDate: WED });
  const ended = trade('E', 'deposit', '2025-08-20', { amount: 9000, ratePct: 2, maturityDate: MON });
  const result = await run(fund(), open, ended, through(WED));
  expect([result.line(TUE, 'EUR').value, result.line(WED, 'EUR').value]).toEqual(['100000.00', '136010.00']);
});

test('an FX spot is one line until it settles', async () => {
  const spot = trade('S', 'fx-spot', TUE, { amount: 12_000, currency: 'USD', counterAmount: 10_100, settleDate: WED });
  const result = await run(fund(), spot, rate(TUE, 'USD', '1.2'), through(WED));
  expect(result.valuations).toMatchObject([
    { investmentLiabilities: '100.00', nav: '99900.00' },
    { investmentLiabilities: '0.00', nav: '99900.00' },
  ]);
});

describe('a forward of 72 days', () => {
  const forward = [
    trade('W', 'fx-forward', TUE, {
      amount: 121_200,
      currency: 'USD',
      counterAmount: 100_000,
      settleDate: '2025-11-13',
    }),
    rate(TUE, 'USD', '1.2'),
    through(TUE),
  ];
  const points = rate(TUE, 'USD', '0.024', { kind: 'forward', days: 144 });
  const interest = [
    rate(TUE, undefined, 0, { kind: 'interest', days: 30 }),
    rate(TUE, undefined, 10, { kind: 'interest', base: 'USD', days: 30 }),
  ];

  test('takes points first under 2024, from zero at zero days', async () => {
    expect((await run(fund(), ...forward, points, ...interest)).line(TUE, 'W')).toMatchObject({
      method: 'forward-points',
      value: '0.00',
    }); // at 1.212
  });

  test('takes interest rates first under 2015', async () => {
    // 1.2 x 1.02 = 1.224, and 121,200 / 1.224 = 99,019.61.
    expect((await run(fund({ rulebook: 'hr-2015' }), ...forward, points, ...interest)).line(TUE, 'W')).toMatchObject({
      method: 'interest-parity',
      value: '-980.39',
    });
  });

  test('is never valued at spot for lack of either', async () => {
    expect((await run(fund(), ...forward)).holds).toEqual([`${TUE} missing-rate`]);
  });
});

test('a future is closed oldest first, and a sale beyond it opens a short one', async () => {
  const fill = (id: string, kind: string, date: string, quantity: number, at: number) =>
    trade(id, kind, date, { instrumentId: 'U', quantity, price: at });
  const fills = [
    fill('1', 'buy', TUE, 2, 500),
    fill('2', 'buy', WED, 2, 510),
    fill('3', 'sell', WED, 3, 520),
    fill('4', 'sell', THU, 3, 530),
  ];
  const result = await run(
    fund(),
    instrument('U', { kind: 'future', multiplier: 5 }),
    ...fills,
    price('U', TUE, 500),
    price('U', WED, 520),
    price('U', THU, 535),
    through(THU),
  );
  // (2 x 20 + 1 x 10) x 5 = 250, then 1 x 20 x 5 = 100; two are short at 530.
  expect([
    result.line(WED, 'EUR').value,
    result.line(WED, 'U').value,
    result.line(THU, 'EUR').value,
    result.line(THU, 'U').value,
  ]).toEqual(['100250.00', '50.00', '100350.00', '-50.00']);
});

test.each([
  [3, 'bid', '600.00'],
  [-3, 'ask', '-750.00'],
])('%d options with no settlement price take the %s', async (quantity, method, value) => {
  const quotes = [price('O', TUE, 2, { kind: 'bid' }), price('O', TUE, '2.5', { kind: 'ask' })];
  const result = await run(
    fund(),
    holding('O', quantity, { kind: 'option', multiplier: 100 }),
    ...quotes,
    through(TUE),
  );
  expect([result.line(TUE, 'O'), result.holds]).toMatchObject([{ method, value }, []]);
});
