import { groupBy } from '../../core/basics/collections';
import type { Instant } from '../../core/basics/days';
import { termsOn } from '../../core/model/terms';
import type { FundStatus } from '../../engine/state/sections';
import { overdueDays } from '../../engine/timetable';
import { amount, change, figure, signed } from '../figures';
import { latestRevisions, type Published } from '../published';
import { chart } from './charts';
import { findingsSection } from './day';
import { direction, h, link, section, tiles, type Html, type Links, type Page } from './html';
import { stateOf } from './overview';

/** A fund: its price and NAV over time, its flows, and its corrections. */
export async function fundPage(
  published: Published,
  status: FundStatus,
  links: Links,
  now: Instant | undefined,
): Promise<Page> {
  const { fundId, history, lastStruck = '', holds } = status;
  const { name = fundId, currency, kind, rulebook, priceDecimals, unitDecimals } = termsOn(history, lastStruck);
  const valuations = latestRevisions(await published.read('valuations', fundId));
  const prices = latestRevisions(await published.read('unit-prices', fundId));
  const classes = groupBy(prices, ({ classId }) => classId);
  const pricesOn = groupBy(prices, ({ date }) => date);
  const toDay = (text: string, column: number): Html | string =>
    column === 0 ? link(links(fundId, text), text) : text;

  const days = valuations
    .toReversed()
    .map(({ date, revision, nav, issuedValue, redeemedValue }) => [
      date,
      ...[...classes.keys()].map((id) =>
        figure(pricesOn.get(date)?.find(({ classId }) => classId === id)?.price, priceDecimals),
      ),
      ...[nav, issuedValue, redeemedValue].map((value) => amount(value, currency)),
      signed(amount(issuedValue.minus(redeemedValue), currency)),
      revision > 1 ? `Revision ${revision}` : '',
    ]);
  const restatements = (await published.read('restatements', fundId))
    .toReversed()
    .map((row) => [
      row.date,
      row.classId,
      figure(row.publishedPrice, priceDecimals),
      figure(row.correctPrice, priceDecimals),
      `${figure(row.errorPct, 4)}%`,
      row.material ? 'Material' : 'No',
      row.foundOn,
      row.cause,
    ]);
  const compensations = (await published.read('compensations', fundId))
    .toReversed()
    .map((row) => [
      row.date,
      row.orderId,
      row.investorId,
      `${row.payer} to ${row.payee}`,
      amount(row.amount, currency),
      figure(row.units, unitDecimals),
      row.foundOn,
      row.waived ? 'Waived' : row.dueDate,
    ]);
  const dayHeader = [
    'Day',
    ...[...classes.keys()].map((id) => `Price ${id}`),
    'NAV',
    'Issued',
    'Redeemed',
    'Net flow',
    'Note',
  ];
  return {
    title: name,
    body: h`<nav aria-label="Breadcrumb">${link(links(), 'Funds')}</nav><h1 tabindex="-1">${name}</h1>
<p class="quiet">${fundId} · ${kind} fund · ${currency} · rulebook ${rulebook}</p>
<p>${stateOf(status, now === undefined ? [] : overdueDays(status, now, 1))}</p>
${tiles([
  ['Last struck', link(links(fundId, lastStruck), lastStruck || 'Never')],
  ['Net asset value', amount(status.nav, currency), currency],
  ...status.prices.map(
    ({ classId, price, previous }) =>
      [`Price, class ${classId}`, figure(price, priceDecimals), direction(change(previous, price))] as const,
  ),
])}
${holds.length > 0 && findingsSection('What holds it', holds)}
<div class="charts">${[...classes].map(([id, own]) =>
      chart(
        `Price of class ${id}, ${currency}`,
        own.map(({ date, price }) => ({ date, value: price })),
        'line',
      ),
    )}
${chart(
  `Net asset value, ${currency}`,
  valuations.map(({ date, nav }) => ({ date, value: nav })),
  'line',
)}
${chart(
  `Net flow, ${currency}`,
  valuations.map(({ date, issuedValue, redeemedValue }) => ({ date, value: issuedValue.minus(redeemedValue) })),
  'bars',
)}</div>
${section('Corrections', { header: ['Day', 'Class', 'Published', 'Correct', 'Error', 'Material', 'Found on', 'Cause'], rows: restatements }, 'No price has been restated.', { cell: toDay })}
${compensations.length > 0 && section('Compensation', { header: ['Day', 'Order', 'Investor', 'Owed by', 'Amount', 'Units', 'Plan of', 'Due'], rows: compensations }, '', { cell: toDay })}
${section('Days and flows', { header: dayHeader, rows: days }, 'No day has been struck yet.', { cell: toDay })}`,
  };
}
