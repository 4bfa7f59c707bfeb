/** What happens to the demo's funds in their year, beside trades, prices and orders. docs/events.md explains each row. */

import type { BookDraft, Cells } from '../book/writing';
import { addDays, type Day } from '../core/basics/days';
import { Decimal } from '../core/basics/decimal';
import { money } from '../core/basics/money';
import { DAYS, type DemoMarket, OPENING } from './demo-market';

type Rows = Required<Pick<BookDraft, 'trades' | 'cash' | 'decisions' | 'orders' | 'openings' | 'fee-accruals'>>;

const EQUITY = 'JI-DIONICKI';
const MIXED = 'JI-MJESOVITI';
const BONDS = 'JI-OBVEZNICKI';
const MONEY = 'JI-NOVCANI';
const TARGET = 'JI-CILJNI';

const DECIDED = { by: 'Fund accounting', approvedBy: 'Depositary' };

/** A small fund that is first taken on with a tenth of its units, and that ends in June. */
export const TARGET_FUND = {
  id: TARGET,
  name: 'Jadran fond s dospijećem',
  kind: 'bond',
  closedOn: '2025-06-30',
  classes: [{ id: 'A', managementFeePct: '0.5' }],
} as const;

function targetFund(): Partial<Rows> {
  const openings = (units: number, recordedAt?: string): Cells[] => [
    { fundId: TARGET, date: OPENING, kind: 'cash', amount: 1_250_000, recordedAt },
    { fundId: TARGET, date: OPENING, kind: 'units', ref: 'INV-001', quantity: units, recordedAt },
  ];
  return {
    openings: [...openings(1200), ...openings(12_000, '2025-03-04T11:00')],
    decisions: [
      {
        id: 'D-1',
        fundId: TARGET,
        date: '2025-03-04',
        kind: 'void',
        reason: 'Taken on with too few units',
        ...DECIDED,
        recordedAt: '2025-03-04T10:00',
      },
    ],
    trades: [
      {
        id: 'DEP-1',
        fundId: TARGET,
        kind: 'deposit',
        tradeDate: '2025-03-05',
        amount: 1_240_000,
        ratePct: '2.5',
        maturityDate: '2025-06-27',
      },
    ],
    orders: [{ id: 'O-LAST', fundId: TARGET, investorId: 'INV-001', kind: 'redeem', receivedAt: '2025-06-30T09:00' }],
  };
}

/** Class H's dollars are bought forward for each quarter, and sold again when they come. */
function hedges({ rateOf }: DemoMarket): Cells[] {
  const rolls = ['2025-03-03', '2025-06-03', '2025-09-03', '2025-12-03', '2026-03-03', '2026-06-03'];
  return rolls.slice(0, -1).flatMap((tradeDate, index): Cells[] => {
    const settleDate = rolls[index + 1] ?? tradeDate;
    const amount = 2_090_000 + 20_000 * index;
    const inEuros = (day: Day, points: string): Decimal =>
      money(new Decimal(amount).div(rateOf('USD', day).plus(points)), 'EUR');
    const hedge = {
      id: `HEDGE-${index + 1}`,
      fundId: BONDS,
      kind: 'fx-forward',
      classId: 'H',
      counterparty: 'Banka A',
      tradeDate,
      settleDate,
    };
    const sale = {
      id: `SPOT-${index + 1}`,
      fundId: BONDS,
      kind: 'fx-spot',
      tradeDate: settleDate,
      counterAmount: amount,
      counterCurrency: 'USD',
    };
    return [
      { ...hedge, amount, currency: 'USD', counterAmount: inEuros(tradeDate, '0.0052') },
      ...(DAYS.includes(settleDate) ? [{ ...sale, amount: inEuros(settleDate, '0') }] : []),
    ];
  });
}

