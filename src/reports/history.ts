/** A fund's days as they stand now: with the correct price wherever the published one is known to be wrong. */

import { groupBy, required, sortedBy } from '../core/basics/collections';
import { addDays, type Day, earlier, later } from '../core/basics/days';
import { type Decimal, divide, ONE } from '../core/basics/decimal';
import { multiply } from '../core/basics/ratio';
import type { Outputs } from '../core/model/records';
import { nextValuationDay, termsOn } from '../core/model/terms';
import type { FundState } from '../engine/state/fund-state';
import type { ClassDay, DaySummary } from '../engine/state/summaries';
import { publishedAs, restatedAs, summariesBetween, withRecord } from '../engine/summaries/days';
import type { Published } from './published';

/** Days that were struck in an earlier format have no summary, so theirs are made from a scan of the outputs. */
async function scanned(published: Published, state: FundState, from: Day, through: Day): Promise<DaySummary[]> {
  const { fundId, history } = state;
  const inSpan = async <K extends 'valuations' | 'unit-prices' | 'restatements'>(
    kind: K,
  ): Promise<Map<Day, Outputs[K][]>> =>
    groupBy(
      (await published.read(kind, fundId)).filter(({ date }) => from <= date && date <= through),
      ({ date }) => date,
    );
  const prices = await inSpan('unit-prices');
  const restatements = await inSpan('restatements');
  const days: DaySummary[] = [];
  for (const [date, revisions] of sortedBy(await inSpan('valuations'), ([day]) => day)) {
    let summary: DaySummary | undefined;
    for (const valuation of revisions) summary = publishedAs(valuation, prices.get(date) ?? [], summary);
    summary = (restatements.get(date) ?? []).reduce(restatedAs, required(summary, 'a valuation'));
    const [record] = restatements.has(date) ? await state.readOnce('days', [date]) : [];
    days.push(record ? withRecord(summary, record, termsOn(history, date)) : summary);
  }
  return days;
}

/** Oldest first. */
export async function daysOf(published: Published, fundId: string, from: Day, through: Day): Promise<DaySummary[]> {
  const state = await published.state(fundId);
  const { lastStruck, summarisedFrom } = state.progress;
  const opened = state.get('opening')?.date;
  if (lastStruck === undefined || opened === undefined) return [];
  const first = later(from, nextValuationDay(state.history, opened));
  const lastOld = earlier(through, summarisedFrom === undefined ? lastStruck : addDays(summarisedFrom, -1));
  const old = first <= lastOld ? await scanned(published, state, first, lastOld) : [];
  return [...old, ...(await summariesBetween(state, from, through))];
}

export const truePrice = ({ correctPrice, price }: ClassDay): Decimal => correctPrice ?? price;
export const trueFundPrice = ({ correctFundPrice, fundPrice }: ClassDay): Decimal => correctFundPrice ?? fundPrice;

export const classIn = (day: DaySummary | undefined, classId: string): ClassDay | undefined =>
  day?.classes.find((own) => own.classId === classId);

export const wrongPrices = ({ classes }: DaySummary): ClassDay[] => classes.filter(({ correctPrice }) => correctPrice);

/** From one correct price to the next, as a share of the first. What was distributed or split is no change. */
export function changeOf(own: ClassDay, before: DaySummary | undefined): Decimal | undefined {
  const last = classIn(before, own.classId);
  if (last?.currency !== own.currency) return undefined;
  const { distribution, split = ONE } = own;
  const growth = divide(multiply(truePrice(own), split), truePrice(last));
  return (distribution ? growth.times(ONE.plus(distribution.div(trueFundPrice(own)))) : growth).minus(ONE);
}

/** So that a chart shows no jump at a split: each day's price in units of the last day. */
export function pricesOverTime(days: readonly DaySummary[], classId: string): { date: Day; value: Decimal }[] {
  let units = ONE;
  const { currency } = days.flatMap((day) => classIn(day, classId) ?? []).at(-1) ?? {};
  const points = days.toReversed().flatMap((day) => {
    const own = classIn(day, classId);
    if (!own || own.currency !== currency) return [];
    const value = units === ONE ? truePrice(own) : truePrice(own).div(units).toSD(8);
    if (own.split) units = units.times(own.split);
    return { date: day.date, value };
  });
  return points.reverse();
}
