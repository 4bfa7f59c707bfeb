/** Which changes in the market bear on a fund's struck days. For that it keeps when each thing was held. */
import { earlier, later, type Day } from '../../core/basics/days';
import type { Portfolio } from '../../core/portfolio/portfolio';
import type { Close } from '../../core/strike';
import { classesOf } from '../../core/terms';
import type { Marks } from '../../core/valuation/marks';
import type { Cabinet } from '../cabinet';
import { currencySubject } from '../market/access';
import type { LateFact } from '../state';
import type { Work } from '../work';

/** A fund with any foreign currency also depends on the rates of its own. */
export function subjectsOf({ positions }: Portfolio, marks: Marks | undefined, currency: string): Set<string> {
  const foreign = [...(marks?.rates.keys() ?? [])].filter((other) => other !== currency);
  return new Set([...positions.keys(), ...(foreign.length > 0 ? [currency, ...foreign] : []).map(currencySubject)]);
}

/** `since` is the last close before the day. */
export async function noteHoldings(
  cabinet: Cabinet,
  before: ReadonlySet<string>,
  after: ReadonlySet<string>,
  since: Day,
  day: Day,
): Promise<void> {
  const changed = [...[...after].filter((id) => !before.has(id)), ...[...before].filter((id) => !after.has(id))];
  await cabinet.fetch('held', changed);
  for (const id of changed) {
    const first = earlier(cabinet.get('held', id)?.[0] ?? since, since);
    cabinet.set('held', id, after.has(id) ? [first] : [first, day]);
  }
}

export async function lateMarketFacts({ cabinet, head, access }: Work, close: Close): Promise<LateFact[]> {
  const lastStruck = close.capital.date;
  const changes = await access.changesSince(head.marketCut ?? {}, lastStruck);
  if (changes.length === 0) return [];
  const benchmarks = new Set(head.history.flatMap(classesOf).map(({ performanceFee }) => performanceFee?.benchmark));
  await cabinet.fetch('held', new Set(changes.map(({ subject }) => subject)));
  return changes.flatMap(({ subject, kind, ref, date }): LateFact[] => {
    if (date > lastStruck) {
      // A rate fixed for a coming period is already in the interest of a trade that settles then.
      const open =
        close.portfolio.positions.get(subject)?.unsettled?.filter(({ settleDate }) => settleDate >= date) ?? [];
      return open.map(({ tradeDate }) => ({ kind, ref, date: tradeDate }));
    }
    if (benchmarks.has(subject)) return [{ kind, ref, date }];
    const [first, last = lastStruck] = cabinet.get('held', subject) ?? [];
    if (first === undefined || date > last || (kind === 'corporate-actions' && date < first)) return [];
    return [{ kind, ref, date: later(date, first) }];
  });
}
