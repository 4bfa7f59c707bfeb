/** A day's tables, which the terminal and the pages share. */
import { type Decimal, ONE } from '../core/basics/decimal';
import { money } from '../core/basics/money';
import { scale } from '../core/basics/ratio';
import type { LimitCheck, PriceMove, SettledOrder, UnitPrice, ValuationLine } from '../core/model/records';
import { amount, figure, type Grid, signed } from './figures';
import type { DaySheet, StruckDay } from './struck-day';

/** Art. 3(1). With several classes each has a column, beside the fund's. */
export function sixSteps({ valuation, prices }: DaySheet, hasClasses = prices.length > 1): Grid {
  const { currency } = valuation;
  const row = (name: string, ofFund: Decimal | undefined, ofClass?: (price: UnitPrice) => string): string[] => {
    const total = amount(ofFund, currency);
    const classes = prices.map((price) => ofClass?.(price) ?? '');
    return hasClasses ? [name, total, ...classes] : [name, total || (classes[0] ?? '')];
  };
  const units = (field: 'unitsBefore' | 'unitsIssued' | 'unitsRedeemed' | 'unitsAfter') => (price: UnitPrice) =>
    figure(price[field], price.unitDecimals);
  const denominations = [...new Set(prices.map(({ denomination }) => denomination))].filter(
    (other) => other !== currency,
  );
  return {
    header: ['Step', currency, ...(hasClasses ? prices.map(({ classId }) => `Class ${classId}`) : [])],
    rows: [
      row('a  Total assets', valuation.totalAssets),
      row('a  Total liabilities', valuation.totalLiabilities),
      row('b  Net asset value', valuation.nav, ({ nav }) => amount(nav, currency)),
      row('c  Units before dealing', undefined, units('unitsBefore')),
      row('c  Unit price', undefined, ({ price, priceDecimals }) => figure(price, priceDecimals)),
      ...denominations.map((other) =>
        row(`c  Unit price in ${other}`, undefined, (of) =>
          of.denomination === other ? figure(of.denominatedPrice, of.priceDecimals) : '',
        ),
      ),
      row('d  Value issued', valuation.issuedValue),
      row('d  Value redeemed', valuation.redeemedValue),
      row('e  Units issued', undefined, units('unitsIssued')),
      row('e  Units redeemed', undefined, units('unitsRedeemed')),
      row('e  Units after dealing', undefined, units('unitsAfter')),
      row('f  NAV after dealing', valuation.navAfterDealing, ({ navAfterDealing }) =>
        amount(navAfterDealing, currency),
      ),
    ],
  };
}

/** Art. 2(3). */
export function liabilities({ valuation }: DaySheet): Grid {
  const rows = [
    ['Investments', valuation.investmentLiabilities],
    ['Efficient portfolio management', valuation.epmLiabilities],
    ['Fees and charges', valuation.feeLiabilities],
    ['Units and distributions', valuation.unitLiabilities],
    ['Total', valuation.totalLiabilities],
  ] as const;
  return {
    header: ['Kind', valuation.currency],
    rows: rows.map(([name, value]) => [name, amount(value, valuation.currency)]),
  };
}

const kindOfDeal = ({ kind, side, toInvestorId }: SettledOrder): string =>
  kind === 'switch' ? `switch ${side}` : toInvestorId === undefined ? kind : `transfer to ${toInvestorId}`;

export const settledOrders = ({ orders }: Pick<StruckDay, 'orders'>): Grid => ({
  header: [
    'Order',
    'Investor',
    'Kind',
    'Class',
    'Currency',
    'Price',
    'Units',
    'Gross',
    'Charge',
    'Levy',
    'Net',
    'Due on',
  ],
  rows: orders.map((order) => [
    order.orderId,
    order.investorId,
    kindOfDeal(order),
    order.classId,
    order.currency,
    figure(order.price, order.priceDecimals),
    figure(order.units, order.unitDecimals),
    ...[order.grossAmount, order.charge, order.levy, order.netAmount].map((value) => amount(value, order.currency)),
    order.payDate ?? '',
  ]),
});

export const CAUSES = {
  market: 'Market',
  currency: 'Currency',
  income: 'Income',
  fees: 'Fees',
  costs: 'Costs',
  corrections: 'Corrections',
  distributions: 'Distributions',
  dealing: 'Dealing and rounding',
} as const;

export function priceMoves({ moves }: StruckDay): Grid {
  const row = (name: string, of: (move: PriceMove) => Decimal, sign = signed): string[] => [
    name,
    ...moves.map((move) => sign(figure(of(move), move.priceDecimals))),
  ];
  return {
    header: ['A unit', ...moves.map(({ classId }) => `Class ${classId}`)],
    rows: [
      row(`Price on ${moves[0]?.previousDate ?? ''}`, ({ previousPrice }) => previousPrice, String),
      ...Object.entries(CAUSES).map(([cause, name]) => row(name, (move) => move[cause as keyof typeof CAUSES])),
      row(`Price on ${moves[0]?.date ?? ''}`, ({ price }) => price, String),
    ],
  };
}

/** The holdings whose own prices moved the NAV most, with what each gained in the fund's currency. */
export function largestGains(lines: readonly ValuationLine[], count = 5): { line: ValuationLine; gain: Decimal }[] {
  const gains = lines.flatMap((line) => {
    const { localGain, rateTimes: times = ONE, rateOver: over = ONE, fundCurrency, method } = line;
    if (!localGain || localGain.isZero() || method === 'amortised-cost') return [];
    const gain = money(scale(localGain, { times, over }), fundCurrency);
    return { line, gain, size: gain.abs() };
  });
  return gains
    .sort((a, b) => b.size.comparedTo(a.size))
    .slice(0, count)
    .map(({ line, gain }) => ({ line, gain }));
}

export const largestLines = ({ lines, valuation: { currency } }: DaySheet): Grid => ({
  header: ['Largest lines', 'Name', `Gain, ${currency}`],
  rows: largestGains(lines).map(({ line, gain }) => [line.ref, line.name ?? line.kind, signed(amount(gain, currency))]),
});

export const limitsGrid = (checks: readonly LimitCheck[]): Grid => ({
  header: ['Limit', 'For', 'Value', '%', 'At least', 'At most', 'Status', 'Article'],
  rows: checks.map(({ limit, ref = '', value, currency, pct, minPct, maxPct, status, cause, since, article = '' }) => [
    limit,
    ref,
    amount(value, currency),
    figure(pct, 4),
    figure(minPct),
    figure(maxPct),
    [cause, status, since && `since ${since}`].filter(Boolean).join(' '),
    article,
  ]),
});
