/** Art. 10/11: the quarterly test of an active market. */
import { remember } from '../basics/collections';
import { addDays, daysBetween, later, quarterStart, type Day } from '../basics/days';
import type { FundDay } from '../day';
import type { Instrument, Price } from '../records';
import type { Market } from './market';

export interface Quarter {
  readonly first: Day;
  readonly last: Day;
}

/** The result of an instrument's test for the quarter that ended on `quarterEnd`. */
export interface Activity {
  readonly quarterEnd: Day;
  /** Counted only until there are enough. */
  readonly tradingDays: number;
  readonly active: boolean;
}

const quarters = new Map<Day, Quarter>();

/** The quarter whose test governs the day: the last one, if the fund lived through all of it. */
export function testedQuarter({ day, fund }: FundDay): Quarter | undefined {
  const quarter = remember(quarters, day, () => {
    const last = addDays(quarterStart(day), -1);
    return { first: quarterStart(last), last };
  });
  return fund.opened < quarter.first ? quarter : undefined;
}

const showsTrading = ({ kind, volume }: Price): boolean => kind === 'trade' || (kind === 'close' && !volume?.isZero());

/** Undefined if no price at all is known from before the quarter's end: then there was no market to test. */
function countTradingDays(market: Market, id: string, { first, last }: Quarter, enough: number): number | undefined {
  let found = market.pricesThrough(id, last);
  if (!found) return undefined;
  let count = 0;
  for (; found && found.date >= first; found = market.pricesThrough(id, addDays(found.date, -1))) {
    if (found.prices.some(showsTrading) && ++count >= enough) break;
  }
  return count;
}

export function testActivity(instrument: Instrument, needed: number, quarter: Quarter, market: Market): Activity {
  const { id, listedOn = instrument.issueDate ?? quarter.first } = instrument;
  const count = market.shared(`trading days ${quarter.last} ${needed} ${id}`, () =>
    countTradingDays(market, id, quarter, needed),
  );
  const daysListed = daysBetween(later(listedOn, quarter.first), quarter.last) + 1;
  const daysInQuarter = daysBetween(quarter.first, quarter.last) + 1;
  const active = count === undefined || count * daysInQuarter >= needed * daysListed;
  return { quarterEnd: quarter.last, tradingDays: count ?? 0, active };
}
