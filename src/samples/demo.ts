/** A believable year for five made-up Croatian funds, with one wrong price that is found, restated and compensated. */
import type { BookDraft, Cells } from '../book/writing';
import { addDays, type Day } from '../core/basics/days';
import { recommendedLimits } from '../core/corrections/restatement';
import type { FundTerms } from '../core/model/records';
import { DAYS, demoMarket, type DemoMarket, INDEX, INSTRUMENTS, OPENING } from './demo-market';
import { eventsOfTheYear, TARGET_FUND } from './demo-year';
import { Random } from './random';

const COMMON = { manager: 'Jadran Invest', currency: 'EUR', rulebook: 'hr-2024', cutOff: '14:00' };
const fees = (managementFeePct: string, depositaryFeePct: string): object => ({ managementFeePct, depositaryFeePct });

interface DemoFund {
  readonly terms: Pick<FundTerms, 'id' | 'kind'> & Record<string, unknown>;
  readonly cash: number;
  readonly positions: Readonly<Record<string, number>>;
  /** Each class's units and NAV. */
  readonly classes: Readonly<Record<string, readonly [units: number, nav: string]>>;
}

const FUNDS: readonly DemoFund[] = [
  {
    terms: {
      id: 'JI-DIONICKI',
      name: 'Jadran dionički fond',
      kind: 'equity',
      benchmark: INDEX.id,
      benchmarkGapPct: 2,
      limits: 'ucits-index',
      accounts: [{ bank: 'Banka A' }],
      swing: { thresholdPct: 2, factorPct: '0.3' },
      classes: [
        { id: 'A', ...fees('1.9', '0.15'), entryFeePct: 1, exitFees: [{ heldUnderDays: 365, ratePct: 1 }] },
        { id: 'I', ...fees('0.8', '0.15'), performanceFee: { ratePct: 10, hurdlePct: 4 } },
        { id: 'U', currency: 'USD', ...fees('1.9', '0.15') },
      ],
    },
    cash: 1_450_000,
    positions: {
      HT: 61_000,
      PODR: 15_500,
      KOEI: 5400,
      ZABA: 84_000,
      ADRS2: 33_000,
      RIVP: 310_000,
      WORLD: 24_000,
      UK100: 120_000,
    },
    classes: { A: [68_000, '11773868.01'], I: [5600, '6440000'], U: [12_000, '1310000'] },
  },
  {
    terms: {
      id: 'JI-MJESOVITI',
      name: 'Jadran mješoviti fond',
      kind: 'mixed',
      costMethod: 'fifo',
      accounts: [{ bank: 'Banka A' }, { id: 'BROKER', bank: 'Banka B' }],
      ownLimits: [
        { name: 'shares', where: { kind: ['equity', 'etf'] }, minPct: 25, maxPct: 60 },
        { name: 'issuer', maxPct: 15 },
      ],
      classes: [
        {
          id: 'A',
          reinvest: true,
          fees: [
            { name: 'management', bands: [{ upTo: 5_000_000, ratePct: '1.5' }, { ratePct: '1.2' }] },
            { name: 'depositary', ratePct: '0.12', minimumAYear: 12_000 },
          ],
        },
      ],
    },
    cash: 820_000,
    positions: { HT: 21_000, PODR: 5200, ZABA: 30_000, WORLD: 9000, 'RH-2029': 1_900_000, 'RH-2035': 1_700_000 },
    classes: { A: [58_000, '8236122.30'] },
  },
  {
    terms: {
      id: 'JI-OBVEZNICKI',
      name: 'Jadran obveznički fond',
      kind: 'bond',
      ownLimits: [{ name: 'one-issue', where: { kind: 'bond' }, each: 'id', maxPct: 35 }],
      classes: [
        { id: 'A', ...fees('0.9', '0.1') },
        { id: 'H', currency: 'USD', hedged: true, ...fees('0.9', '0.1') },
      ],
    },
    cash: 1_900_000,
    positions: { 'RH-2029': 9_500_000, 'RH-2032': 8_000_000, 'RH-2035': 7_200_000, 'UST-2030': 4_000_000 },
    classes: { A: [236_000, '29412161.43'], H: [20_000, '2000000'] },
  },
  {
    terms: {
      id: 'JI-NOVCANI',
      name: 'Jadran novčani fond',
      kind: 'money-market',
      redemptionPayDays: 1,
      limits: 'standard-mmf',
      classes: [{ id: 'A', ...fees('0.35', '0.05') }],
    },
    cash: 6_300_000,
    positions: { 'TZ-2025': 21_000_000 },
    classes: { A: [328_000, '33967658.79'] },
  },
];

const CONTRACTS: Cells[] = [
  {
    id: 'DEP-1',
    fundId: 'JI-NOVCANI',
    kind: 'deposit',
    tradeDate: '2025-01-15',
    amount: 7_000_000,
    ratePct: '2.65',
    maturityDate: '2025-07-15',
  },
  {
    id: 'RR-1',
    fundId: 'JI-NOVCANI',
    kind: 'reverse-repo',
    tradeDate: '2025-03-12',
    amount: 1_000_000,
    ratePct: '2.4',
    maturityDate: '2025-04-11',
  },
  {
    id: 'FWD-1',
    fundId: 'JI-OBVEZNICKI',
    kind: 'fx-forward',
    tradeDate: '2025-03-03',
    settleDate: '2026-03-31',
    amount: 3_822_000,
    counterAmount: 4_000_000,
    counterCurrency: 'USD',
  },
];

const FOREIGN_CASH = {
  WORLD: { currency: 'USD', amount: 140_000 },
  UK100: { currency: 'GBP', amount: 60_000 },
  'UST-2030': { currency: 'USD', amount: 220_000 },
};

