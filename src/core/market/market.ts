import type { Day } from '../basics/days';
import type { Ratio } from '../basics/ratio';
import { finding, type RuleFinding } from '../model/findings';
import { fundDayOf, type Fund, type FundDay } from '../model/fund';
import type { CorporateAction, Instrument, Price, Rate } from '../model/records';
import { inForce } from '../model/terms';

export interface PriceDay {
  readonly date: Day;
  readonly prices: readonly Price[];
}

/** Multiplying by it converts from one currency into another. */
export interface ExchangeRate extends Ratio {
  readonly date: Day;
  readonly source: string | undefined;
}

/** The reference and market data that all funds share, as known at one cut. */
export interface Market {
  /** In the order of their `from` dates. */
  termsOf(instrumentId: string): readonly Instrument[];
  /** In booking order. */
  actionsOf(instrumentId: string): readonly CorporateAction[];
  /** In booking order. */
  actionsOn(exDate: Day): readonly CorporateAction[];
  /** The latest date, up to `day`, for which the instrument has had prices. */
  pricesThrough(instrumentId: string, day: Day): PriceDay | undefined;
  ratesOn(day: Day): readonly Rate[];
  /** Lets all funds share a result that follows from the market alone. `key` must name all that it depends on. */
  cached<T>(key: string, compute: () => T): T;
}

/** The market as one fund reads it on one day: its terms and its rulebook choose between sources. */
export interface MarketDay extends FundDay {
  readonly market: Market;
}

export function marketDayOf(fund: Fund, day: Day, market: Market): MarketDay {
  const { terms, rulebook } = fundDayOf(fund, day);
  return { fund, day, terms, rulebook, market };
}

/** The same fund and market on another day. */
export const movedTo = (marketDay: MarketDay, day: Day): MarketDay =>
  day === marketDay.day ? marketDay : marketDayOf(marketDay.fund, day, marketDay.market);

export const instrumentOn = (market: Market, id: string, day: Day): Instrument | undefined =>
  inForce(market.termsOf(id), day);

export const unknownInstrument = (id: string, day: Day): RuleFinding =>
  finding('unknown-instrument', id, `Instrument "${id}" has no terms on ${day}. Send them, or correct the id.`);
