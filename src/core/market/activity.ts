/** Art. 10/11: the quarterly test of an active market. */
import { getOrCreate } from '../basics/collections';
import { addDays, daysBetween, later, quarterStart, type Day } from '../basics/days';
import type { FundDay } from '../model/fund';
import type { Activity } from '../model/lines';
import type { Instrument, Price } from '../model/records';
import type { Market, MarketDay } from './market';

export interface Quarter {
  readonly first: Day;
  readonly last: Day;
}

const quarters = new Map<Day, Quarter>();

/** The quarter whose test governs the day: the last one, if the fund lived through all of it. */
function testedQuarter({ day, fund }: FundDay): Quarter | undefined {
  const quarter = getOrCreate(quarters, day, () => {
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

function testActivity(instrument: Instrument, needed: number, quarter: Quarter, market: Market): Activity {
  const { id, listedOn = instrument.issueDate ?? quarter.first } = instrument;
  const count = market.cached(`trading days ${quarter.last} ${needed} ${id}`, () =>
    countTradingDays(market, id, quarter, needed),
  );
  const daysListed = daysBetween(later(listedOn, quarter.first), quarter.last) + 1;
  const daysInQuarter = daysBetween(quarter.first, quarter.last) + 1;
  const active = count === undefined || count * daysInQuarter >= needed * daysListed;
  return { quarterEnd: quarter.last, tradingDays: count ?? 0, active };
}

/** The test that governs the day, if the instrument is tested. `last` spares repeating it on every day of a quarter. */
export function activityOf(
  instrument: Instrument,
  tradingDaysNeeded: number | undefined,
  last: Activity | undefined,
  marketDay: MarketDay,
): Activity | undefined {
  const quarter = testedQuarter(marketDay);
  if (!quarter || tradingDaysNeeded === undefined) return undefined;
  return last?.quarterEnd === quarter.last
    ? last
    : testActivity(instrument, tradingDaysNeeded, quarter, marketDay.market);
}
