import { sortedBy } from '../../core/basics/collections';
import { ALWAYS } from '../../core/basics/days';
import type { FundTerms } from '../../core/model/records';
import { isLastDay, termsOn } from '../../core/model/terms';
import type { FundStatus } from '../../engine/state/sections';
import type { ClassDay } from '../../engine/state/summaries';
import type { Address } from '../address';
import { signedPct } from '../figures';
import { changeOf } from '../history';
import { type Need, needsOf } from '../needs';
import type { Context, Links } from './frame';
import {
  badge,
  type Content,
  direction,
  h,
  type Html,
  link,
  type Page,
  quiet,
  section,
  tiles,
  type Tone,
} from './html';
import { inCurrency, lastPrices, markedPrice, moneyText } from './prices';
import { type Column, filterBox, pageOfRows, pager, table } from './tables';

const MOST_NEEDS = 100;
const FUNDS_A_PAGE = 2000;

const toneOf = ({ kind }: Need): Tone => (kind === 'Held' || kind === 'Wrong price' ? 'hold' : 'warning');

/** With `showsFund`, those of several funds. */
export function needsTable(needs: readonly Need[], links: Links, showsFund: boolean): Content {
  const columns: Column<Need>[] = [
    ['Fund', ({ fundId }) => (fundId === undefined ? 'No fund' : link(links({ fund: fundId }), fundId))],
    ['What', (need) => link(links(need.address), badge(toneOf(need), need.kind))],
    ['At stake', ({ stake }) => stake && moneyText(stake.amount, stake.currency), 'n'],
    ['Why', ({ text }) => text, 'why'],
  ];
  return [
    h`<div class="needs">${table('What needs me now', columns.slice(showsFund ? 0 : 1), needs.slice(0, MOST_NEEDS))}</div>`,
    needs.length > MOST_NEEDS &&
      quiet(`And ${needs.length - MOST_NEEDS} more. The table of funds has each one's state.`),
  ];
}

interface Row {
  readonly status: FundStatus;
  readonly terms: FundTerms;
  readonly own?: ClassDay;
}

function quietState({ history, lastStruck }: FundStatus): string {
  if (lastStruck === undefined) return 'Not struck';
  return isLastDay(history, lastStruck) ? 'Closed' : 'Struck';
}

/** What needs a person, and then all funds, those that do first. */
export async function overviewPage({ published, links, now }: Context, address: Address): Promise<Page> {
  const needs = await needsOf(published, now);
  const first = new Map(needs.map((need, rank) => [need.fundId, { need, rank }] as const).reverse());
  const rankOf = ({ fundId }: FundStatus): number => first.get(fundId)?.rank ?? needs.length;
  const statuses = sortedBy(await published.statuses(), ({ fundId }) => fundId).sort((a, b) => rankOf(a) - rankOf(b));
  const rows = pageOfRows(statuses, address, FUNDS_A_PAGE).flatMap((status): Row[] => {
    const terms = termsOn(status.history, status.lastStruck ?? ALWAYS);
    const prices = lastPrices(status, terms);
    return prices.length > 0 ? prices.map((own) => ({ status, terms, own })) : [{ status, terms }];
  });
  const once =
    (cell: (row: Row) => Content) =>
    (row: Row, index: number): Content =>
      index === 0 && cell(row);
  const stateOf = ({ status }: Row): Html => {
    const { need } = first.get(status.fundId) ?? {};
    return need ? link(links(need.address), badge(toneOf(need), need.kind)) : badge('fine', quietState(status));
  };
  const columns: Column<Row>[] = [
    ['Fund', once(({ status: { fundId } }) => link(links({ fund: fundId }), fundId))],
    ['State', once(stateOf)],
    ['Class', ({ own }) => own?.classId],
    [
      'Price',
      ({ own, terms: { priceDecimals } }) =>
        own && markedPrice(own, inCurrency(own.currency, own.price, priceDecimals), priceDecimals),
      'n',
    ],
    ['Change', ({ own, status }) => own && direction(signedPct(changeOf(own, status.lastDay?.before))), 'n'],
    ['NAV', once(({ status, terms }) => moneyText(status.nav, terms.currency)), 'n'],
    [
      'Last struck',
      once(
        ({ status: { fundId, lastStruck } }) =>
          lastStruck !== undefined && link(links({ fund: fundId, date: lastStruck }), lastStruck),
      ),
    ],
    ['Name', once(({ terms }) => terms.name)],
  ];
  const funds = table('Funds', columns, rows, { isFiltered: true, groupOf: ({ status }) => status.fundId });
  const count = (kind: Need['kind']): number => needs.filter((need) => need.kind === kind).length;
  return {
    title: 'Funds',
    body: h`<h1 tabindex="-1">Funds</h1>
${tiles([['Funds', statuses.length], ['Need someone', [...first.keys()].filter(Boolean).length], ['Held', count('Held')], ...(now === undefined ? [] : [['Overdue', count('Overdue')] as const])])}
${section('What needs me now', needs.length > 0 ? needsTable(needs, links, true) : quiet('Nothing: no hold, doubt, refusal, open plan, breach or overdue item.'))}
${section('Prices', rows.length > 0 ? [filterBox('Id, name or state'), h`<div class="funds">${funds}</div>`] : quiet('No fund has terms yet.'), pager(links, address, statuses.length, FUNDS_A_PAGE))}`,
  };
}
