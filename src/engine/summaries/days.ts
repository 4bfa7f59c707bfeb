/** Each struck day in a few figures, filed by week, and brought up to date when its price turns out to be wrong. */

import { groupBy, required, sortedBy } from '../../core/basics/collections';
import { ALWAYS, type Day, earlier, later, NEVER, weekOf } from '../../core/basics/days';
import { type Decimal, greater, lesser } from '../../core/basics/decimal';
import type { List } from '../../core/basics/lists';
import type { DayRecord } from '../../core/closing/day-record';
import { isMaterial, priceThatCounts } from '../../core/corrections/restatement';
import type { EventLists } from '../../core/model/events';
import type { FundDay } from '../../core/model/fund';
import type {
  FundTerms,
  LimitCheck,
  OrderStatus,
  Restatement,
  SettledOrder,
  UnitPrice,
  Valuation,
} from '../../core/model/records';
import { termsOn } from '../../core/model/terms';
import type { FundState } from '../state/fund-state';
import type { ClassDay, DaySummary } from '../state/summaries';

export const weekName = (day: Day): string => String(weekOf(day));

function limitsIn(checks: readonly LimitCheck[]): DaySummary['limits'] {
  const nearest = new Map<string, Decimal>();
  for (const { limit, pct, maxPct } of checks)
    nearest.set(limit, (maxPct ? greater : lesser)(nearest.get(limit) ?? pct, pct));
  return nearest.size > 0 ? nearest : undefined;
}

function ordersIn(steps: List<OrderStatus>, settled: List<SettledOrder>): DaySummary['orders'] {
  const counts: Partial<Record<keyof NonNullable<DaySummary['orders']>, number>> = {};
  for (const { status, code } of steps) {
    counts[status] = (counts[status] ?? 0) + 1;
    if (code === 'gate') counts.gate = (counts.gate ?? 0) + 1;
  }
  for (const { levy } of settled) if (!levy.isZero()) counts.levy = (counts.levy ?? 0) + 1;
  return steps.length > 0 ? counts : undefined;
}

/** A publication of a day, after the one `before` if it is a revision. `prices` may be of any days. */
export function publishedAs(valuation: Valuation, prices: readonly UnitPrice[], before?: DaySummary): DaySummary {
  const { date, revision, nav, issuedValue, redeemedValue } = valuation;
  const classes = prices
    .filter((price) => price.date === date && price.revision === revision)
    .map(({ classId, denomination, denominatedPrice, price, distribution, split }): ClassDay => {
      const own = { classId, currency: denomination, price: denominatedPrice, fundPrice: price, distribution, split };
      const old = before?.classes.find((other) => other.classId === classId);
      return old ? { ...own, firstPrice: old.firstPrice ?? old.price, foundOn: old.foundOn, cause: old.cause } : own;
    });
  return { ...before, date, revision, nav, issuedValue, redeemedValue, classes };
}

export const restatedAs = (summary: DaySummary, { classId, foundOn, cause }: Restatement): DaySummary => ({
  ...summary,
  classes: summary.classes.map((own) => (own.classId === classId ? { ...own, foundOn, cause } : own)),
});

/** With the correct prices that stand now. A restatement may have been withdrawn since it was published. */
export const withRecord = (summary: DaySummary, record: DayRecord, terms: FundTerms): DaySummary => ({
  ...summary,
  classes: summary.classes.map((own) => {
    const published = record.classes.find(({ id }) => id === own.classId);
    if (
      !published ||
      !(own.correctPrice ?? own.correctFundPrice ?? published.correctPrice ?? published.denominated?.correctPrice)
    )
      return own;
    const { correctPrice } = priceThatCounts(published);
    return { ...own, correctPrice, correctFundPrice: published.correctPrice, isMaterial: isMaterial(published, terms) };
  }),
});

/** Files the day that has been struck, and what its events and records say of earlier ones. */
export async function summarise(
  state: FundState,
  events: EventLists,
  wasHeld: boolean,
  { day, fund }: FundDay,
): Promise<void> {
  const touched = new Set([day, ...state.namesWritten('days')]);
  await state.fetch('summaries', new Set(Array.from(touched, weekName)));
  const restatements = groupBy(events.restatements, ({ date }) => date);
  for (const date of touched) {
    const week = state.get('summaries', weekName(date)) ?? [];
    const valuation = events.valuations.findLast((row) => row.date === date);
    let summary = date === day ? undefined : week.find((other) => other.date === date);
    // A day that was struck in an earlier format has none.
    if (!summary && date !== day) continue;
    if (summary) summary = (restatements.get(date) ?? []).reduce(restatedAs, summary);
    if (valuation) summary = publishedAs(valuation, events['unit-prices'], summary);
    summary = required(summary, "a day's valuation");
    if (date === day) {
      const orders = ordersIn(events['order-statuses'], events['settled-orders']);
      summary = { ...summary, limits: limitsIn(events['limit-checks']), orders, wasHeld };
      summary = (restatements.get(date) ?? []).reduce(restatedAs, summary);
    }
    const record = state.get('days', date);
    if (record) summary = withRecord(summary, record, termsOn(fund.history, date));
    const days = [...week.filter((other) => other.date !== date), summary];
    state.set(
      'summaries',
      weekName(date),
      sortedBy(days, (other) => other.date),
    );
  }
  if (state.progress.summarisedFrom === undefined) state.update('progress', { summarisedFrom: day });
}

/** Those that are on file from one day through another, oldest first. */
export async function summariesBetween(state: FundState, from: Day, through: Day): Promise<DaySummary[]> {
  const { summarisedFrom = NEVER, lastStruck = ALWAYS } = state.progress;
  const first = later(from, summarisedFrom);
  const last = earlier(through, lastStruck);
  if (first > last) return [];
  const weeks = Array.from({ length: weekOf(last) - weekOf(first) + 1 }, (_, index) => String(weekOf(first) + index));
  await state.fetch('summaries', weeks);
  return weeks
    .flatMap((week) => state.get('summaries', week) ?? [])
    .filter(({ date }) => first <= date && date <= last);
}
