import { figure, signed } from '../figures';
import type { Break, Reconciliation } from '../reconciliation/result';
import { type FundContext, fundFrame } from './frame';
import { badge, type Content, h, notice, type Page, quiet, tiles } from './html';
import { type Column, listing, ROWS_A_PAGE } from './tables';

const COLUMNS: readonly Column<Break>[] = [
  ['Of', ({ ref }) => ref],
  ['Kind', ({ kind }) => kind],
  ['Difference', ({ difference }) => signed(figure(difference)), 'n'],
  ['Ours', ({ ours }) => figure(ours), 'n'],
  ['Theirs', ({ theirs }) => figure(theirs), 'n'],
  ['Why', ({ explanation }) => explanation ?? 'No open item or unsettled trade explains it.', 'why'],
];

const isClean = ({ breaks, statementFaults }: Reconciliation): boolean => breaks.length + statementFaults.length === 0;

function resultOf(result: Reconciliation): Content {
  const { compared, breaks, explained, statementFaults, notCompared } = result;
  return [
    tiles([
      ['Balances compared', compared],
      ['Breaks', breaks.length],
    ]),
    statementFaults.map((fault) => notice('hold', `The statement does not add up. ${fault}`)),
    listing('Breaks', COLUMNS, breaks, { whenEmpty: 'Every balance that was compared agrees.' }),
    listing('Differences that are no breaks', COLUMNS, explained),
    notCompared.map((reason) => quiet(`Not compared: ${reason}`)),
  ];
}

/** On its own, as a file. */
export function reconciliationPage(result: Reconciliation): Page {
  const title = `Reconciliation of ${result.fundId}, ${result.date}`;
  return { title, body: h`<h1 tabindex="-1">${title}</h1>${resultOf(result)}` };
}

/** Those that a book has kept, with the one of the address's date or else the latest. */
export function reconciliationsPage(fund: FundContext): Page {
  const all = fund.published.reconciliations?.(fund.status.fundId) ?? [];
  const { date: wanted } = fund.address;
  const shown = wanted === undefined ? all.at(-1) : all.find(({ date }) => date === wanted);
  const columns: Column<Reconciliation>[] = [
    ['Day', ({ date }) => fund.to({ view: 'reconciliations', date }, date)],
    ['State', (result) => (isClean(result) ? badge('fine', 'Agrees') : badge('warning', 'Breaks'))],
    ['Compared', ({ compared }) => compared, 'n'],
    ['Breaks', ({ breaks }) => breaks.length, 'n'],
  ];
  return fundFrame(
    fund,
    shown ? `reconciliation of ${shown.date}` : 'reconciliations',
    shown
      ? resultOf(shown)
      : quiet('There is none. What navstrike reconcile finds in a kept book is here after its next strike.'),
    wanted === undefined && listing('All reconciliations', columns, all.toReversed().slice(0, ROWS_A_PAGE)),
  );
}
