import { sortedBy } from '../../core/basics/collections';
import type { Instant } from '../../core/basics/days';
import { termsOn } from '../../core/model/terms';
import type { FundStatus } from '../../engine/state/sections';
import { overdueDays } from '../../engine/timetable';
import { amount, change, figure } from '../figures';
import { badge, direction, h, link, table, tiles, type Html, type Links, type Page } from './html';

export function stateOf({ holds, lastStruck }: FundStatus, overdue: readonly string[]): Html {
  const [hold] = holds;
  const late = overdue[0] !== undefined && badge('warning', `Overdue since ${overdue[0]}`);
  if (hold)
    return h`${badge('hold', `Held on ${hold.date}`)} ${late} <span class="why">${hold.message}${holds.length > 1 && ` And ${holds.length - 1} more.`}</span>`;
  return late
    ? h`${late} <span class="why">No trigger has asked for it.</span>`
    : badge('fine', lastStruck ? 'Struck' : 'Not yet struck');
}

/** All funds, those that need someone first. A book has no `now`, and so nothing overdue. */
export function overviewPage(statuses: readonly FundStatus[], links: Links, now: Instant | undefined): Page {
  const all = sortedBy(statuses, ({ fundId }) => fundId).map((status) => ({
    status,
    overdue: now === undefined ? [] : overdueDays(status, now, 1),
  }));
  const urgency = ({ status, overdue }: (typeof all)[number]): number =>
    status.holds.length > 0 ? 0 : overdue.length > 0 ? 1 : 2;
  const lines = all
    .sort((a, b) => urgency(a) - urgency(b))
    .flatMap((fund) =>
      (fund.status.prices.length > 0 ? fund.status.prices : [undefined]).map((price, index) => ({
        ...fund,
        price,
        isFirst: index === 0,
      })),
    );
  const rows = lines.map(({ status, price, isFirst }) => {
    const { name = '', currency, priceDecimals } = termsOn(status.history, status.lastStruck ?? '');
    const own = [
      price?.classId ?? '',
      figure(price?.price, priceDecimals),
      price ? change(price.previous, price.price) : '',
    ];
    return [
      status.fundId,
      name,
      ...own,
      isFirst ? amount(status.nav, currency) : '',
      currency,
      isFirst ? (status.lastStruck ?? '') : '',
      isFirst ? 'state' : '',
    ];
  });
  const cell = (text: string, column: number, row: number): Html | string => {
    const line = lines[row];
    if (!line || text === '') return text;
    if (column < 2 && !line.isFirst) return h`<span class="again">${text}</span>`;
    if (column === 0) return link(links(text), text);
    if (column === 4) return direction(text);
    if (column === 7) return link(links(line.status.fundId, text), text);
    return column === 8 ? stateOf(line.status, line.overdue) : text;
  };
  const count = (level: number): number => all.filter((fund) => urgency(fund) === level).length;
  const header = ['Fund', 'Name', 'Class', 'Price', 'Change', 'NAV', 'Currency', 'Last struck', 'State'];
  return {
    title: 'Funds',
    body: h`<h1 tabindex="-1">Funds</h1>
${tiles([['Funds', all.length], ['Held', count(0)], ...(now === undefined ? [] : [['Overdue', all.filter(({ overdue }) => overdue.length > 0).length] as const])])}
<label class="filter">Filter <input type="search" id="filter" autocomplete="off" placeholder="Id, name or state"></label>
${table('Funds', { header, rows }, { cell })}`,
  };
}
