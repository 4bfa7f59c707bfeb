/** The page at each address, for a report file and for `serve` alike. */

import { ALWAYS } from '../../core/basics/days';
import { termsOn } from '../../core/model/terms';
import type { Address } from '../address';
import { NotFound, statusOf } from '../published';
import { search } from '../search';
import { correctionsPage } from './corrections';
import { dayPage } from './day';
import type { Context, FundContext } from './frame';
import { fundPage } from './fund';
import { heldDayPage } from './held-day';
import { link, type Page } from './html';
import { investorPage } from './investor';
import { limitsPage } from './limits';
import { linesPage } from './lines';
import { ordersPage, stepsPage } from './orders';
import { overviewPage } from './overview';
import { portfolioPage } from './portfolio';
import { reconciliationsPage } from './reconciliation';
import { refusalsPage } from './refusals';
import { returnsPage } from './returns';
import { searchPage } from './search';
import { statementPage } from './statement';

const VIEW_PAGES: Record<
  Exclude<Address['view'], 'refusals' | undefined>,
  (fund: FundContext) => Promise<Page> | Page
> = {
  portfolio: portfolioPage,
  limits: limitsPage,
  orders: ordersPage,
  corrections: correctionsPage,
  returns: returnsPage,
  statement: statementPage,
  reconciliations: reconciliationsPage,
  steps: stepsPage,
  lines: linesPage,
};

/** Throws `NotFound` if there is none. */
export async function pageAt(address: Address, context: Context): Promise<Page> {
  const { published, links } = context;
  const { fund: fundId, view, date, investor } = address;
  const wanted = address.q?.trim();
  if (wanted) return searchPage(links, { wanted, hits: await search(published, wanted) });
  if (view === 'refusals') return refusalsPage(context, address);
  if (fundId === undefined) {
    if ((view ?? date ?? investor ?? address.year) !== undefined) throw new NotFound('The address names no fund.');
    return overviewPage(context, address);
  }
  const status = await statusOf(published, fundId);
  const fund: FundContext = {
    ...context,
    address,
    status,
    terms: termsOn(status.history, status.lastStruck ?? ALWAYS),
    to: (other, text) => link(links({ fund: fundId, ...other }), text),
  };
  if (view !== undefined) return VIEW_PAGES[view](fund);
  if (investor !== undefined) return investorPage(fund);
  if (date === undefined) return fundPage(fund);
  return date === status.holds[0]?.date ? heldDayPage(fund, date) : dayPage(fund);
}
