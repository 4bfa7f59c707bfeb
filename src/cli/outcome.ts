import { append, sortedBy } from '../core/basics/collections';
import { ZERO } from '../core/basics/decimal';
import type { EventLists } from '../core/model/events';
import type { Finding, PlanStatus, Rejection, Valuation } from '../core/model/records';
import { termsOn, type TermsHistory } from '../core/model/terms';
import type { FundStatus } from '../engine/state/sections';
import { printRecord } from '../records/printing';
import { figure } from '../reports/figures';
import { count, firstOf, say, sayJson, warn } from './terminal';

const SHOWN = 20;

/** What the events do not say. */
interface FundsAfter {
  readonly heldFunds: number;
  readonly histories: ReadonlyMap<string, TermsHistory>;
  /** How many records were taken to be in opening balances. Only `run` knows. */
  readonly inOpeningBalances?: number;
  /** What holds the funds now, and the rows of the book that stay refused, also if an earlier call found them. */
  readonly holds?: readonly Finding[];
  readonly refusedRows?: readonly Rejection[];
  readonly openPlans?: readonly PlanStatus[];
}

export const fundsAfter = (statuses: readonly FundStatus[]): FundsAfter => ({
  heldFunds: statuses.filter(({ holds }) => holds.length > 0).length,
  histories: new Map(statuses.map(({ fundId, history }) => [fundId, history])),
  holds: statuses.flatMap(({ holds }) => holds),
  openPlans: sortedBy(statuses, ({ fundId }) => fundId).flatMap(({ openPlan }) => openPlan ?? []),
});

export const describeOpenPlan = ({ fundId, firstDay, foundOn, dueDate }: PlanStatus): string =>
  `${fundId} had materially wrong prices from ${firstDay}. Its compensation plan of ${foundOn} is due on ${dueDate}, and waits for: navstrike decide compensate`;

/** What is noted of the events. */
export interface EventsNoted {
  readonly counts: Record<'days' | 'settledOrders' | 'warnings' | 'restatements', number>;
  readonly rejections: Rejection[];
  readonly holds: Finding[];
  /** By fund: the day on which most was at stake. */
  readonly mostInDoubt: Map<string, Valuation>;
  readonly lastStruck: Map<string, string>;
}

/** What `run`, `strike` and `send` tell at their end, and the exit status that goes with it. */
export class Outcome {
  readonly tally: EventsNoted = {
    counts: { days: 0, settledOrders: 0, warnings: 0, restatements: 0 },
    rejections: [],
    holds: [],
    mostInDoubt: new Map(),
    lastStruck: new Map(),
  };

  /** That of other funds. */
  merge({ counts, rejections, holds, mostInDoubt, lastStruck }: EventsNoted): void {
    const { tally } = this;
    for (const name of Object.keys(counts) as (keyof typeof counts)[]) tally.counts[name] += counts[name];
    append(tally.rejections, rejections);
    append(tally.holds, holds);
    for (const [fundId, valuation] of mostInDoubt) tally.mostInDoubt.set(fundId, valuation);
    for (const [fundId, date] of lastStruck) tally.lastStruck.set(fundId, date);
  }

  readonly add = (events: EventLists): void => {
    for (const valuation of events.valuations) {
      const { fundId, date, revision, doubt } = valuation;
      if (revision > 1) continue;
      if (doubt?.gt(this.tally.mostInDoubt.get(fundId)?.doubt ?? ZERO)) this.tally.mostInDoubt.set(fundId, valuation);
      this.tally.lastStruck.set(fundId, date);
      this.tally.counts.days++;
    }
    for (const finding of events.findings) {
      if (finding.severity === 'hold') this.tally.holds.push(finding);
      else this.tally.counts.warnings++;
    }
    for (const rejection of events.rejections) this.tally.rejections.push(rejection);
    this.tally.counts.settledOrders += events['settled-orders'].length;
    this.tally.counts.restatements += events.restatements.length;
  };

  /** 0 if every day asked for was struck and nothing was refused, else 2. With `json`, it tells that too. */
  tell(funds: FundsAfter, out: string | undefined, json: object | undefined): number {
    const { heldFunds, histories, inOpeningBalances, refusedRows = [], openPlans = [] } = funds;
    const { counts } = this.tally;
    const told = new Set(refusedRows.map(({ eventId }) => eventId));
    const rejections = [...refusedRows, ...this.tally.rejections.filter(({ eventId }) => !told.has(eventId))];
    const unlimitedDoubt = sortedBy(this.tally.mostInDoubt.values(), ({ fundId }) => fundId).flatMap(
      ({ fundId, date, currency, doubt = ZERO, nav }) => {
        const history = histories.get(fundId);
        return history && !termsOn(history, date).maxDoubtPct
          ? { fundId, date, currency, atStake: doubt, pctOfNav: doubt.times(100).div(nav).toDP(2) }
          : [];
      },
    );
    const holds =
      funds.holds ?? this.tally.holds.filter(({ fundId, date }) => date > (this.tally.lastStruck.get(fundId) ?? ''));
    if (json) {
      const lists = {
        holds: holds.map((hold) => printRecord('findings', hold)),
        rejections: rejections.map((row) => printRecord('rejections', row)),
      };
      sayJson({
        funds: this.tally.lastStruck.size,
        ...counts,
        heldFunds,
        ...lists,
        unlimitedDoubt,
        openPlans: openPlans.map((plan) => printRecord('plan-statuses', plan)),
        inOpeningBalances,
        out,
        ...json,
      });
    } else {
      const problems = [
        ...firstOf(
          rejections.map(({ where, code, message }) => `Refused (${code}) ${where}: ${message}`),
          SHOWN,
        ),
        ...firstOf(
          holds.map(({ fundId, date, code, message }) => `Held (${code}) ${fundId} on ${date}: ${message}`),
          SHOWN,
        ),
      ];
      if (problems.length > 0) warn(...problems);
      const struck = `Struck ${count(counts.days, 'day')} of ${count(this.tally.lastStruck.size, 'fund')}, and settled ${count(counts.settledOrders, 'order')}.`;
      const rest = [
        count(counts.warnings, 'warning'),
        count(counts.restatements, 'restatement'),
        count(rejections.length, 'rejection'),
        `${count(heldFunds, 'fund')} held`,
      ];
      const doubts = unlimitedDoubt.map(
        ({ fundId, date, currency, atStake, pctOfNav }) =>
          `${fundId} has no maxDoubtPct, so it was not held on ${date}, with ${currency} ${figure(atStake, 2)} at stake (${figure(pctOfNav, 2)}% of its NAV).`,
      );
      const unbooked = inOpeningBalances
        ? [`Not booked, since the opening balances are taken to have them: ${count(inOpeningBalances, 'record')}.`]
        : [];
      say(
        `${struck} ${rest.join(', ')}.`,
        ...firstOf(openPlans.map(describeOpenPlan), SHOWN),
        ...firstOf(doubts, SHOWN),
        ...unbooked,
      );
      if (out !== undefined) say(`The outputs are in ${out}`);
    }
    return heldFunds > 0 || rejections.length > 0 ? 2 : 0;
  }
}