const INVESTORS = 40;
const investor = (number: number): string => `INV-${String(number).padStart(3, '0')}`;

function openingsOf({ terms: { id: fundId }, cash, positions, classes }: DemoFund): Cells[] {
  const rows: Cells[] = [
    { kind: 'cash', amount: cash },
    ...Object.entries(FOREIGN_CASH).flatMap(([held, balance]) =>
      held in positions ? { kind: 'cash', ...balance } : [],
    ),
    ...Object.entries(positions).map(([ref, quantity]) => ({ kind: 'position', ref, quantity })),
    ...Object.entries(classes).flatMap(([classId, [units, amount]]) => [
      { kind: 'class', classId, amount, units },
      ...Array.from({ length: INVESTORS }, (_, n) => ({
        kind: 'units',
        classId,
        ref: investor(n + 1),
        quantity: units / INVESTORS,
        since: addDays(OPENING, -23 * n),
      })),
    ]),
  ];
  return rows.map((row) => ({ fundId, date: OPENING, ...row }));
}

function ordersOf({ terms: { id: fundId }, classes }: DemoFund, day: Day, random: Random): Cells[] {
  return Array.from({ length: random.whole(0, 3) }, (_, n) => {
    const receivedAt = `${day}T${random.whole(n === 0 ? 10 : 11, n === 0 ? 13 : 15)}:${random.whole(10, 59)}`;
    const order = {
      id: `O-${day}-${n + 1}`,
      fundId,
      classId: random.pick(Object.keys(classes).filter((classId) => classId !== 'H')),
      receivedAt,
      recordedAt: receivedAt,
    };
    return random.chance(0.6)
      ? {
          ...order,
          kind: 'subscribe',
          investorId: investor(random.whole(1, 2 * INVESTORS)),
          amount: 250 * random.whole(2, 60),
          paidAt: receivedAt,
        }
      : { ...order, kind: 'redeem', investorId: investor(random.whole(1, INVESTORS)), units: random.whole(2, 25) };
  });
}

function tradeOf(
  { terms: { id: fundId }, positions }: DemoFund,
  index: number,
  market: DemoMarket,
  random: Random,
): Cells {
  const tradeDate = DAYS[index] ?? '';
  const [instrumentId, held] = random.pick(
    Object.entries(positions).filter(([id]) => id !== 'RIVP' && !(id in FOREIGN_CASH)),
  );
  const quantity = Math.round((held * random.whole(1, 3)) / 4000) * 10;
  const settleDate = DAYS[index + 2] ?? addDays(tradeDate, 2);
  const price = market.priceOf(instrumentId, tradeDate);
  const kind = random.chance(0.55) && instrumentId !== 'TZ-2025' ? 'buy' : 'sell';
  return {
    id: `T-${tradeDate}`,
    fundId,
    kind,
    tradeDate,
    settleDate,
    instrumentId,
    quantity,
    price,
    costs: random.whole(20, 90),
    recordedAt: `${tradeDate}T17:00`,
  };
}

export function demoBook(): BookDraft {
  const random = new Random(2025);
  const market = demoMarket(random);
  // Končar's close of 12 March is mistyped, and is put right two days later.
  const mistyped = { instrumentId: 'KOEI', date: '2025-03-12', source: 'ZSE' };
  const right = market.priceOf(mistyped.instrumentId, mistyped.date);
  const prices = market.prices.map((row) =>
    row.instrumentId === mistyped.instrumentId && row.date === mistyped.date ? { ...row, price: right.plus(40) } : row,
  );
  const accepted = {
    id: 'D-1',
    fundId: 'JI-DIONICKI',
    date: '2025-03-19',
    kind: 'compensate',
    by: 'Fund accounting',
    approvedBy: 'Depositary',
  };
  const tradingDays = ({ terms }: DemoFund): Day[] =>
    DAYS.filter((day) => terms.kind !== 'money-market' || day < '2025-11-14');
  const book: BookDraft = {
    funds: [...FUNDS.map(({ terms }) => terms), TARGET_FUND].map((terms) => ({
      ...terms,
      ...COMMON,
      ...recommendedLimits(terms.kind),
    })),
    instruments: INSTRUMENTS,
    openings: FUNDS.flatMap(openingsOf),
    'corporate-actions': market.actions,
    prices: [...prices, { ...mistyped, price: right, recordedAt: '2025-03-14T10:00' }],
    rates: market.rates,
    trades: [
      ...CONTRACTS,
      ...FUNDS.flatMap((fund) =>
        tradingDays(fund).flatMap((_, index) => (random.chance(0.25) ? [tradeOf(fund, index, market, random)] : [])),
      ),
    ],
    orders: FUNDS.flatMap((fund) => DAYS.flatMap((day) => ordersOf(fund, day, random))),
    'fee-accruals': FUNDS.map(({ terms }) => ({
      id: 'AUDIT',
      fundId: terms.id,
      date: '2025-03-01',
      untilDate: '2025-12-31',
      name: 'audit',
      amount: 6400,
    })),
    decisions: [{ ...accepted, reason: 'The plan of 14 March is agreed', recordedAt: '2025-03-19T11:00' }],
    triggers: DAYS.map((date) => ({ id: `NAV-${date}`, date, recordedAt: `${addDays(date, 1)}T08:00` })),
  };
  for (const events of eventsOfTheYear(market))
    for (const [kind, rows] of Object.entries(events) as [keyof typeof events, Cells[]][])
      book[kind] = [...(book[kind] ?? []), ...rows];
  return book;
}
