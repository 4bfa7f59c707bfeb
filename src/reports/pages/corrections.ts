/** A fund's compensation plans, who is owed what under them, and its wrong prices. */

import { ALWAYS } from '../../core/basics/days';
import { HUNDRED } from '../../core/basics/decimal';
import { planStatusOf } from '../../core/corrections/plan';
import type { Compensation, PlanStatus } from '../../core/model/records';
import { nextValuationDay } from '../../core/model/terms';
import { openPlan } from '../../engine/corrections/planning';
import type { DaySummary } from '../../engine/state/summaries';
import { figure } from '../figures';
import { truePrice } from '../history';
import { NotFound } from '../published';
import { type FundContext, fundFrame, spanOf } from './frame';
import { badge, type Content, h, type Html, type Page, quiet, section } from './html';
import { inCurrency, moneyText } from './prices';
import { decisionsText } from './remedies';
import { type Column, listing, pageOfRows, pager, table } from './tables';

const STATES = {
  open: ['hold', 'Open', 'It waits for a decision.'],
  accepted: ['warning', 'Accepted', 'Its rows are booked.'],
  replaced: ['fine', 'Replaced', 'A later plan stands in its place. Nothing is owed under this one.'],
  withdrawn: ['fine', 'Withdrawn', 'No error is material any more. Nothing is owed.'],
} as const;

/** An open plan that was drawn up in an earlier format has no status until the next day is struck. */
async function plansOf({
  published,
  status: { fundId, lastStruck = ALWAYS },
  terms,
}: FundContext): Promise<readonly PlanStatus[]> {
  const state = await published.state(fundId);
  const open = state.get('plans') ? undefined : await openPlan(state);
  return open
    ? [planStatusOf(open, 'open', { fund: { id: fundId }, day: lastStruck, terms })]
    : (state.get('plans') ?? []);
}

async function rowsSection(fund: FundContext, plan: PlanStatus, isPaged: boolean): Promise<Html> {
  const {
    published,
    status: { fundId, lastStruck = ALWAYS },
    links,
    address,
    origin,
    to,
  } = fund;
  const { status, foundOn, dueDate, currency } = plan;
  const rows = await published.read('compensations', fundId, foundOn);
  const named = (party: string, { investorId }: Compensation): Content =>
    party === 'investor' ? to({ investor: investorId }, investorId) : `the ${party}`;
  const columns: Column<Compensation>[] = [
    ['Owed to', (row) => named(row.payee, row)],
    ['Amount', (row) => moneyText(row.amount, row.currency), 'n'],
    ['Units', ({ units, unitDecimals }) => figure(units, unitDecimals), 'n'],
    ['Owed by', (row) => named(row.payer, row)],
    ['Order', ({ orderId }) => orderId],
    ['Dealt on', ({ date, orderId }) => to({ date, only: orderId }, date)],
    [
      'Due',
      (row) => (row.waived ? 'Waived' : status === 'accepted' && row.units ? `Corrected on ${plan.date}` : row.dueDate),
    ],
  ];
  const isOwed = status === 'open' || dueDate > lastStruck;
  const title = `${status === 'open' ? 'Owed once it is accepted' : isOwed ? 'Owed now' : `Fell due on ${dueDate}`}: the plan of ${foundOn}`;
  const own = isPaged ? address : { ...address, page: 1 };
  const total = ['Total', moneyText(plan.toInvestors.plus(plan.toFund), currency)];
  return section(
    title,
    rows.length > 0
      ? [
          pager(links, { ...own, date: foundOn }, rows.length),
          table(title, columns, pageOfRows(rows, own), { totals: [total] }),
        ]
      : quiet('No order dealt at a wrong price, so no one is owed anything.'),
    status === 'open' && [
      h`<p>To accept it:</p>`,
      decisionsText(origin, [{ kind: 'compensate', fundId, date: nextValuationDay(fund.status.history, lastStruck) }]),
    ],
  );
}

function pricesSection({ to, terms: { priceDecimals } }: FundContext, days: readonly DaySummary[]): Content {
  const rows = days
    .toReversed()
    .flatMap((day) =>
      day.classes.flatMap((own) =>
        truePrice(own).eq(own.firstPrice ?? own.price) ? [] : { day, own, first: own.firstPrice ?? own.price },
      ),
    );
  const columns: Column<(typeof rows)[number]>[] = [
    ['Day', ({ day: { date } }) => to({ date }, date)],
    ['Class', ({ own }) => own.classId],
    ['First published', ({ own, first }) => inCurrency(own.currency, first, priceDecimals), 'n'],
    ['Correct', ({ own }) => inCurrency(own.currency, truePrice(own), priceDecimals), 'n'],
    [
      'Error',
      ({ own, first }) => `${figure(first.minus(truePrice(own)).abs().times(HUNDRED).div(first).toDP(4), 4)}%`,
      'n',
    ],
    [
      'State',
      ({ day, own }) =>
        own.isMaterial && own.correctPrice
          ? 'Material, not yet revised'
          : own.correctPrice
            ? 'Not material'
            : `Revision ${day.revision}`,
    ],
    ['Found on', ({ own }) => own.foundOn],
    ['Cause', ({ own }) => own.cause, 'why'],
  ];
  return listing('Wrong prices', columns, rows, { whenEmpty: 'No price of these days is known to have been wrong.' });
}

/** With a date, the rows of that plan alone. */
export async function correctionsPage(fund: FundContext): Promise<Page> {
  const {
    status: { fundId, lastStruck = ALWAYS },
    address: { date },
    to,
  } = fund;
  const plans = (await plansOf(fund)).toReversed();
  const stands = ({ status }: PlanStatus): boolean => status === 'open' || status === 'accepted';
  const shown = plans.filter(
    (plan) =>
      stands(plan) &&
      (date === undefined ? plan.status === 'open' || plan.dueDate > lastStruck : plan.foundOn === date),
  );
  if (date !== undefined && shown.length === 0) throw new NotFound(`${fundId} has no plan of ${date} that stands.`);
  const columns: Column<PlanStatus>[] = [
    [
      'Plan of',
      (plan) => (stands(plan) ? to({ view: 'corrections', date: plan.foundOn }, plan.foundOn) : plan.foundOn),
    ],
    ['State', ({ status }) => badge(STATES[status][0], STATES[status][1])],
    ['Since', (plan) => plan.date],
    ['To investors', (plan) => stands(plan) && moneyText(plan.toInvestors, plan.currency), 'n'],
    ['To the fund', (plan) => stands(plan) && moneyText(plan.toFund, plan.currency), 'n'],
    ['Due', (plan) => stands(plan) && plan.dueDate],
    ['Note', ({ status, firstDay }) => `It corrects the prices from ${firstDay}. ${STATES[status][2]}`, 'why'],
  ];
  const sections: Html[] = [];
  for (const plan of shown) sections.push(await rowsSection(fund, plan, date !== undefined));
  const span = date === undefined ? await spanOf(fund) : undefined;
  return fundFrame(
    fund,
    'corrections',
    listing('Compensation plans', columns, plans, { whenEmpty: 'No error has been material.' }),
    sections,
    span && [span.choice, pricesSection(fund, span.days)],
  );
}
