import type { Decimal } from '../../core/basics/decimal';
import type { Finding } from '../../core/model/records';
import { largestLines, liabilities, priceMoves, settledOrders, sixSteps, valuationLines } from '../day-tables';
import { amount, change, figure } from '../figures';
import type { StruckDay } from '../struck-day';
import { badge, direction, h, link, section, table, tiles, type Html, type Links, type Page } from './html';

export function findingsSection(title: string, findings: readonly Finding[]): Html {
  const grid = {
    header: ['Severity', 'Code', 'About', 'Message', 'At stake'],
    rows: findings.map(({ severity, code, ref = '', message, atStake }) => [
      severity,
      code,
      ref,
      message,
      figure(atStake, 2),
    ]),
  };
  const cell = (text: string, column: number): Html | string =>
    column === 0
      ? badge(text === 'hold' ? 'hold' : 'warning', text)
      : column === 3
        ? h`<span class="why">${text}</span>`
        : text;
  return section(title, grid, 'Nothing was found.', { cell });
}

/** A day. Printed, it is the depositary's daily report. */
export function dayPage(day: StruckDay, links: Links): Page {
  const { terms, valuation, prices, moves, lines } = day;
  const { fundId, date, revision, currency, triggerId } = valuation;
  const name = terms.name ?? fundId;
  const step = (text: string, column: number): Html | string =>
    column === 0 ? h`<span class="step">${text.charAt(0)}</span>${text.slice(3)}` : text;
  const gains = largestLines(day);
  const isKept = lines.length > 0 || valuation.totalAssets.isZero();
  const notKept = 'This report has no room for them. They are in the CSV files beside it.';
  const previous = (classId: string): Decimal | undefined =>
    moves.find((move) => move.classId === classId)?.previousPrice;
  const why = h`${table('Why the price moved', priceMoves(day), {
    cell: (text, column) => (column > 0 && /^[-+]|^[0.]+$/.test(text) ? direction(text) : text),
    isStrong: ([label = '']) => label.startsWith('Price'),
  })}${revision > 1 && h`<p class="quiet">As first published, before revision ${revision}.</p>`}`;
  return {
    title: `${name}, ${date}`,
    body: h`<nav aria-label="Breadcrumb">${link(links(), 'Funds')} / ${link(links(fundId), fundId)}</nav>
<h1 tabindex="-1">${name} <span class="quiet">${date}</span></h1>
<p class="quiet">Daily valuation report · ${fundId} · revision ${revision} · rulebook ${terms.rulebook} · trigger ${triggerId}</p>
${tiles([
  ['Net asset value', amount(valuation.nav, currency), currency],
  ...prices.map(
    ({ classId, price, priceDecimals }) =>
      [`Price, class ${classId}`, figure(price, priceDecimals), direction(change(previous(classId), price))] as const,
  ),
])}
<div class="columns"><div>
${section('The six steps', sixSteps(day), '', { cell: step, isStrong: ([label = '']) => /Net asset|Unit price$|NAV after/.test(label) })}
${section('Liabilities', liabilities(day), '', { isStrong: ([label]) => label === 'Total' })}
</div><section><h2>Why the price moved</h2>
${moves.length > 0 ? why : h`<p class="quiet">There is no earlier price to compare with.</p>`}
${moves.length > 0 && gains.rows.length > 0 && table('Largest lines', gains, { cell: (text, column) => (column === 2 ? direction(text) : text) })}
</section></div>
${findingsSection('Findings', day.findings)}
${section('Holdings and balances', valuationLines(day), isKept ? 'The fund holds nothing.' : notKept)}
${section('Settled orders', settledOrders(day), isKept ? 'No order dealt.' : notKept)}
<footer class="signatures"><span>For the management company</span><span>For the depositary</span></footer>`,
  };
}
