/**
 * A fund that is taken over, on the terms that `init` writes, in a market that moves as real ones do. It has ten shares
 * in three currencies, three bonds, a deposit and a forward, and has trades, orders and corporate actions.
 */

import { parse } from 'yaml';
import type { Cells } from '../../src/book/writing';
import { addDays, daysAfter, isWeekend } from '../../src/core/basics/days';
import { Random } from '../../src/samples/random';
import { STARTER_BOOK } from '../../src/samples/starter';

const OPENED = '2025-03-14';
const FUND = { fundId: 'F' };

/** Daily standard deviations. Each share also has four results days a year. */
const MOVES = { market: 0.009, share: 0.014, results: 0.05, bond: 0.0025, currency: 0.0045 };
const RESULTS_DAYS = 4 / 252;

function normal(random: Random) {
  return Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
}

/** Student's t with 4 degrees of freedom, scaled to a standard deviation of 1: large moves come as often as in markets. */
function heavyTailed(random: Random) {
  const spread = [1, 2, 3, 4].reduce((total) => total + normal(random) ** 2, 0);
  return normal(random) * Math.sqrt(2 / spread);
}

function holdingsOf(random: Random) {
  const shares = ['EUR', 'EUR', 'EUR', 'EUR', 'EUR', 'EUR', 'EUR', 'USD', 'USD', 'GBX'].map((currency, index) => {
    const price = random.whole(800, 20_000) / (currency === 'GBX' ? 10 : 100);
    const quantity = Math.round((random.whole(40, 100) * (currency === 'GBX' ? 1e6 : 1e4)) / price);
    return { id: `SHARE${index}`, kind: 'equity', currency, price, quantity, terms: {} };
  });
  const bonds = ['EUR', 'EUR', 'USD'].map((currency, index) => ({
    id: `BOND${index}`,
    kind: 'bond',
    currency,
    price: random.whole(9400, 10_600) / 100,
    quantity: random.whole(40, 90) * 10_000,
    // A coupon falls on the opening date, so that no interest has accrued then.
    terms: { couponPct: random.whole(4, 20) / 4, issueDate: '2021-03-14', maturityDate: `${2029 + index}-03-14` },
  }));
  return [...shares, ...bonds];
}

type Holding = ReturnType<typeof holdingsOf>[number];
type Rates = Record<string, number>;

const inEuros = (amount: number, currency: string, rates: Rates) =>
  currency === 'GBX' ? amount / 100 / rates.GBP! : amount / (rates[currency] ?? 1);
const worthOf = ({ kind, price, quantity, currency }: Holding, rates: Rates) =>
  inEuros((price * quantity) / (kind === 'bond' ? 100 : 1), currency, rates);

function openingsOf(holdings: Holding[], rates: Rates): Cells[] {
  const nav = holdings.reduce(
    (total, holding) => total + worthOf(holding, rates),
    1_000_000 + 120_000 / rates.USD! - 9000,
  );
  return [
    { kind: 'cash', amount: 1_000_000 },
    { kind: 'cash', amount: 120_000, currency: 'USD' },
    { kind: 'fee-payable', ref: 'management', amount: 9000 },
    ...holdings.map(({ id, quantity }) => ({ kind: 'position', ref: id, quantity })),
    { kind: 'class', classId: 'A', amount: nav.toFixed(2), units: 100_000 },
    ...[50_000, 30_000, 15_000, 5000].map((quantity, index) => ({ kind: 'units', ref: `INV${index}`, quantity })),
  ].map((row) => ({ ...FUND, date: OPENED, ...row }));
}

function actionOn(exDate: string, kind: string, holding: Holding): Cells {
  const action = { id: `CA-${exDate}`, kind, instrumentId: holding.id, exDate };
  if (kind === 'split') {
    holding.price /= 2;
    holding.quantity *= 2;
    return { ...action, newUnits: 2, oldUnits: 1 };
  }
  const amount = (0.03 * holding.price).toFixed(2);
  holding.price -= Number(amount);
  return { ...action, amount, payDate: addDays(exDate, 14) };
}

/** A trade of 0.2% to 2% of the fund, near the day's close. The fund sells when its cash is low. */
function tradeOn(tradeDate: string, holding: Holding, isSale: boolean, random: Random): Cells {
  const quantity = Math.round((holding.quantity * random.whole(3, 28)) / 100);
  holding.quantity += isSale ? -quantity : quantity;
  const price = (holding.price * (1 + 0.003 * normal(random))).toFixed(2);
  const kind = isSale ? 'sell' : 'buy';
  return {
    ...FUND,
    id: `T-${tradeDate}`,
    kind,
    tradeDate,
    settleDate: addDays(tradeDate, 2),
    instrumentId: holding.id,
    quantity,
    price,
    costs: random.whole(20, 200),
  };
}

