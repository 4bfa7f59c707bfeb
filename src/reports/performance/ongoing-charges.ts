/** CESR/10-674: what a class bore in a year, over its mean NAV. The performance fee and the trades' costs are left out. */

import { groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { type Decimal, HUNDRED, isPositive, sum, ZERO } from '../../core/basics/decimal';
import { type Ratio, scale, UNITY, whole } from '../../core/basics/ratio';
import type { ResultAccount } from '../../core/ledger/chart';
import { sharesOf } from '../../core/ledger/class-shares';
import { instrumentOn, type Market } from '../../core/market/market';
import type { UnitPrice, ValuationLine } from '../../core/model/records';
import type { FullEntry } from '../accounts/period';

const CHARGES: readonly string[] = [
  'management-fee',
  'depositary-fee',
  'other-fees',
  'expenses',
] satisfies ResultAccount[];

/** Each class's share of what a day's common charges are: its NAV after the last dealing, over all. */
function sharesByDay(prices: readonly UnitPrice[], classId: string): Map<Day, Ratio> {
  const days = [...groupBy(prices, ({ date }) => date)];
  return new Map(
    days.map(([date, own], index) => {
      const before = days[index - 1]?.[1];
      const sizes = (before ?? own).map((row) => ({
        id: row.classId,
        units: before ? row.unitsAfter : row.unitsBefore,
        nav: before ? row.navAfterDealing : row.nav,
      }));
      return [date, sharesOf(sizes).get(classId) ?? whole(ZERO)];
    }),
  );
}

/** What the held funds' own charges add, in percent of the fund's NAV. */
export function chargesOfHeldFunds(lines: readonly ValuationLine[], nav: Decimal, market: Market): Decimal {
  const charges = sum(lines, ({ kind, ref, date, value }) =>
    kind === 'fund' || kind === 'etf' ? value.times(instrumentOn(market, ref, date)?.ongoingChargesPct ?? ZERO) : ZERO,
  );
  return nav.isZero() ? ZERO : charges.div(nav);
}

/** Of the year after `start`, through `date`. Undefined unless the class had units through all of it. */
export function ownChargesPct(
  classId: string,
  prices: readonly UnitPrice[],
  entries: readonly FullEntry[],
  start: Day,
  date: Day,
): Decimal | undefined {
  const isInTheYear = (row: { date: Day }): boolean => start < row.date && row.date <= date;
  const year = prices.filter(isInTheYear);
  const own = year.filter((row) => row.classId === classId);
  if (own[0]?.date !== year[0]?.date || own.length === 0 || !own.every(({ unitsBefore }) => isPositive(unitsBefore)))
    return undefined;
  const shares = sharesByDay(prices, classId);
  const borne = sum(entries.filter(isInTheYear), (entry) => {
    const sign = Number(CHARGES.includes(entry.debitAccount)) - Number(CHARGES.includes(entry.creditAccount));
    if (sign === 0 || (entry.classId ?? classId) !== classId) return ZERO;
    return scale(entry.fundAmount.times(sign), entry.classId === undefined ? (shares.get(entry.date) ?? UNITY) : UNITY);
  });
  return borne
    .times(HUNDRED)
    .times(own.length)
    .div(sum(own, ({ nav }) => nav));
}
