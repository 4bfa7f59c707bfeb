/** Books made from a seed, with every kind of instrument, contract and order, for the property tests and the fault run. */
import type { BookDraft, Cells } from '../../src/book/writing';
import { addDays, daysAfter, isWeekend } from '../../src/core/basics/days';
import { Decimal } from '../../src/core/basics/decimal';
import { Random } from '../../src/samples/random';
import { addFundEvents, addMarketEvents, addVoidedFund, EVENT_INSTRUMENTS, OPENED } from './generated-events';

export interface Recipe {
  seed: number;
  funds?: number;
  /** Weekdays, each with a trigger. They run over a year's end. */
  days?: number;
  tradesADay?: number;
  ordersADay?: number;
  /** The share of facts, other than orders, that become known some days late. */
  late?: number;
  /** Swing pricing, levies and spreads. */
  tools?: boolean;
  /** Gates and suspensions. */
  restrictions?: boolean;
  /** Wrong rows, holds, and accepted compensation plans. */
  mishaps?: boolean;
  /** How many funds have a trigger of their own each day, before the one for all. */
  ownTriggers?: number;
}

const bond = (id: string, more: Cells): Cells => ({
  id,
  kind: 'bond',
  currency: 'EUR',
  issueDate: '2020-12-27',
  maturityDate: '2029-12-27',
  couponPct: '3.125',
  ...more,
});

const INSTRUMENTS: Cells[] = [
  ...['S1', 'S2', 'S3'].map((id) => ({ id, kind: 'equity', currency: 'EUR' })),
  { id: 'US', kind: 'etf', currency: 'USD' },
  { id: 'UK', kind: 'equity', currency: 'GBX' },
  { id: 'JP', kind: 'fund', currency: 'JPY' },
  bond('B1', { exCouponDays: 3 }),
  bond('B2', { currency: 'USD', couponsPerYear: 2, dayCount: '30/360', maturityDate: '2031-06-30' }),
  bond('B3', { measure: 'amortised-cost', maturityDate: '2027-01-02' }),
  { id: 'FUT', kind: 'future', currency: 'EUR', multiplier: 10 },
  { id: 'OPT', kind: 'option', currency: 'EUR', multiplier: 5 },
];

const isDebt = (id: unknown) => String(id).startsWith('B');

const REGISTRAR = {
  name: 'registrar',
  base: 'net-assets',
  minimumAYear: 9000,
  bands: [{ upTo: 5e6, ratePct: '0.1' }, { ratePct: '0.04' }],
};

function termsOf(id: string, random: Random, { tools, restrictions }: Recipe, days: string[]): object[] {
  const fees = () => ({ managementFeePct: random.whole(0, 200) / 100, depositaryFeePct: random.whole(0, 20) / 100 });
  const tool = { thresholdPct: '0.05', factorPct: '0.5' };
  const terms = {
    id,
    currency: 'EUR',
    rulebook: random.pick(['hr-2015', 'hr-2024']),
    feeBase: random.pick(['rulebook', 'net-assets', 'before-fees']),
    cutOff: '14:00',
    noticeDays: random.whole(0, 1),
    maxPriceMovePct: 90,
    maxStalePct: 100,
    limits: 'ucits',
    ownLimits: [{ name: 'shares', where: { kind: 'equity' }, maxPct: 39 }],
    costMethod: random.pick(['average', 'fifo']),
    settlement: random.pick(['contractual', 'contractual', 'actual']),
    accounts: [{ bank: 'BANK' }, { id: 'BROKER', bank: 'OTHER-BANK' }],
    gatePct: restrictions && random.chance(0.7) ? '0.1' : undefined,
    ...(tools &&
      random.pick([
        {},
        { swing: tool },
        { levy: tool },
        { spread: { issuePct: '0.4', redeemPct: '0.3' } },
        { redemptionFeePct: '0.25' },
      ])),
    classes: [
      { id: 'A', ...fees(), fees: [REGISTRAR], entryFeePct: 1, exitFees: [{ heldUnderDays: 5, ratePct: 2 }] },
      {
        id: 'B',
        hedged: true,
        ...fees(),
        performanceFee: { ratePct: 20, ...random.pick([{}, { hurdlePct: 3 }, { benchmark: 'S1' }]) },
      },
      { id: 'C', ...fees(), currency: 'USD', reinvest: true },
    ],
  };
  const pause =
    restrictions && random.chance(0.5)
      ? [
          { id, from: days[2], suspended: true },
          { id, from: days[4], suspended: false },
        ]
      : [];
  return [terms, ...pause];
}

