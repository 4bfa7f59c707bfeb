import type { Day } from '../basics/days';
import type { Ratio } from '../basics/ratio';
import type { CorporateAction, Instrument, Price, Rate } from '../records';

export interface PriceDay {
  readonly date: Day;
  readonly prices: readonly Price[];
}

/** Multiplying by it converts from one currency into another. */
export interface Fx extends Ratio {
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
  shared<T>(key: string, compute: () => T): T;
}