function orderOn(date: string, random: Random): Cells {
  const order = { ...FUND, id: `O-${date}`, investorId: `INV${random.whole(0, 1)}`, receivedAt: `${date}T10:00` };
  return random.chance(0.5)
    ? { ...order, kind: 'subscribe', amount: 250 * random.whole(4, 160), paidAt: order.receivedAt }
    : { ...order, kind: 'redeem', units: random.whole(10, 300) };
}

export function realisticBook(seed: number, dayCount: number) {
  const random = new Random(seed);
  const [terms] = parse(STARTER_BOOK['funds.yaml']!);
  const days = daysAfter(OPENED, addDays(OPENED, 2 * dayCount))
    .filter((day) => !isWeekend(day))
    .slice(0, dayCount);
  const first = days[0]!;
  const holdings = holdingsOf(random);
  const rates: Rates = { USD: 1.0889, GBP: 0.8418 };
  const openings = openingsOf(holdings, rates);
  const target = new Map(holdings.map((holding) => [holding, worthOf(holding, rates)]));
  const book = {
    funds: [{ ...terms, id: 'F', calendar: 'WEEKDAYS' }],
    instruments: [
      ...holdings.map(({ id, kind, currency, terms: more }) => ({ id, kind, currency, ...more })),
      { id: terms.benchmark, kind: 'etf', currency: 'EUR' },
    ] as Cells[],
    openings,
    'corporate-actions': [] as Cells[],
    prices: [] as Cells[],
    rates: [] as Cells[],
    trades: [
      {
        ...FUND,
        id: 'DEP',
        kind: 'deposit',
        tradeDate: first,
        amount: 400_000,
        ratePct: 2.5,
        maturityDate: '2026-06-15',
      },
      {
        ...FUND,
        id: 'FWD',
        kind: 'fx-forward',
        tradeDate: first,
        settleDate: '2026-06-15',
        amount: 900_000,
        counterAmount: 1_000_000,
        counterCurrency: 'USD',
      },
    ] as Cells[],
    cash: [
      { ...FUND, id: 'C1', date: days[2], kind: 'income', amount: random.whole(1000, 9000) },
      { ...FUND, id: 'C2', date: days[3], kind: 'expense', amount: random.whole(500, 4000) },
    ] as Cells[],
    'fee-accruals': [
      { ...FUND, id: 'AUDIT', date: first, untilDate: '2025-12-31', name: 'audit', amount: 12_000 },
    ] as Cells[],
    orders: [] as Cells[],
    triggers: [{ id: 'T', date: days.at(-1) }] as Cells[],
  };

  // The benchmark has the fund's share of the market's move, and none of its shares' own moves.
  let level = 200;
  for (const [index, date] of [OPENED, ...days].entries()) {
    if (index > 0) {
      const market = MOVES.market * heavyTailed(random);
      level *= Math.exp(0.7 * market);
      for (const currency of Object.keys(rates)) rates[currency]! *= Math.exp(MOVES.currency * heavyTailed(random));
      for (const holding of holdings) {
        const own = random.chance(RESULTS_DAYS) ? MOVES.results * normal(random) : MOVES.share * heavyTailed(random);
        holding.price *= Math.exp(holding.kind === 'bond' ? MOVES.bond * heavyTailed(random) : market + own);
      }
      const kind = index % 25 === 2 ? 'dividend' : index % 125 === 4 ? 'split' : undefined;
      if (kind) book['corporate-actions'].push(actionOn(date, kind, random.pick(holdings.slice(0, 9))));
      const traded = random.pick(holdings);
      book.trades.push(tradeOn(date, traded, worthOf(traded, rates) > target.get(traded)!, random));
      book.orders.push(orderOn(date, random));
    }
    book.prices.push(...holdings.map(({ id, price }) => ({ instrumentId: id, date, price: price.toFixed(2) })), {
      instrumentId: terms.benchmark,
      date,
      price: level.toFixed(2),
    });
    book.rates.push(
      ...Object.entries(rates).map(([quote, rate]) => ({
        date,
        base: 'EUR',
        quote,
        rate: rate.toFixed(4),
        source: 'ECB',
      })),
      { date, base: 'EUR', quote: 'USD', kind: 'forward', days: 365, rate: '0.0210' },
    );
  }
  return { book, days };
}
