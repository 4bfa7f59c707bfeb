import type { Day } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import type { Ratio } from '../basics/ratio';
import { finding, type RuleFinding } from '../model/findings';
import { type Fund, type FundDay, fundDayOf } from '../model/fund';
import type { CorporateAction, Instrument, Price, Rate } from '../model/records';
import type { Placed, Refusal } from '../model/refusals';
import { inForce } from '../model/terms';

export interface PriceDay {
  readonly date: Day;
  readonly prices: readonly Price[];
  readonly reversions?: readonly Reversion<Price>[];
}

/** A price or rate with no id that came back, under one version, to a value that had been replaced. */
export interface Reversion<T> {
  readonly record: T;
  /** The value that it replaces in turn. */
  readonly replaced: Decimal;
  /** Where it came. */
  readonly source: string;
  readonly offset: number;
}

/** Multiplying by it converts from one currency into another. */
export interface ExchangeRate extends Ratio {
  readonly date: Day;
  readonly source: string | undefined;
}

/** The reference and market data that all funds share, as known at one cut. */
export interface Market {
  /** The instrument that a record means: the one with that id, else the only one with that ISIN, else the name itself. */
  idOf(name: string): string;
  /** In the order of their `from` dates. */
  termsOf(instrumentId: string): readonly Instrument[];
  /** Those for all funds and the fund's own, in booking order. */
  actionsOf(instrumentId: string, fundId: string): readonly CorporateAction[];
  actionsOn(exDate: Day, fundId: string): readonly CorporateAction[];
  /** The group that any instrument's terms put an issuer in. */
  groupOf(issuer: string, day: Day): string | undefined;
  /** The latest date, up to `day`, for which the instrument has had prices. */
  pricesThrough(instrumentId: string, day: Day): PriceDay | undefined;
  ratesOn(day: Day): readonly Rate[];
  revertedRates(day: Day): readonly Reversion<Rate>[];
  /** For a person: one date's prices and rates, with where each came from. */
  placedPrices(instrumentId: string, date: Day): readonly Placed<Price>[];
  placedRates(date: Day): readonly Placed<Rate>[];
  /**
   * What was refused, or came under a near miss of the instrument's name, and has not been sent again: its terms and
   * corporate actions; its prices, and rates, that are dated within a span or have no date; prices that name only a fund.
   */
  refusedReference(instrumentId: string): readonly Refusal[];
  refusedPrices(instrumentId: string, from: Day, through: Day): readonly Refusal[];
  refusedRates(from: Day, through: Day): readonly Refusal[];
  refusedPricesOfFund(fundId: string): readonly Refusal[];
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
