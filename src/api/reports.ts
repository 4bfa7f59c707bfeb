/** The reports of the commands, as values. */
import type { Conventions } from '../book/cells/cell';
import { recordFrom } from '../book/plain-records';
import { readStatements } from '../book/statements/files';
import { ALWAYS, type Day } from '../core/basics/days';
import type { FundTerms } from '../core/model/records';
import { termsOn } from '../core/model/terms';
import type { FundStatus } from '../engine/state/sections';
import { exportDay, type ExportedFile, type ExportFormat } from '../formats/exports';
import { type FundStatement, fundStatement } from '../reports/accounts/fund-statement';
import { type InvestorStatement, investorStatement } from '../reports/accounts/investor-statement';
import { type Explanation, explanationOf } from '../reports/explanation';
import { figuresOn, type PublishedFigures } from '../reports/performance/figures';
import { type Published, statusOf } from '../reports/published';
import { reconcile } from '../reports/reconciliation/reconcile';
import type { Reconciliation } from '../reports/reconciliation/result';
import { type Holder, registerOn } from '../reports/register';
import { struckDay, type StruckDay } from '../reports/struck-day';
import { checkTrades, type TradeCheck } from '../reports/trade-check';
import type { Draft } from './drafts';

export interface FundSummary extends Pick<
  FundStatus,
  'fundId' | 'lastStruck' | 'nav' | 'prices' | 'holds' | 'heldNav' | 'heldPrices'
> {
  readonly terms: FundTerms;
}

/** With no date, each is of the last day struck. They throw `NotFound` for a fund or a day that there is not. */
export interface Reports {
  status(): Promise<FundSummary[]>;
  /** A day's valuation, prices, lines, orders and findings, in their latest revision. */
  day(fundId: string, date?: Day): Promise<StruckDay>;
  register(fundId: string, date?: Day): Promise<Holder[]>;
  explain(fundId: string, date?: Day): Promise<Explanation>;
  /** `files` are the paths of statements. */
  reconcile(fundId: string, date: Day, files: readonly string[], conventions?: Conventions): Promise<Reconciliation>;
  export(format: ExportFormat, fundId: string, date?: Day): Promise<ExportedFile[]>;
  statement(fundId: string, from: Day, to: Day): Promise<FundStatement>;
  investorStatement(fundId: string, investorId: string, from: Day, to: Day): Promise<InvestorStatement>;
  figures(fundId: string, date: Day): Promise<PublishedFigures>;
  /** Together, as if made and settled on the last day struck. */
  checkTrades(fundId: string, trades: readonly Draft<'trades'>[]): Promise<TradeCheck>;
}

type WithPublished = <T>(fundId: string | undefined, report: (published: Published) => Promise<T>) => Promise<T>;

export const summaryOf = ({
  fundId,
  history,
  lastStruck,
  nav,
  prices,
  holds,
  heldNav,
  heldPrices,
}: FundStatus): FundSummary => ({
  fundId,
  terms: termsOn(history, lastStruck ?? ALWAYS),
  lastStruck,
  nav,
  prices,
  holds,
  heldNav,
  heldPrices,
});

export function reportsFrom(withPublished: WithPublished, book?: string): Reports {
  const onDay = <T>(
    fundId: string,
    date: Day | undefined,
    report: (struck: StruckDay, published: Published) => Promise<T> | T,
  ): Promise<T> =>
    withPublished(fundId, async (published) =>
      report(await struckDay(published, await statusOf(published, fundId), date), published),
    );
  return {
    status: () => withPublished(undefined, async (published) => (await published.statuses()).map(summaryOf)),
    day: (fundId, date) => onDay(fundId, date, (struck) => struck),
    register: (fundId, date) =>
      onDay(fundId, date, ({ valuation }, published) => registerOn(published, fundId, valuation.date)),
    explain: (fundId, date) => onDay(fundId, date, explanationOf),
    reconcile: (fundId, date, files, conventions) =>
      withPublished(fundId, (published) =>
        reconcile(published, fundId, date, readStatements(files, { ...conventions, fundId, date, book })),
      ),
    export: (format, fundId, date) => onDay(fundId, date, (struck) => exportDay(format, struck)),
    statement: (fundId, from, to) => withPublished(fundId, (published) => fundStatement(published, fundId, from, to)),
    investorStatement: (fundId, investorId, from, to) =>
      withPublished(fundId, (published) => investorStatement(published, fundId, investorId, from, to)),
    figures: (fundId, date) => withPublished(fundId, (published) => figuresOn(published, fundId, date)),
    checkTrades: (fundId, trades) =>
      withPublished(fundId, (published) =>
        checkTrades(published, fundId, () => trades.map((trade) => recordFrom('trades', trade).record)),
      ),
  };
}
