import type { Day } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import type { MarketDay } from '../market/market';
import type { RuleFinding } from '../model/findings';
import type { Decision } from '../model/records';
import type { Refusal } from '../model/refusals';
import type { PricedDay } from '../pricing/prices';

/** How many live records of a date a trigger expects, and how many there are. */
export interface Count {
  readonly kind: 'trades' | 'orders';
  readonly date: Day;
  readonly expected: number;
  readonly found: number;
}

/** What the checks know beside the day's own figures. */
export interface Controls {
  readonly counts: readonly Count[];
  /** The records that were refused, and have not been sent again. */
  readonly refused: readonly Refusal[];
  /** Each class's last correct price. */
  readonly lastPrices: ReadonlyMap<string, Decimal>;
  /** Those since the last close. */
  readonly decisions: readonly Decision[];
  /** The codes of the holds that are approved for the day. */
  readonly approved: readonly string[];
}

export interface CheckedDay extends PricedDay {
  readonly controls: Controls;
  readonly marketDay: MarketDay;
}

export type Check = (day: CheckedDay) => readonly RuleFinding[];
