/** The demo's market in March 2025. The shares' tickers are the Zagreb Stock Exchange's; every figure is made up. */
import type { Cells } from '../book/writing';
import { daysAfter, isWeekend, type Day } from '../core/basics/days';
import { Decimal, sum } from '../core/basics/decimal';
import type { Random } from './random';

export const OPENING = '2025-02-28';
export const DAYS = daysAfter(OPENING, '2025-03-31').filter((day) => !isWeekend(day));

const share = (id: string, name: string): Cells => ({
  id,
  kind: 'equity',
  currency: 'EUR',
  name,
  market: 'HR',
  primarySource: 'ZSE',
});

const bond = (
  id: string,
  name: string,
  couponPct: string,
  issueDate: Day,
  maturityDate: Day,
  more: Cells = {},
): Cells => ({
  ...{ id, kind: 'bond', currency: 'EUR', name, market: 'HR', couponPct, issueDate, maturityDate },
  ...more,
});

/** Each with its first price, and its largest daily move in hundredths of a percent. */
const LISTED: [terms: Cells, price: string, move: number][] = [
  [share('HT', 'Hrvatski Telekom'), '43.10', 110],
  [share('PODR', 'Podravka'), '148.50', 120],
  [share('KOEI', 'Končar'), '498.00', 190],
  [share('ZABA', 'Zagrebačka banka'), '29.40', 140],
  [share('ADRS2', 'Adris grupa'), '64.20', 100],
  [share('RIVP', 'Valamar Riviera'), '5.96', 130],
  [{ id: 'WORLD', kind: 'etf', currency: 'USD', name: 'World equity ETF' }, '111.35', 120],
  [{ id: 'UK100', kind: 'etf', currency: 'GBX', name: 'UK large caps ETF' }, '856.40', 90],
  [bond('RH-2029', 'Republic of Croatia 2.375% 2029', '2.375', '2019-07-09', '2029-07-09'), '98.62', 14],
  [bond('RH-2032', 'Republic of Croatia 2.875% 2032', '2.875', '2022-03-22', '2032-03-22'), '98.15', 24],
  [bond('RH-2035', 'Republic of Croatia 4% 2035', '4', '2023-06-14', '2035-06-14'), '106.40', 32],
  [
    bond('UST-2030', 'US Treasury 4.125% 2030', '4.125', '2023-08-31', '2030-08-31', {
      currency: 'USD',
      market: 'US',
      couponsPerYear: 2,
    }),
    '100.31',
    22,
  ],
  [
    {
      id: 'TZ-2025',
      kind: 'bill',
      currency: 'EUR',
      name: 'Treasury bill, November 2025',
      market: 'HR',
      maturityDate: '2025-11-20',
    },
    '98.31',
    0,
  ],
];

export const INDEX = { id: 'INDEX', kind: 'etf', currency: 'EUR', name: 'The six Croatian shares, in equal parts' };
export const INSTRUMENTS = [...LISTED.map(([terms]) => terms), INDEX];
export const DIVIDEND = {
  id: 'HT-2025',
  instrumentId: 'HT',
  kind: 'dividend',
  exDate: '2025-03-18',
  payDate: '2025-04-02',
  amount: '1.64',
};

export interface DemoMarket {
  readonly prices: Cells[];
  readonly rates: Cells[];
  readonly priceOf: (instrumentId: string, day: Day) => Decimal;
}

const moved = (value: Decimal, hundredthsOfPct: number, places: number): Decimal =>
  value
    .times(10_000 + hundredthsOfPct)
    .div(10_000)
    .toDP(places);

export function demoMarket(random: Random): DemoMarket {
  const closes = new Map<string, Decimal>();
  const prices = LISTED.flatMap(([{ id, kind, primarySource }, first, move]) => {
    let price = new Decimal(first);
    return [OPENING, ...DAYS].map((date) => {
      if (date > OPENING)
        price =
          kind === 'bill'
            ? price.plus('0.009')
            : moved(price, random.whole(-move, move + move / 10) | 0, kind === 'bond' ? 3 : 2);
      if (id === DIVIDEND.instrumentId && date === DIVIDEND.exDate) price = price.minus(DIVIDEND.amount);
      closes.set(`${String(id)} ${date}`, price);
      return { instrumentId: id, date, price, source: primarySource ?? 'VENDOR', recordedAt: `${date}T18:00` };
    });
  });
  const priceOf = (id: string, day: Day): Decimal => closes.get(`${id} ${day}`) ?? new Decimal(0);
  const shares = LISTED.filter(([{ kind }]) => kind === 'equity');
  const levels = [OPENING, ...DAYS].map((date) => {
    const level = sum(shares, ([{ id }, first]) => priceOf(String(id), date).div(first))
      .times(100)
      .div(shares.length);
    return { instrumentId: INDEX.id, date, price: level.toDP(2), source: 'VENDOR', recordedAt: `${date}T18:00` };
  });
  const rates = Object.entries({ USD: '1.0411', GBP: '0.8261' }).flatMap(([quote, first]) => {
    let rate = new Decimal(first);
    return [OPENING, ...DAYS].flatMap((date): Cells[] => {
      if (date > OPENING) rate = moved(rate, random.whole(-35, 50), 4);
      const common = { date, base: 'EUR', quote, recordedAt: `${date}T16:00` };
      const points =
        quote === 'USD' ? [{ ...common, kind: 'forward', days: 91, rate: '0.0052', source: 'VENDOR' }] : [];
      return [{ ...common, rate, source: 'ECB' }, ...points];
    });
  });
  return { prices: [...prices, ...levels], rates, priceOf };
}
