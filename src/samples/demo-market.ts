/** The demo's market, for the year from 3 March 2025. The shares' tickers are the Zagreb Stock Exchange's; every figure is made up. */
import type { Cells } from '../book/writing';
import { type Day, daysAfter, isWeekend, NEVER } from '../core/basics/days';
import { Decimal, HUNDRED, ONE, sum, ZERO } from '../core/basics/decimal';
import type { Random } from './random';

export const OPENING = '2025-02-28';
export const DAYS = daysAfter(OPENING, '2026-03-03').filter((day) => !isWeekend(day));

const share = (id: string, name: string, sector: string): Cells => ({
  id,
  kind: 'equity',
  currency: 'EUR',
  name,
  market: 'HR',
  country: 'HR',
  sector,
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
  ...{
    id,
    kind: 'bond',
    currency: 'EUR',
    name,
    market: 'HR',
    country: 'HR',
    issuerKind: 'public',
    couponPct,
    issueDate,
    maturityDate,
  },
  ...more,
});

const bill = (id: string, name: string, maturityDate: Day): Cells => ({
  id,
  kind: 'bill',
  currency: 'EUR',
  name,
  market: 'HR',
  maturityDate,
});

/** Each with its first price, and its largest daily move in hundredths of a percent. */
const LISTED: [terms: Cells, price: string, move: number][] = [
  [share('HT', 'Hrvatski Telekom', 'Telecoms'), '43.10', 110],
  [share('PODR', 'Podravka', 'Food'), '148.50', 120],
  [share('KOEI', 'Končar', 'Industry'), '498.00', 190],
  [share('ZABA', 'Zagrebačka banka', 'Banks'), '29.40', 140],
  [share('ADRS2', 'Adris grupa', 'Tourism'), '64.20', 100],
  [share('RIVP', 'Valamar Riviera', 'Tourism'), '5.96', 130],
  [{ id: 'WORLD', kind: 'etf', currency: 'USD', name: 'World equity ETF' }, '111.35', 120],
  [{ id: 'UK100', kind: 'etf', currency: 'GBX', name: 'UK large caps ETF' }, '856.40', 90],
  [bond('RH-2029', 'Republic of Croatia 2.375% 2029', '2.375', '2019-07-09', '2029-07-09'), '98.62', 14],
  [bond('RH-2032', 'Republic of Croatia 2.875% 2032', '2.875', '2022-03-22', '2032-03-22'), '98.15', 24],
  [bond('RH-2035', 'Republic of Croatia 4% 2035', '4', '2023-06-14', '2035-06-14'), '106.40', 32],
  [
    bond('UST-2030', 'US Treasury 4.125% 2030', '4.125', '2023-08-31', '2030-08-31', {
      currency: 'USD',
      market: 'US',
      country: 'US',
      couponsPerYear: 2,
    }),
    '100.31',
    22,
  ],
  [bill('TZ-2025', 'Treasury bill, November 2025', '2025-11-20'), '98.31', 0],
  [bill('TZ-2026', 'Treasury bill, May 2026', '2026-05-21'), '97.10', 0],
  [
    bond('DE-LINKED', 'Germany 0.5% 2030, index-linked', '0.5', '2014-04-15', '2030-04-15', {
      market: 'DE',
      country: 'DE',
      indexed: true,
    }),
    '99.20',
    18,
  ],
  [
    bond('BROD-2027', 'A shipyard, 6% 2027', '6', '2022-10-20', '2027-10-20', {
      issuerKind: 'corporate',
      couponsPerYear: 2,
      couponBasis: 'equal',
    }),
    '97.50',
    20,
  ],
  [
    {
      id: 'ZABA-R',
      kind: 'right',
      currency: 'EUR',
      name: 'Right to a new share',
      underlyingId: 'ZABA',
      strike: 25,
      multiplier: '0.1',
    },
    '0.50',
    200,
  ],
  [
    {
      id: 'WORLD-PUT',
      kind: 'option',
      currency: 'USD',
      name: 'Put on the world ETF',
      underlyingId: 'WORLD',
      optionType: 'put',
      strike: 95,
      multiplier: 100,
      maturityDate: '2025-06-20',
    },
    '0.60',
    300,
  ],
  [
    {
      id: 'DAX-FUT',
      kind: 'future',
      currency: 'EUR',
      name: 'Mini-DAX future',
      multiplier: 5,
      maturityDate: '2025-12-19',
    },
    '22550',
    130,
  ],
];

export const INDEX = { id: 'INDEX', kind: 'index', currency: 'EUR', name: 'The six Croatian shares, in equal parts' };

export const INSTRUMENTS = [...LISTED.map(([terms]) => terms), INDEX];

const WORLD_DIVIDEND = {
  id: 'WORLD-2025',
  instrumentId: 'WORLD',
  kind: 'dividend',
  exDate: '2025-06-12',
  payDate: '2025-06-26',
  amount: '0.5',
  taxPct: 30,
};

