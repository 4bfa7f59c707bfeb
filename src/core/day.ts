import type { Day } from './basics/days';
import { raise, type Concerns } from './controls/findings';
import type { Placed } from './intake/refusals';
import type { Fx, Market } from './market/market';
import type { CashMovement, Decision, FeeAccrual, FundTerms, Instrument, Order, Trade } from './records';
import { RULEBOOKS, type Rulebook } from './rulebooks';
import { inForce, termsOn, type TermsHistory } from './terms';

export interface Fund {
  readonly id: string;
  readonly history: TermsHistory;
  /** The day before its first. */
  readonly opened: Day;
  /** Whether it has opening balances, which then stand for all that is dated up to `opened`. */
  readonly takenOn: boolean;
}

/** One fund on one day: what every rule may look at, and where it raises its concerns. */
export interface FundDay {
  readonly fund: Fund;
  readonly day: Day;
  readonly terms: FundTerms;
  readonly rulebook: Rulebook;
  readonly market: Market;
  readonly concerns: Concerns;
  /** The rates into the fund's currency that the day has used. */
  readonly rates: Map<string, Fx>;
}

export function fundDay(fund: Fund, day: Day, market: Market, concerns: Concerns = new Map()): FundDay {
  const terms = termsOn(fund.history, day);
  return { fund, day, terms, rulebook: RULEBOOKS[terms.rulebook], market, concerns, rates: new Map() };
}

/** The same fund on another day, with the same list of concerns. */
export const onDay = (on: FundDay, day: Day): FundDay =>
  day === on.day ? on : fundDay(on.fund, day, on.market, on.concerns);

/** An instrument's terms on the day. Without them the day is held. */
export function instrumentOn(on: FundDay, id: string): Instrument | undefined {
  const instrument = inForce(on.market.termsOf(id), on.day);
  if (!instrument)
    raise(on, 'unknown-instrument', id, `Instrument "${id}" has no terms on ${on.day}. Send them, or correct the id.`);
  return instrument;
}

/** A fund's own live records of one date. */
export interface DayFacts {
  readonly trades: readonly Trade[];
  readonly cash: readonly CashMovement[];
  readonly 'fee-accruals': readonly Placed<FeeAccrual>[];
  readonly decisions: readonly Placed<Decision>[];
  /** Cancelled ones too, since their money may be owed. */
  readonly orders: readonly Placed<Order>[];
}

export const NO_FACTS: DayFacts = { trades: [], cash: [], 'fee-accruals': [], decisions: [], orders: [] };

/** Each list is in the order of its ids. */
export type FactsByDay = (day: Day) => DayFacts;
