/** Which changes in the market bear on a fund's struck days. For that it keeps when each thing was held. */
import { append } from '../../core/basics/collections';
import { addDays, ALWAYS, type Day, earlier, later } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import { indexRatioOn } from '../../core/instruments/debt/index-ratio';
import type { Close } from '../../core/ledger/close';
import type { Marks } from '../../core/ledger/marks';
import type { Portfolio } from '../../core/ledger/portfolio';
import { instrumentOn, type MarketDay } from '../../core/market/market';
import { classesOf } from '../../core/model/terms';
import { currencySubject, type MarketAccess } from '../market/access';
import type { FundState } from '../state/fund-state';
import type { LateFact } from '../state/sections';

/** A fund with any foreign currency also depends on the rates of its own. */
export function currencySubjects(marks: Marks | undefined, currency: string): string[] {
  const foreign = [...(marks?.rates.keys() ?? [])].filter((other) => other !== currency);
  return (foreign.length > 0 ? [currency, ...foreign] : []).map(currencySubject);
}

export const subjectsOf = ({ positions }: Portfolio, marks: Marks | undefined, currency: string): Set<string> =>
  new Set([...positions.keys(), ...currencySubjects(marks, currency)]);

/** `since` is the last close before the day. */
export async function noteHoldings(
  state: FundState,
  before: ReadonlySet<string>,
  after: ReadonlySet<string>,
  since: Day,
  day: Day,
): Promise<void> {
  const changed = [...[...after].filter((id) => !before.has(id)), ...[...before].filter((id) => !after.has(id))];
  await state.fetch('holdingPeriods', changed);
  for (const id of changed) {
    const first = earlier(state.get('holdingPeriods', id)?.[0] ?? since, since);
    state.set('holdingPeriods', id, after.has(id) ? [first] : [first, day]);
  }
}

/** How long before its settlement a trade in an indexed bond is looked for, when a ratio changes. */
const SETTLES_WITHIN_DAYS = 31;

/** An open trade, or a coupon that is ex, has been booked at the ratio of a day that may not be struck yet. */
function changedRatios({ portfolio }: Close, marketDay: MarketDay): LateFact[] {
  const changed = (ref: string, date: Day, ratio: Decimal): LateFact[] => {
    const bond = instrumentOn(marketDay.market, ref, marketDay.day);
    if (!bond || indexRatioOn(bond, date, marketDay).result.eq(ratio)) return [];
    return [{ kind: 'prices', ref, date: addDays(earlier(date, portfolio.date), -SETTLES_WITHIN_DAYS) }];
  };
  const facts: LateFact[] = [];
  for (const [id, { unsettled = [] }] of portfolio.positions)
    for (const { settleDate, indexRatio } of unsettled)
      if (indexRatio) append(facts, changed(id, settleDate, indexRatio));
  for (const { ref, dueDate = ALWAYS, indexRatio } of portfolio.ledger.values())
    if (indexRatio) append(facts, changed(ref.slice(0, ref.lastIndexOf('@')), dueDate, indexRatio));
  return facts;
}

export async function lateMarketFacts(
  state: FundState,
  access: MarketAccess,
  close: Close,
  today: MarketDay,
): Promise<LateFact[]> {
  return [...(await access.compute(() => changedRatios(close, today))), ...(await lateChanges(state, access, close))];
}

async function lateChanges(state: FundState, access: MarketAccess, close: Close): Promise<LateFact[]> {
  const lastStruck = close.capital.date;
  const named = await access.changesSince(state.progress.marketCut ?? {}, lastStruck);
  const changes = named
    .filter(({ fundId = state.fundId }) => fundId === state.fundId)
    .map((change) => ({ ...change, subject: access.market.idOf(change.subject) }));
  if (changes.length === 0) return [];
  const benchmarks = new Set(state.history.flatMap(classesOf).map(({ performanceFee }) => performanceFee?.benchmark));
  await state.fetch('holdingPeriods', new Set(changes.map(({ subject }) => subject)));
  return changes.flatMap(({ subject, kind, ref, date, isLasting }): LateFact[] => {
    if (date > lastStruck) {
      // A rate fixed for a coming period is already in the interest of a trade that settles then.
      const open =
        close.portfolio.positions.get(subject)?.unsettled?.filter(({ settleDate }) => settleDate >= date) ?? [];
      return open.map(({ tradeDate }) => ({ kind, ref, date: tradeDate }));
    }
    if (benchmarks.has(subject)) return [{ kind, ref, date }];
    const [first, last = lastStruck] = state.get('holdingPeriods', subject) ?? [];
    if (first === undefined || date > last || (kind === 'corporate-actions' && date < first && !isLasting)) return [];
    const isIndexed = kind === 'prices' && access.market.termsOf(subject).some(({ indexed }) => indexed);
    return [{ kind, ref, date: later(isIndexed ? addDays(date, -SETTLES_WITHIN_DAYS) : date, first) }];
  });
}
