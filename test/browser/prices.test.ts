/** No page misleads about a price or a plan. */
import { addDays } from '../../src/core/basics/days';
import {
  decision,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  merged,
  MON,
  price,
  rate,
  redeem,
  subscribe,
  through,
  THU,
  TUE,
  WED,
} from '../support/books';
import { report } from '../support/browser';

/** EUR 50,000 and 1,000 shares at 50 for 1,000 units. Tuesday is struck at a share price of 52, so at 102 for 100. */
const mispriced = merged(
  fund({ cash: 50_000 }),
  holding('X', 1000),
  price('X', TUE, 52),
  price('X', TUE, 50, knownOn(THU)),
  ...[WED, THU, FRI].map((day) => price('X', day, '50.1')),
  subscribe('S', TUE, 10_200),
);

test('a day that is known to be wrong says so first, and wherever its price appears', async () => {
  const { go, text, rows } = await report(mispriced, evenings(TUE, WED, THU));
  expect((await rows('What needs me now'))[0]).toMatch(/^F (Open plan|Wrong price) EUR 200.00 /);
  await go(`fund=F&date=${TUE}`);
  expect(await text('.tabs + p')).toMatch(
    /^This day's price is known to be wrong. Class A was published at EUR 102.0000, and the correct price is EUR 100.0000./,
  );
  expect(await text('.tiles')).toContain('Wrong EUR 102.0000 correct 100.0000');
  expect(await text()).not.toContain('Nothing was found');
  await go('fund=F');
  // With 102 units for the 10,200, Wednesday is 110,300 / 1,102 = 100.0907: up 0.09% on 100, not down on 102.
  expect((await rows('Days and flows')).slice(1, 3)).toEqual([
    expect.stringMatching(/^2025-09-03 .*correct 100.0907 \+0.09%/),
    expect.stringMatching(/^2025-09-02 Wrong 102.0000 correct 100.0000/),
  ]);
});

test('a revised day explains itself, and the next one starts from the correct price', async () => {
  const { go, text, rows } = await report(
    mispriced,
    decision('compensate', FRI, knownOn(FRI)),
    evenings(TUE, WED, THU, FRI),
  );
  await go(`fund=F&date=${TUE}`);
  expect(await text('.tabs + p')).toMatch(/^This is revision 2.* published at EUR 102.0000, and is now EUR 100.0000/);
  await go(`fund=F&date=${WED}`);
  const moves = await rows('Why the price moved');
  expect([moves[0], moves.at(-1)]).toEqual([`Correct price on ${TUE} 100.0000`, expect.stringMatching(/ 100.0907$/)]);
  await go('fund=F&view=corrections');
  expect(await rows('Compensation plans')).toEqual([expect.stringMatching(`^${THU} Accepted ${FRI} EUR 200.00 `)]);
});

test('a plan that another replaced is not due, and a day has one correct price', async () => {
  // At a share price of 48 the price is 98, so each of the 100 units that were issued cost 4 too much.
  const { go, rows } = await report(mispriced, price('X', TUE, 48, knownOn(FRI)), evenings(TUE, WED, THU, FRI));
  await go('fund=F&view=corrections');
  expect(await rows('Compensation plans')).toEqual([
    expect.stringMatching(`^${FRI} Open ${FRI} EUR 400.00 `),
    expect.stringMatching(`^${THU} Replaced ${FRI} It corrects`),
  ]);
  expect((await rows(`Owed once it is accepted: the plan of ${FRI}`))[0]).toMatch(/^IVO EUR 400.00 the manager S /);
  expect((await rows('Wrong prices')).filter((row) => row.startsWith(TUE))).toEqual([
    expect.stringContaining('EUR 102.0000 EUR 98.0000'),
  ]);
});

test('a plan is withdrawn when the first price is sent again', async () => {
  const { go, text, rows } = await report(
    mispriced,
    price('X', TUE, 52, { ...knownOn(FRI), version: 2 }),
    evenings(TUE, WED, THU, FRI),
  );
  expect(await text()).not.toContain('Open plan');
  await go('fund=F&view=corrections');
  expect(await rows('Compensation plans')).toEqual([expect.stringMatching(`^${THU} Withdrawn ${FRI} It corrects`)]);
  expect(await text()).toContain('No price of these days is known to have been wrong.');
});

test('a class shows the price that people deal at, and a distribution is no fall', async () => {
  const { go, text, rows } = await report(
    fund({ classes: [{ id: 'U', currency: 'USD' }] }),
    rate(TUE, 'USD', '1.25'),
    rate(WED, 'USD', '1.25'),
    decision('distribute', WED, { amount: 5, payDate: FRI }),
    through(WED),
  );
  expect(await rows('Funds')).toEqual([expect.stringMatching(/^F Struck U USD 1[12]\d.\d{4} 0.00% /)]);
  await go(`fund=F&date=${TUE}`);
  expect(await text('.tiles')).toContain('USD 125.0000');
});

test.each([
  [{ swing: { thresholdPct: 1, factorPct: 2 } }, /The price was swung down by 2%\..* dealt at EUR 98.0000/],
  [{ spread: { issuePct: 3, redeemPct: 1 } }, /issued at EUR 103.0000, and redeemed at EUR 99.0000/],
  [{ gatePct: 4 }, /The redemption gate of 4% of the NAV cut 1 order\./],
  [{ suspended: true }, /Dealing is suspended\./],
])('the day says that it used %j', async (terms, words) => {
  const { go, text } = await report(fund(terms), redeem('R', TUE, 60), through(TUE));
  await go(`fund=F&date=${TUE}`);
  expect(await text('.notice')).toMatch(words);
});

test('each of 40 funds of 100 holdings has its last day whole', async () => {
  const shares = Array.from({ length: 100 }, (_, n) => `X${n}`);
  const funds = Array.from({ length: 40 }, (_, n) => `F${n}`);
  const last = '2025-11-04'; // the 45th working day
  const days = Array.from({ length: 64 }, (_, n) => addDays(TUE, n));
  const { go, rows } = await report(
    ...shares.map((id) => merged(instrument(id), ...days.map((day, n) => price(id, day, 10 + (n % 2) / 100)))),
    ...funds.map((fundId) => ({
      funds: [{ id: fundId, currency: 'EUR', rulebook: 'hr-2024' }],
      openings: [{ kind: 'units', ref: 'ANA' }, ...shares.map((ref) => ({ kind: 'position', ref }))].map((row) => ({
        ...row,
        fundId,
        date: MON,
        quantity: 100,
      })),
    })),
    through(last),
  );
  for (const fundId of funds) {
    await go(`fund=${fundId}&date=${last}`);
    expect((await rows('Holdings and balances')).filter((row) => row.startsWith('X'))).toHaveLength(100);
  }
});
