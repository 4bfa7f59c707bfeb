import type { Day } from '../basics/days';
import { Decimal, movedMoreThan, ONE, ZERO } from '../basics/decimal';
import { type List, mapped } from '../basics/lists';
import { multiply, product, quotient } from '../basics/ratio';
import type { NewBooks } from '../booking/books';
import type { DayStart } from '../ledger/close';
import type { MarketDay } from '../market/market';
import { atTheDaysRate, findRate } from '../market/rates';
import type { Input, InputKind } from '../model/events';
import { type RuleFinding, withStake } from '../model/findings';
import type { Line, Quote } from '../model/lines';
import type { Decision, Inputs, Order } from '../model/records';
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
  readonly start: DayStart;
  readonly books: NewBooks;
  readonly counts: readonly Count[];
  /** The fund's own records that were refused or wait under a misspelt fund id, and have not been sent again. */
  readonly refused: readonly Refusal[];
  /** Whether an approval has set a refusal aside on an earlier day. */
  readonly isSetAside: (refusal: Refusal) => boolean;
  /** The records that this day is the first to use, late ones too. The orders among them are apart. */
  readonly newRecords: readonly Input[];
  readonly newOrders: List<Order>;
  /** The `approve` decisions of the day. */
  readonly approvals: readonly Decision[];
  /** The day was held for want of prices, and no trigger has come since. */
  readonly awaitsPrices: boolean;
}

export interface CheckedDay extends PricedDay {
  readonly controls: Controls;
  readonly marketDay: MarketDay;
}

export type Check = (day: CheckedDay) => readonly RuleFinding[];

/** An approval with an amount is of a NAV that is no further from it than this, in percent. */
const APPROVED_NAV_WITHIN_PCT = new Decimal('0.01');

/** The day's approvals that hold for this NAV. */
export const approvalsOf = (nav: Decimal, { approvals }: Controls): Decision[] =>
  approvals.filter(({ amount }) => !amount || !movedMoreThan(APPROVED_NAV_WITHIN_PCT, amount, nav));

export function newRecordsOf<K extends InputKind>({ newRecords }: Controls, kind: K): Inputs[K][] {
  return newRecords.filter((input) => input.kind === kind).map(({ record }) => record as Inputs[K]);
}

/** What `check` finds in each new record and order. */
export function inEachNewRecord(
  { newRecords, newOrders }: Controls,
  check: (input: Input) => RuleFinding | undefined,
): RuleFinding[] {
  return [...mapped(newRecords, check), ...mapped(newOrders, (record) => check({ kind: 'orders', record }))];
}

/** A warning whose stake is an amount of `currency`. */
export const staked = (warning: RuleFinding, amount: Decimal, currency: string, marketDay: MarketDay): RuleFinding =>
  withStake(warning, atTheDaysRate(amount, currency, marketDay), marketDay.terms.currency);

/** What a line gains when its price rises by one. */
export const sizeOf = ({ quantity = ZERO, multiplier = ONE }: Line): Decimal => multiply(quantity, multiplier);

/** A quote in another currency, at the day's rate. */
export function priceIn(currency: string, quote: Quote, marketDay: MarketDay): Decimal | undefined {
  const rate = findRate(marketDay, quote.currency, currency);
  return rate && quotient(product(quote, rate));
}

export const shown = (price: Decimal): string => price.toSD(12).toString();