function openingsOf(fundId: string): Cells[] {
  const rows: Cells[] = [
    { kind: 'cash', amount: 5_000_000 },
    { kind: 'cash', amount: 800_000, currency: 'USD' },
    { kind: 'fee-payable', ref: 'audit', amount: 900, dueDate: '2024-12-24' },
    ...['S1', 'S2', 'S3', 'US', 'UK', 'JP'].map((ref) => ({ kind: 'position', ref, quantity: 20_000 })),
    ...['B1', 'B2'].map((ref) => ({ kind: 'position', ref, quantity: 1_000_000 })),
    { kind: 'position', ref: 'B3', quantity: 1_000_000, amount: 990_000, since: '2022-11-15' },
    { kind: 'class', classId: 'A', amount: 10_000_000 },
    { kind: 'class', classId: 'B', amount: 6_000_000 },
    ...['A', 'B'].flatMap((classId) =>
      [1, 2, 3, 4].map((n) => ({ kind: 'units', classId, ref: `I${n}`, quantity: 20_000 })),
    ),
  ];
  return rows.map((row) => ({ fundId, date: OPENED, ...row }));
}

function tradeOf(tradeDate: string, closes: Map<unknown, Decimal>, random: Random): Cells {
  const settleDate = addDays(tradeDate, random.whole(0, 4));
  const maturityDate = addDays(settleDate, random.whole(1, 9));
  if (random.chance(0.04))
    return {
      kind: random.pick(['deposit', 'repo', 'reverse-repo']),
      settleDate,
      maturityDate,
      amount: 1000 * random.whole(1, 90),
      ratePct: '2.7',
    };
  if (random.chance(0.04))
    return {
      kind: random.pick(['fx-spot', 'fx-forward']),
      settleDate: maturityDate,
      amount: 10_500,
      currency: 'USD',
      counterAmount: 10_000,
    };
  const instrumentId = random.pick(INSTRUMENTS).id;
  const quantity = random.whole(1, 60) * (isDebt(instrumentId) ? 100 : 1);
  return {
    kind: random.pick(['buy', 'sell']),
    settleDate,
    instrumentId,
    quantity,
    price: closes.get(instrumentId),
    costs: random.whole(0, 9),
  };
}

function ordersOf(order: Cells, day: string, random: Random): Cells[] {
  const receivedAt = `${day}T${random.whole(10, 15)}:${random.whole(10, 59)}`;
  const common = {
    ...order,
    receivedAt,
    recordedAt: receivedAt,
    classId: random.pick(['A', 'B']),
    investorId: `I${random.whole(1, 4)}`,
  };
  const newcomer = { investorId: `N${random.whole(1, 5)}`, classId: random.pick(['A', 'B', 'C']) };
  const amount = `${random.whole(100, 90_000)}.${random.whole(10, 99)}`;
  const units = random.whole(1, 300);
  const subscription = { ...common, ...newcomer, kind: 'subscribe', amount };
  const tomorrow = `${addDays(day, 1)}T09:00`;
  return random.pick([
    [{ ...subscription, paidAt: receivedAt }],
    [{ ...subscription, paidAt: receivedAt }],
    [subscription, { ...subscription, version: 2, paidAt: tomorrow, recordedAt: tomorrow }],
    [
      { ...subscription, paidAt: receivedAt },
      { ...subscription, version: 2, cancelled: true, paidAt: receivedAt, recordedAt: tomorrow },
    ],
    [{ ...common, kind: 'redeem', units }],
    [{ ...common, kind: 'redeem', amount: random.whole(100, 20_000) }],
    [{ ...common, ...newcomer, kind: 'redeem' }],
    [{ ...common, kind: 'switch', units, toClassId: 'C' }],
    [{ ...common, kind: 'transfer', units, toInvestorId: newcomer.investorId }],
  ]);
}

