/** A day's holdings and balances. */

import type { Valuation, ValuationLine } from '../../core/model/records';
import type { Address } from '../address';
import { amount, figure } from '../figures';
import { type DaySheet, daySheet } from '../struck-day';
import { wrongDayNotice } from './day-notices';
import { type FundContext, fundFrame } from './frame';
import { h, type Html, type Page, quiet, section } from './html';
import { type Column, filterBox, pageOfRows, pager, table } from './tables';

export const NOT_IN_THE_REPORT = 'This report has no room for them. They are in the CSV files beside it.';

function linesTable(lines: readonly ValuationLine[], { currency, nav }: Valuation): Html {
  const columns: Column<ValuationLine>[] = [
    ['Line', ({ ref, account }) => (account === undefined ? ref : `${ref}, ${account}`)],
    ['Name', ({ name }) => name],
    ['Kind', ({ kind }) => kind],
    ['Quantity', ({ quantity }) => figure(quantity), 'n'],
    ['Price', ({ price }) => figure(price && price.sd() > 10 ? price.toSD(10) : price, 2), 'n'],
    ['Price date', ({ priceDate }) => priceDate],
    ['Source', ({ priceSource }) => priceSource],
    [
      'Method',
      ({ method, article, reason }) =>
        method !== 'nominal' && `${method}, Art. ${article}${reason ? `: ${reason}` : ''}`,
    ],
    ['Currency', (line) => line.currency],
    ['Local value', (line) => amount(line.localValue, line.currency), 'n'],
    ['Accrued', (line) => amount(line.accrued, line.currency), 'n'],
    ['Rate', ({ rateDate, rate }) => rateDate !== undefined && figure(rate.toSD(7)), 'n'],
    [`Value, ${currency}`, ({ value }) => amount(value, currency), 'n'],
  ];
  const total = columns.map((_, at) =>
    at === 0 ? 'Net asset value' : at === columns.length - 1 && amount(nav, currency),
  );
  return table('Holdings and balances', columns, lines, { totals: [total], isFiltered: true });
}

export function linesSection({ links, address }: FundContext, { lines, valuation }: DaySheet): Html {
  const own: Address = {
    fund: address.fund,
    date: valuation.date,
    view: 'lines',
    page: address.view === 'lines' ? address.page : 1,
  };
  const whyNone = valuation.totalAssets.isZero() ? 'The fund holds nothing.' : NOT_IN_THE_REPORT;
  return section(
    'Holdings and balances',
    pager(links, own, lines.length),
    lines.length > 0 ? linesTable(pageOfRows(lines, own), valuation) : quiet(whyNone),
  );
}

export async function linesPage(fund: FundContext): Promise<Page> {
  const sheet = await daySheet(fund.published, fund.status, fund.address.date);
  const { date } = sheet.valuation;
  return fundFrame(
    fund,
    `holdings on ${date}`,
    await wrongDayNotice(fund, date),
    h`<p>${fund.to({ date }, 'The whole day')}</p>`,
    filterBox('Id, name or kind'),
    linesSection(fund, sheet),
  );
}
