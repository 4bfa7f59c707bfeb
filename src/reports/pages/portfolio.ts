/** What the fund holds after its last day, and what it owes and is owed. */

import { groupBy, required, sortedBy } from '../../core/basics/collections';
import { type Day, NEVER } from '../../core/basics/days';
import { greater, HUNDRED, isNegative, isPositive, ONE, sum, ZERO } from '../../core/basics/decimal';
import { INSTRUMENT_KINDS } from '../../core/instruments/kinds';
import type { Close } from '../../core/ledger/close';
import type { Balance } from '../../core/ledger/ledger';
import { UNNAMED } from '../../core/limits/exposures';
import { portfolioOf, type Share } from '../accounts/portfolio';
import { amount, figure } from '../figures';
import { daySheet } from '../struck-day';
import { bar } from './charts';
import { wrongDayNotice } from './day-notices';
import { type FundContext, fundFrame } from './frame';
import { badge, type Content, h, type Page } from './html';
import { moneyText } from './prices';
import { type Column, listing, pageOfRows, pager } from './tables';

const HEADINGS = { byKind: 'Kind', byCurrency: 'Currency', byCountry: 'Country', bySector: 'Sector' } as const;
const LARGEST = 10;

function shareSection(
  heading: string,
  shares: readonly (readonly [string, Share])[],
  currency: string,
  title = `By ${heading.toLowerCase()}`,
): Content {
  const rows = shares.toSorted(([, a], [, b]) => b.value.cmp(a.value));
  const whole = rows.reduce((most, [, { pct }]) => greater(most, pct.abs()), ONE);
  const columns: Column<readonly [string, Share]>[] = [
    [heading, ([name]) => name],
    ['% of NAV', ([, { pct }]) => figure(pct.toDP(2), 2), 'n'],
    ['Share', ([, { pct }]) => bar(pct.div(whole), isNegative(pct) ? 'hold' : 'fine')],
    [`Value, ${currency}`, ([, { value }]) => amount(value, currency), 'n'],
  ];
  return listing(title, columns, rows.slice(0, heading === 'Holding' ? LARGEST : undefined));
}

/** What has a due date, or a name of its own, and has not settled. */
function openItemsSection({ links, address }: FundContext, close: Close | undefined, day: Day): Content {
  const all = [...(close?.portfolio.ledger.values() ?? []), ...(close?.capital.ledger.values() ?? [])];
  // A fee is owed by each class and paid by the fund, so its parts are added up.
  const parts = groupBy(all, ({ account, ref, currency, dueDate }) =>
    JSON.stringify([dueDate ?? NEVER, ref, account, currency]),
  );
  const items = sortedBy(parts, ([key]) => key)
    .map(([, own]) => ({ ...required(own[0], 'a balance'), amount: sum(own, (part) => part.amount) }))
    .filter(({ account, amount: value }) => account !== 'cash' && !value.isZero());
  const columns: Column<Balance>[] = [
    ['Item', ({ ref }) => ref],
    [
      'Due on',
      ({ dueDate }) => dueDate !== undefined && [dueDate, dueDate <= day && h` ${badge('warning', 'Not settled')}`],
    ],
    ['Owed to the fund', ({ amount: value, currency }) => isPositive(value) && moneyText(value, currency), 'n'],
    ['Owed by the fund', ({ amount: value, currency }) => isNegative(value) && moneyText(value.neg(), currency), 'n'],
    ['Account', ({ account }) => account],
  ];
  return [
    listing('Open items', columns, pageOfRows(items, address), { whenEmpty: 'Nothing is open.', isFiltered: true }),
    pager(links, address, items.length),
  ];
}

export async function portfolioPage(fund: FundContext): Promise<Page> {
  const { published, status } = fund;
  const sheet = await daySheet(published, status);
  const { date, nav, currency } = sheet.valuation;
  const { holdings, ...sums } = portfolioOf(sheet.lines, nav, (await published.market()).market);
  const others = groupBy(
    sheet.lines.filter(({ kind }) => !INSTRUMENT_KINDS.has(kind)),
    ({ kind }) => kind,
  );
  const rest = Array.from(others, ([kind, own]): [string, Share] => {
    const value = sum(own, (line) => line.value);
    return [kind, { value, pct: nav.isZero() ? ZERO : value.times(HUNDRED).div(nav) }];
  });
  const makeUp = (Object.keys(HEADINGS) as (keyof typeof HEADINGS)[]).map((key) => {
    const shares = Object.entries(sums[key]);
    if (key === 'byKind') return shareSection(HEADINGS[key], [...shares, ...rest], currency);
    return (
      shares.some(([name]) => name !== UNNAMED) &&
      shareSection(HEADINGS[key], shares, currency, `Securities by ${HEADINGS[key].toLowerCase()}`)
    );
  });
  const largest = shareSection(
    'Holding',
    holdings.map((own) => [own.name ?? own.instrumentId, own]),
    currency,
    'Largest holdings',
  );
  return fundFrame(
    fund,
    'portfolio',
    await wrongDayNotice(fund, date),
    h`<p>On ${date}. ${fund.to({ date, view: 'lines' }, 'Every holding and balance')}</p><div class="columns">${makeUp[0]}${largest}${makeUp.slice(1)}</div>`,
    openItemsSection(fund, await (await published.state(status.fundId)).load('close'), date),
  );
}