export function generateBook(recipe: Recipe): Required<BookDraft> {
  const { seed, funds = 1, days: count = 8, tradesADay = 4, ordersADay = 3, late = 0, mishaps } = recipe;
  const random = new Random(seed);
  const days = daysAfter(OPENED, addDays(OPENED, 2 * count))
    .filter((day) => !isWeekend(day))
    .slice(0, count);
  const fundIds = Array.from({ length: funds }, (_, index) => `F${index + 1}`);
  const known = (day: string) => `${random.chance(late) ? addDays(day, random.whole(1, 4)) : day}T18:00`;
  const book: Required<BookDraft> = {
    funds: fundIds.flatMap((id) => termsOf(id, random, recipe, days)),
    instruments: [...INSTRUMENTS, ...EVENT_INSTRUMENTS],
    openings: fundIds.flatMap(openingsOf),
    'corporate-actions': [
      {
        id: 'DIV',
        instrumentId: 'S2',
        kind: 'dividend',
        exDate: '2024-12-27',
        payDate: '2025-01-02',
        amount: '1.35',
        taxPct: 10,
        recordedAt: known('2024-12-27'),
      },
      {
        id: 'SPLIT',
        instrumentId: 'S3',
        kind: 'split',
        exDate: '2024-12-30',
        newUnits: 3,
        oldUnits: 2,
        recordedAt: known('2024-12-30'),
      },
    ],
    prices: [],
    rates: [],
    trades: [],
    cash: [],
    'fee-accruals': [],
    orders: [],
    decisions: [],
    'past-prices': [],
    triggers: days.map((date) => ({ id: `T-${date}`, date, recordedAt: `${date}T20:00` })),
  };

  const closes = new Map(book.instruments.map(({ id }) => [id as unknown, new Decimal(100)]));
  for (const date of [OPENED, ...days]) {
    const recordedAt = () => (date === OPENED ? undefined : known(date));
    for (const [instrumentId, last] of closes) {
      const isSplit = instrumentId === 'S3' && date === '2024-12-30';
      const price = last
        .times(1000 + random.whole(-12, 15))
        .div(isSplit ? 1500 : 1000)
        .toDP(3);
      closes.set(instrumentId, price);
      const row = { instrumentId: String(instrumentId), date, price, recordedAt: recordedAt() };
      const wasWrong = row.recordedAt !== undefined && !row.recordedAt.startsWith(date) && random.chance(0.6);
      book.prices.push(...(wasWrong ? [{ ...row, price: price.times('1.15'), recordedAt: `${date}T17:00` }] : []), row);
    }
    for (const [quote, rate] of Object.entries({ USD: '1.05', GBP: '0.83', JPY: '163' })) {
      book.rates.push({
        date,
        base: 'EUR',
        quote,
        rate: new Decimal(rate).times(1000 + random.whole(-9, 9)).div(1000),
        recordedAt: recordedAt(),
      });
    }
    for (let n = 0; date !== OPENED && n < (recipe.ownTriggers ?? 0); n++) {
      book.triggers.push({ id: `T-${date}-${n}`, date, fundId: random.pick(fundIds), recordedAt: `${date}T19:0${n}` });
    }
    book.rates.push({ date, base: 'EUR', quote: 'USD', kind: 'forward', days: 30, rate: '0.0014' });
    for (const fundId of date === OPENED ? [] : fundIds) {
      for (let n = 0; n < tradesADay; n++) {
        const trade = {
          id: `T-${date}-${n}`,
          fundId,
          tradeDate: date,
          ...tradeOf(date, closes, random),
          recordedAt: known(date),
        };
        const change = random.pick([{ cancelled: true }, { costs: 77 }]);
        book.trades.push(
          trade,
          ...(random.chance(0.05) ? [{ ...trade, ...change, version: 2, recordedAt: known(date) }] : []),
        );
      }
      for (let n = 0; n < ordersADay; n++)
        book.orders.push(...ordersOf({ id: `O-${date}-${n}`, fundId }, date, random));
      const own = () => ({ id: `X-${date}`, fundId, date, amount: random.whole(10, 900), recordedAt: known(date) });
      if (random.chance(0.3)) book.cash.push({ ...own(), kind: random.pick(['income', 'expense']) });
      if (random.chance(0.3))
        book['fee-accruals'].push({
          ...own(),
          name: 'legal',
          untilDate: addDays(date, random.whole(0, 5)),
          classId: random.pick([undefined, 'A']),
        });
      const decision = { by: 'accounting', approvedBy: 'depositary', reason: 'Agreed' };
      if (random.chance(0.08))
        book.decisions.push({
          ...own(),
          ...decision,
          kind: 'distribute',
          classId: 'B',
          amount: '0.35',
          payDate: addDays(date, 3),
        });
      if (mishaps && random.chance(0.1))
        book.decisions.push({
          ...decision,
          id: `C-${date}`,
          fundId,
          date,
          kind: 'compensate',
          recordedAt: `${date}T18:00`,
        });
    }
  }
  const events = { days, random, known, asItCame: mishaps === true };
  addMarketEvents(book, events);
  for (const fundId of fundIds) addFundEvents(book, fundId, events);
  if (funds > 2) addVoidedFund(book, days);
  if (mishaps) addMishaps(book, days, fundIds, random);
  return book;
}

/** Every fifth day one fund is held overnight, by a trade that is refused or by one whose instrument is not known yet. */
function addMishaps(book: Required<BookDraft>, days: string[], fundIds: string[], random: Random): void {
  for (const [index, date] of days.slice(0, -1).entries()) {
    if (index % 5 !== 1) continue;
    const today = `${date}T18:00`;
    const morning = `${addDays(date, 1)}T09:00`;
    const trade = {
      id: `M-${date}`,
      fundId: random.pick(fundIds),
      kind: 'buy',
      tradeDate: date,
      instrumentId: 'S1',
      quantity: 5,
      price: 100,
      recordedAt: today,
    };
    if (index % 10 === 1) book.trades.push({ ...trade, quantity: 'five' }, { ...trade, recordedAt: morning });
    else {
      book.trades.push({ ...trade, instrumentId: `NEW-${date}` });
      book.instruments.push({ id: `NEW-${date}`, kind: 'equity', currency: 'EUR', recordedAt: morning });
      book.prices.push({ instrumentId: `NEW-${date}`, date, price: 101, recordedAt: morning });
    }
  }
}
