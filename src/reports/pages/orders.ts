/** Orders: those of a day, and those that are open. */

import { groupBy, required } from '../../core/basics/collections';
import { ALWAYS } from '../../core/basics/days';
import { sum } from '../../core/basics/decimal';
import type { FundTerms, Order, SettledOrder, Valuation } from '../../core/model/records';
import { classNamed } from '../../core/model/terms';
import type { DaySummary } from '../../engine/state/summaries';
import { settledOrders } from '../day-tables';
import { amount, figure } from '../figures';
import { lastSteps, openOrders, type OrderState, stateAfter } from '../order-states';
import { type FundContext, fundFrame, spanOf } from './frame';
import { type Content, h, type Html, notice, type Page, quiet, section } from './html';
import { NOT_IN_THE_REPORT } from './lines';
import { moneyText } from './prices';
import { refusalsSection } from './refusals';
import { type Column, filterBox, gridTable, listing, pageOfRows, pager, ROWS_A_PAGE, rowsWanted } from './tables';

const investorLink = ({ to }: FundContext, investor: string | undefined): Content =>
  investor !== undefined && to({ investor }, investor);

const stateColumns = (fund: FundContext): Column<OrderState>[] => [
  ['Order', ({ orderId }) => orderId],
  ['State', ({ state }) => state],
  ['Investor', ({ investorId }) => investorLink(fund, investorId)],
  ['Why', ({ reason }) => reason, 'why'],
];

function askedFor({ kind, amount: value, units, classId, toClassId, toInvestorId }: Order, terms: FundTerms): string {
  const { id = classId, currency = terms.currency } = classNamed(terms, classId) ?? {};
  const size = value ? moneyText(value, currency) : units ? `${figure(units)} units` : 'all units';
  const into = toInvestorId ?? (toClassId && `class ${toClassId}`);
  return `${kind} ${size}${id === undefined ? '' : ` of class ${id}`}${into ? ` to ${into}` : ''}`;
}

export const openOrdersSection = (fund: FundContext, open: readonly OrderState[]): Content =>
  listing(
    'Open orders',
    stateColumns(fund).toSpliced(3, 0, ['Asks to', ({ order }) => order && askedFor(order, fund.terms)]),
    open,
    {
      whenEmpty: 'No order is open.',
      isFiltered: true,
    },
  );

/** With a total of these rows for each side and currency. */
function dealsTable(fund: FundContext, orders: readonly SettledOrder[]): Html {
  const grid = settledOrders({ orders });
  const totals = [
    ...groupBy(
      orders.filter(({ kind }) => kind !== 'transfer'),
      ({ side, currency }) => `${side} ${currency}`,
    ).values(),
  ].map((own) => {
    const { side, currency } = required(own[0], 'an order');
    const amounts = (['grossAmount', 'charge', 'levy', 'netAmount'] as const).map((field) =>
      amount(
        sum(own, (order) => order[field]),
        currency,
      ),
    );
    return [side === 'in' ? 'Total in' : 'Total out', '', '', '', currency, '', '', ...amounts, ''];
  });
  const cell = (text: string, column: number): Content =>
    column === 1 && text !== '' ? investorLink(fund, text) : text;
  return gridTable('Settled orders', grid, { cell, totals, isFiltered: true });
}

/** The day's deals, and the orders that took another step. */
export async function ordersOfTheDay(
  fund: FundContext,
  { fundId, date }: Valuation,
  { orders: counts }: DaySummary,
): Promise<Content> {
  const { published, links, address, to } = fund;
  const { only } = address;
  const deals = await published.part('settled-orders', fundId, date, rowsWanted(address));
  const steps = await published.part('order-statuses', fundId, date, { from: 0, size: 2 * ROWS_A_PAGE, only });
  const isWhole = steps.rows.length === steps.total;
  const others = isWhole ? lastSteps(steps.rows).filter(({ status }) => status !== 'settled') : [];
  const dealt =
    deals.rows.length > 0
      ? dealsTable(fund, deals.rows)
      : quiet(deals.total > 0 ? NOT_IN_THE_REPORT : 'No order dealt.');
  return [
    only !== undefined && notice('fine', `Only the orders of "${only}" are shown. `, to({ date }, 'Show all')),
    section(
      'Settled orders',
      deals.rows.length > 0 || address.page !== undefined ? pager(links, address, deals.total) : false,
      dealt,
      deals.total > ROWS_A_PAGE && quiet('The totals are of this page.'),
    ),
    listing('Orders that did not deal in full', stateColumns(fund), others.map(stateAfter), { isFiltered: true }),
    !isWhole &&
      steps.rows.length > 0 &&
      section(
        "Orders' steps",
        h`<p>${describeSteps(counts)} ${to({ date, view: 'steps' }, 'Each step, with its reason')}</p>`,
      ),
  ];
}

const STEPS = {
  accepted: 'accepted',
  'waiting-for-payment': 'waiting for payment',
  settled: 'dealt',
  deferred: 'deferred',
  cancelled: 'cancelled',
  refused: 'refused',
} as const;

const describeSteps = (counts: DaySummary['orders'] = {}): string =>
  (Object.keys(STEPS) as (keyof typeof STEPS)[])
    .flatMap((step) => (counts[step] ? `${counts[step].toLocaleString('en')} ${STEPS[step]}` : []))
    .join(', ')
    .replace(/.$/, '$&.');

/** Every step that orders took on one day. */
export async function stepsPage(fund: FundContext): Promise<Page> {
  const { published, status, links, address, to } = fund;
  const { date = status.lastStruck ?? ALWAYS } = address;
  const { rows, total } = await published.part('order-statuses', status.fundId, date, rowsWanted(address));
  return fundFrame(
    fund,
    `orders on ${date}`,
    h`<p>${to({ date }, 'The whole day')}</p>`,
    filterBox('Order, investor or state'),
    pager(links, address, total),
    listing("Orders' steps", stateColumns(fund), rows.map(stateAfter), {
      whenEmpty: total > 0 ? NOT_IN_THE_REPORT : 'No order took a step.',
      isFiltered: true,
    }),
  );
}

export async function ordersPage(fund: FundContext): Promise<Page> {
  const {
    published,
    status: { fundId },
    links,
    address,
    to,
  } = fund;
  const open = await openOrders(await published.state(fundId));
  const refusals = (await published.refusals()).filter(
    (refusal) => refusal.fundId === fundId && refusal.record === 'orders',
  );
  const { days, choice } = await spanOf(fund);
  const columns: Column<DaySummary>[] = [
    ['Day', ({ date }) => to({ date }, date)],
    ['Orders', ({ orders }) => describeSteps(orders), 'why'],
  ];
  return fundFrame(
    fund,
    'orders',
    filterBox('Order, investor or state'),
    openOrdersSection(fund, pageOfRows(open, address)),
    pager(links, address, open.length),
    refusals.length > 0 && refusalsSection(refusals),
    choice,
    listing('Days with orders', columns, days.filter(({ orders }) => orders).toReversed()),
  );
}
