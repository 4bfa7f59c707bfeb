/** What every page is given, and what stands round each page of a fund. */

import { addDays, addMonths, ALWAYS, type Instant, later, NEVER, yearOf } from '../../core/basics/days';
import type { FundTerms } from '../../core/model/records';
import { nextValuationDay } from '../../core/model/terms';
import type { FundStatus } from '../../engine/state/sections';
import type { DaySummary } from '../../engine/state/summaries';
import type { Address } from '../address';
import { daysOf } from '../history';
import { NotFound, type Published } from '../published';
import { type Content, h, type Html, link, notice, type Page } from './html';

/** Where a page is, if there is such a page. */
export type Links = (address: Address) => string | undefined;

/** Where the figures come from, which decides how a person sends a correction. */
export type Origin = { readonly kind: 'live' } | { readonly kind: 'run' | 'kept'; readonly book: string };

export interface Context {
  readonly published: Published;
  readonly links: Links;
  readonly origin: Origin;
  /** A book has none. */
  readonly now?: Instant;
}

export interface FundContext extends Context {
  readonly address: Address;
  readonly status: FundStatus;
  /** Those of the last day struck. */
  readonly terms: FundTerms;
  /** A link to another page of this fund. */
  readonly to: (address: Address, text: Content) => Html;
}

const TABS = [
  [undefined, 'Prices'],
  ['portfolio', 'Portfolio'],
  ['limits', 'Limits'],
  ['orders', 'Orders'],
  ['corrections', 'Corrections'],
  ['returns', 'Returns'],
  ['statement', 'Statement'],
  ['reconciliations', 'Reconciliations'],
] as const;

function tabsOf({ published, status: { fundId, lastStruck, lastDay }, address, links }: FundContext): Html {
  const isOffered = (view: Address['view']): boolean =>
    view === 'reconciliations'
      ? published.reconciliations !== undefined
      : view === 'limits'
        ? lastDay?.summary.limits !== undefined
        : view === undefined || view === 'orders' || lastStruck !== undefined;
  const isCurrent = (view: Address['view']): boolean =>
    view === address.view && (address.date ?? address.investor) === undefined;
  const tabs = TABS.flatMap(([view, name]) => {
    const href = isOffered(view) ? links({ fund: fundId, view }) : undefined;
    return href === undefined ? [] : h`<a href="${href}"${isCurrent(view) && h` aria-current="page"`}>${name}</a>`;
  });
  return h`<nav class="tabs" aria-label="This fund">${tabs}</nav>`;
}

/** `subject` is empty on the fund's first page. */
export function fundFrame(fund: FundContext, subject: string, ...content: Content[]): Page {
  const {
    links,
    status: { fundId, lastStruck },
    terms: { name = fundId },
    address,
  } = fund;
  const title = subject === '' ? name : `${name}, ${subject}`;
  const asOf = address.date === undefined && lastStruck !== undefined ? ` · as of ${lastStruck}` : '';
  return {
    title,
    running: `${name === fundId ? name : `${name} (${fundId})`}${subject && ` · ${subject}`}${asOf}`,
    body: h`<nav aria-label="Breadcrumb">${link(links({}), 'Funds')} / ${fund.to({}, fundId)}</nav>
<h1 tabindex="-1">${name} <span class="quiet">${subject}</span></h1>${tabsOf(fund)}${content}`,
  };
}

/** The same page for each year of the fund, if it has more than one. */
export function yearLinks(
  { status: { opened, lastStruck, history }, address, to }: FundContext,
  current: string | undefined,
): Content {
  if (opened === undefined || lastStruck === undefined) return false;
  const first = yearOf(nextValuationDay(history, opened));
  const years = Array.from({ length: yearOf(lastStruck) - first + 1 }, (_, back) => String(yearOf(lastStruck) - back));
  const linkTo = (year: string): Html =>
    year === current ? h`<b>${year}</b>` : to({ view: address.view, year }, year);
  return (
    (years.length > 1 || current === undefined) && h`<nav class="years" aria-label="Years">${years.map(linkTo)}</nav>`
  );
}

export interface Span {
  /** Oldest first. */
  readonly days: readonly DaySummary[];
  /** The one before the first. */
  readonly before?: DaySummary;
  /** Says which days they are, and leads to the others. */
  readonly choice: Content;
}

/** More than lies between two valuation days. */
export const DAYS_TO_THE_LAST = 7;

/** The year that the address names. With none, the last twelve months, as far as they can be read without a scan. */
export async function spanOf(fund: FundContext): Promise<Span> {
  const {
    published,
    status: { fundId, lastStruck, opened = ALWAYS, history },
    address: { year },
    origin,
  } = fund;
  if (lastStruck === undefined) return { days: [], choice: false };
  const { summarisedFrom = NEVER } = (await published.state(fundId)).progress;
  const quickFrom = origin.kind === 'live' && year === undefined ? summarisedFrom : ALWAYS;
  const from = later(year === undefined ? addMonths(lastStruck, -12) : `${year}-01-01`, quickFrom);
  if (from === NEVER) return { days: [], choice: yearLinks(fund, year) };
  const all = await daysOf(
    published,
    fundId,
    later(addDays(from, -DAYS_TO_THE_LAST), quickFrom),
    year === undefined ? lastStruck : `${year}-12-31`,
  );
  const days = all.filter(({ date }) => date >= from);
  if (year !== undefined && days.length === 0) throw new NotFound(`${fundId} has no struck day in ${year}.`);
  const isWhole = year === undefined && from <= nextValuationDay(history, opened);
  return { days, before: all.findLast(({ date }) => date < from), choice: !isWhole && yearLinks(fund, year) };
}

/** A part of a page that cannot be had says why, and leaves the rest standing. */
export const orWhyNot = (make: () => Promise<Html>): Promise<Html> =>
  make().catch((error: unknown) => {
    if (error instanceof NotFound) return notice('warning', error.message);
    throw error;
  });
