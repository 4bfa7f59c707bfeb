/** What is kept of a fund for the pages, so that none has to search the output topics. No price rests on it. */

import type { Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import type { Input } from '../../core/model/events';
import type { Finding, LimitCheck, OrderStatus, Valuation } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';

/** One class's price on one day. Prices are in the currency that it deals in, unless they are named as the fund's. */
export interface ClassDay {
  readonly classId: string;
  readonly currency: string;
  /** In the latest revision. */
  readonly price: Decimal;
  readonly fundPrice: Decimal;
  /** Set while the published price is known to be wrong. */
  readonly correctPrice?: Decimal;
  readonly correctFundPrice?: Decimal;
  readonly isMaterial?: boolean;
  /** Of a day that was revised. */
  readonly firstPrice?: Decimal;
  /** Those of its latest restatement. */
  readonly foundOn?: Day;
  readonly cause?: string;
  /** A unit, in the fund's currency. */
  readonly distribution?: Decimal;
  readonly split?: Decimal;
}

export interface DaySummary extends Pick<Valuation, 'date' | 'revision' | 'nav' | 'issuedValue' | 'redeemedValue'> {
  readonly classes: readonly ClassDay[];
  /** By limit: the percentage of the ref that is nearest to it, or furthest beyond. */
  readonly limits?: ReadonlyMap<string, Decimal>;
  /** How many orders took each step; and how many a gate cut, and how many paid a levy or a redemption fee. */
  readonly orders?: Readonly<Partial<Record<OrderStatus['status'] | 'gate' | 'levy', number>>>;
  readonly wasHeld?: boolean;
}

/** What the last day struck leaves for a person to look at. */
export interface LastDay {
  readonly summary: DaySummary;
  readonly before?: DaySummary;
  readonly doubt: Decimal;
  /** One for each code. */
  readonly warnings: readonly { readonly largest: Finding; readonly count: number }[];
  readonly breaches: readonly LimitCheck[];
}

export interface HeldHolding {
  readonly ref: string;
  readonly name?: string;
  readonly quantity: Decimal;
  readonly currency?: string;
  readonly price?: Decimal;
  readonly lastPrice?: Decimal;
  /** What the move between the two does to the NAV. */
  readonly effect?: Decimal;
}

/** The day that is held, and what a person needs to end the hold. */
export interface HeldDay {
  readonly date: Day;
  /** Its warnings too. */
  readonly findings: readonly Finding[];
  /** Those that the findings name, and those that moved most. */
  readonly holdings: readonly HeldHolding[];
  /** Their prices, and the rates that the findings name, each with its file's row or its offset. */
  readonly quotes: readonly (Input<'prices' | 'rates'> & { readonly record: Placed<object> })[];
  /** Of the day's new records, those that the findings name and the largest others. */
  readonly records: readonly Input<'trades' | 'cash' | 'fee-accruals'>[];
  readonly refusals: readonly Refusal[];
}