/** Each with what it makes of its instrument's price. A takeover's `amount` is filled in from the last price. */
const ACTIONS: [action: Cells, effect?: (price: Decimal) => Decimal][] = [
  [
    {
      id: 'HT-2025',
      instrumentId: 'HT',
      kind: 'dividend',
      exDate: '2025-03-18',
      payDate: '2025-04-02',
      amount: '1.64',
    },
    (price) => price.minus('1.64'),
  ],
  [WORLD_DIVIDEND, (price) => price.minus('0.5')],
  [{ ...WORLD_DIVIDEND, fundId: 'JI-DIONICKI', reclaimPct: 15 }],
  [
    {
      id: 'PODR-BONUS',
      instrumentId: 'PODR',
      kind: 'bonus',
      exDate: '2025-05-20',
      payDate: '2025-05-27',
      newUnits: 1,
      oldUnits: 7,
      fractionPrice: 132,
    },
    (price) => price.times(7).div(8).toDP(2),
  ],
  [
    {
      id: 'ADRS-RETURN',
      instrumentId: 'ADRS2',
      kind: 'capital-return',
      exDate: '2025-07-22',
      payDate: '2025-08-01',
      amount: 2,
    },
    (price) => price.minus(2),
  ],
  [
    {
      id: 'ZABA-RIGHTS',
      instrumentId: 'ZABA',
      kind: 'spin-off',
      exDate: '2025-09-08',
      newInstrumentId: 'ZABA-R',
      newUnits: 1,
      oldUnits: 1,
      costPct: '1.5',
    },
    (price) => price.minus('0.5'),
  ],
  [{ id: 'RH-CALL', instrumentId: 'RH-2032', kind: 'redemption', exDate: '2025-10-15', pct: 10, price: 100 }],
  [
    { id: 'BROD-DEFAULT', instrumentId: 'BROD-2027', kind: 'default', exDate: '2025-11-04' },
    (price) => price.times('0.7').toDP(3),
  ],
  [{ id: 'RIVP-BID', instrumentId: 'RIVP', kind: 'exchange', exDate: '2026-01-20', payDate: '2026-02-03' }],
];

export interface DemoMarket {
  readonly prices: Cells[];
  readonly rates: Cells[];
  readonly actions: Cells[];
  readonly priceOf: (instrumentId: string, day: Day) => Decimal;
  readonly rateOf: (currency: string, day: Day) => Decimal;
}

const moved = (value: Decimal, hundredthsOfPct: number, places: number): Decimal =>
  value
    .times(10_000 + hundredthsOfPct)
    .div(10_000)
    .toDP(places);

export function demoMarket(random: Random): DemoMarket {
  const closes = new Map<string, Decimal>();
  /** By share and day: its growth, corporate actions aside. */
  const growth = new Map<string, Decimal>();
  const prices = LISTED.flatMap(([{ id, kind, primarySource, maturityDate = NEVER }, first, move]) => {
    let price = new Decimal(first);
    return [OPENING, ...DAYS].flatMap((date) => {
      const last = price;
      if (date > OPENING)
        price =
          kind === 'bill'
            ? price.plus('0.009')
            : moved(price, random.whole(-move, move + move / 10) | 0, kind === 'bond' ? 3 : 2);
      growth.set(`${String(id)} ${date}`, price.div(last));
      for (const [{ instrumentId, exDate }, effect] of ACTIONS)
        if (instrumentId === id && exDate === date && effect) price = effect(price);
      closes.set(`${String(id)} ${date}`, price);
      return date > String(maturityDate)
        ? []
        : { instrumentId: id, date, price, source: primarySource ?? 'VENDOR', recordedAt: `${date}T18:00` };
    });
  });
  const priceOf = (id: string, day: Day): Decimal => closes.get(`${id} ${day}`) ?? ZERO;
  const shares = LISTED.filter(([{ kind }]) => kind === 'equity');
  let level = HUNDRED;
  const levels = [OPENING, ...DAYS].map((date) => {
    level = level
      .times(sum(shares, ([{ id }]) => growth.get(`${String(id)} ${date}`) ?? ONE))
      .div(shares.length)
      .toDP(4);
    return { instrumentId: INDEX.id, date, price: level, source: 'VENDOR', recordedAt: `${date}T18:00` };
  });
  const ratios = daysAfter('2025-04-01', '2026-03-15').map((date, index) => ({
    ...{ instrumentId: 'DE-LINKED', date, kind: 'index-ratio', source: 'VENDOR' },
    price: new Decimal('0.00007').times(index).plus('1.27'),
  }));
  const actions = ACTIONS.map(([action]) =>
    action.kind === 'exchange' ? { ...action, amount: priceOf('RIVP', '2026-01-19').times('1.02').toDP(2) } : action,
  );
  const rates = Object.entries({ USD: '1.0411', GBP: '0.8261' }).flatMap(([quote, first]) => {
    let rate = new Decimal(first);
    return [OPENING, ...DAYS].flatMap((date): Cells[] => {
      if (date > OPENING) rate = moved(rate, random.whole(-38, 42), 4);
      closes.set(`${quote} ${date}`, rate);
      const common = { date, base: 'EUR', quote, recordedAt: `${date}T16:00` };
      const points =
        quote === 'USD' ? [{ ...common, kind: 'forward', days: 91, rate: '0.0052', source: 'VENDOR' }] : [];
      return [{ ...common, rate, source: 'ECB' }, ...points];
    });
  });
  return { prices: [...prices, ...levels, ...ratios], rates, actions, priceOf, rateOf: priceOf };
}