function investments(market: DemoMarket): Partial<Rows> {
  const dealt = (
    id: string,
    fundId: string,
    kind: string,
    tradeDate: Day,
    instrumentId: string,
    quantity: number,
    more: Cells = {},
  ): Cells => ({
    ...{ id, fundId, kind, tradeDate, settleDate: addDays(tradeDate, 2), instrumentId, quantity },
    price: kind === 'buy' || kind === 'sell' ? market.priceOf(instrumentId, tradeDate) : undefined,
    ...more,
  });
  const cash = (id: string, fundId: string, date: Day, kind: string, amount: Decimal | number, more: Cells): Cells => ({
    id,
    fundId,
    date,
    kind,
    amount,
    ...more,
  });
  const margin = market.priceOf('DAX-FUT', '2025-10-31').minus(market.priceOf('DAX-FUT', '2025-10-06')).times(-5);
  const deposit = { fundId: MONEY, kind: 'deposit', counterparty: 'Banka B' };
  return {
    trades: [
      ...hedges(market),
      dealt('FAILED', EQUITY, 'sell', '2025-04-07', 'HT', 4000),
      dealt('RIGHTS', EQUITY, 'exercise', '2025-09-22', 'ZABA-R', 60_000),
      dealt('PUT', MIXED, 'buy', '2025-05-05', 'WORLD-PUT', 20, { costs: 25, costsCurrency: 'EUR' }),
      dealt('PUT-END', MIXED, 'lapse', '2025-06-20', 'WORLD-PUT', 20),
      dealt('SHORT', MIXED, 'sell', '2025-10-06', 'DAX-FUT', 1, { account: 'BROKER' }),
      dealt('SHORT-END', MIXED, 'buy', '2025-12-15', 'DAX-FUT', 1, { account: 'BROKER' }),
      dealt('LINKED', BONDS, 'buy', '2025-04-14', 'DE-LINKED', 600_000),
      dealt('CORP', BONDS, 'buy', '2025-05-12', 'BROD-2027', 100_000),
      dealt('BILL', MONEY, 'buy', '2025-11-19', 'TZ-2026', 18_000_000),
      { ...deposit, id: 'DEP-2', tradeDate: '2025-07-15', amount: 7_000_000, ratePct: '1.9' },
      {
        ...deposit,
        id: 'DEP-3',
        tradeDate: '2025-11-24',
        amount: 5_000_000,
        ratePct: '2.05',
        maturityDate: '2026-05-25',
      },
    ],
    cash: [
      cash('PAID-LATE', EQUITY, '2025-04-17', 'confirm', market.priceOf('HT', '2025-04-07').times(4000).minus(35), {
        ref: 'FAILED',
      }),
      cash('TAX-BACK', EQUITY, '2025-11-12', 'confirm', 1800, { ref: 'WORLD-2025-reclaim' }),
      cash('TO-BROKER', MIXED, '2025-10-03', 'transfer', 40_000, { toAccount: 'BROKER' }),
      cash('MARGIN', MIXED, '2025-10-31', 'margin', margin, { ref: 'DAX-FUT', account: 'BROKER' }),
      cash('CALLED-IN', MONEY, '2025-11-17', 'confirm', new Decimal('7046180.56'), { ref: 'DEP-2' }),
    ],
  };
}

const DECISIONS: Cells[] = [
  {
    id: 'D-2',
    fundId: EQUITY,
    date: '2025-07-01',
    kind: 'split',
    classId: 'I',
    newUnits: 10,
    oldUnits: 1,
    reason: 'A lower unit price',
  },
  {
    id: 'D-1',
    fundId: BONDS,
    date: '2025-12-15',
    kind: 'distribute',
    classId: 'A',
    amount: '2.40',
    payDate: '2025-12-22',
    reason: "The year's income",
  },
  { id: 'D-1', fundId: MIXED, date: '2025-12-15', kind: 'distribute', amount: '1.75', reason: "The year's income" },
];

/** By fund: the manager is paid each quarter, a little under what has accrued. */
const PAID_A_QUARTER = { [EQUITY]: 65_000, [MIXED]: 24_000, [BONDS]: 62_000, [MONEY]: 26_000 };

const feePayments = (): Cells[] =>
  Object.entries(PAID_A_QUARTER).flatMap(([fundId, amount]) =>
    ['2025-06-05', '2025-09-05', '2025-12-05'].map((date) => ({
      id: `PAY-${date}`,
      fundId,
      date,
      kind: 'pay',
      name: 'management',
      amount,
    })),
  );

export const eventsOfTheYear = (market: DemoMarket): Partial<Rows>[] => [
  targetFund(),
  investments(market),
  { decisions: DECISIONS.map((decision) => ({ ...decision, ...DECIDED })), 'fee-accruals': feePayments() },
];
