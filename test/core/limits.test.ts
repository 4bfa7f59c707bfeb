import { valueBook } from '../../src/api/books';
import { filesOf } from '../../src/book/writing';
import * as exposures from '../../src/core/limits/exposures';
import {
  bookOf,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  merged,
  NEXT_MON,
  price,
  run,
  through,
  trade,
  TUE,
  WED,
} from '../support/books';

jest.mock('../../src/core/limits/exposures', () => ({
  ...jest.requireActual('../../src/core/limits/exposures'),
  __esModule: true,
}));

const state = (id: string) =>
  merged(
    holding(id, 25_000, { kind: 'bond', couponPct: 0, maturityDate: '2030-01-01', issuerKind: 'public' }),
    price(id, TUE, 100),
  );
/** A NAV of 100,000: three states of 25%, X at 9.5%, and cash. */
const ucits = (terms = {}) =>
  merged(
    fund({ cash: 15_500, limits: 'ucits', ...terms }),
    ...['A', 'B', 'C'].map(state),
    holding('X', 100),
    price('X', TUE, 95),
  );
const ofIssuer = ({ 'limit-checks': checks }: Awaited<ReturnType<typeof run>>) =>
  checks
    .filter(({ limit }) => limit === 'issuer')
    .map(({ pct, status, cause, since }) => [pct, status, cause, since].join(' ').trim());

test('a breach that a price made is passive until a trade deepens it, and each turn is warned of once', async () => {
  const result = await run(
    ucits(),
    price('X', WED, 105),
    trade('P', 'buy', FRI, { instrumentId: 'X', quantity: 1, price: 105 }),
    through(NEXT_MON),
  );
  expect(ofIssuer(result)).toEqual([
    '9.5000 near',
    ...Array(2).fill(`10.3960 breach passive ${WED}`),
    ...Array(2).fill(`10.5000 breach active ${WED}`),
  ]);
  expect(result.findings.filter(({ code }) => code === 'limit-breach').map(({ date }) => date)).toEqual([WED, FRI]);
});

test('a breach that a late trade made is active', async () => {
  const late = trade('P', 'buy', TUE, { instrumentId: 'X', quantity: 10, price: 95, ...knownOn(WED) });
  expect(ofIssuer(await run(ucits(), late, evenings(TUE, WED))).at(-1)).toBe(`10.4500 breach active ${WED}`);
});

test('a bank is in the group that any instrument puts it in, held or not', async () => {
  const result = await run(
    ucits({ accounts: [{ bank: 'BANK' }] }),
    instrument('OTHER', { issuer: 'BANK', issuerGroup: 'G' }),
    instrument('X2', { issuer: 'X', issuerGroup: 'G' }),
    through(TUE),
  );
  expect(result['limit-checks'].filter(({ limit }) => limit === 'body')).toMatchObject([
    { ref: 'G', value: '25000.00', status: 'breach', article: '2009/65/EC Art. 52(2)' },
  ]);
});

test('proposed trades are tested together, also in an instrument that has no price yet', async () => {
  const { reports } = await valueBook(bookOf(filesOf(merged(ucits(), instrument('NEW'), through(TUE)))));
  const bought = (instrumentId: string, quantity: string, price: string) =>
    ({ id: instrumentId, fundId: 'F', kind: 'buy', tradeDate: WED, instrumentId, quantity, price }) as const;
  const breachesOf = async (...trades: ReturnType<typeof bought>[]) =>
    (await reports.checkTrades('F', trades)).breaches.map(({ ref, pct }) => `${ref} ${pct.toString()}`);
  expect(await breachesOf(bought('X', '5', '95'))).toEqual([]);
  expect(await breachesOf(bought('X', '6', '95'), bought('NEW', '101', '100'))).toEqual(['NEW 10.1', 'X 10.07']);
  await expect(breachesOf(bought('NONE', '1', '1'))).rejects.toThrow('Instrument "NONE" has no terms');
});

test('a fault in the limits holds no price', async () => {
  const failing = jest.spyOn(exposures, 'exposuresOf').mockImplementation(() => {
    throw new Error('a fault');
  });
  const result = await run(ucits(), through(TUE));
  failing.mockRestore();
  expect([result.navs, result.codes, result['limit-checks']]).toEqual([['100000.00'], ['not-reported'], []]);
});
