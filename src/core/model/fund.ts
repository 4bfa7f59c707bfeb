import { daysAfter, type Day } from '../basics/days';
import type { List } from '../basics/lists';
import type { CashMovement, Decision, FeeAccrual, FundTerms, Order, Trade } from './records';
import type { Placed } from './refusals';
import { RULEBOOKS, type Rulebook } from './rulebooks';
import { termsOn, type TermsHistory } from './terms';

export interface Fund {
  readonly id: string;
  readonly history: TermsHistory;
  /** The day before its first. */
  readonly opened: Day;
  /** Whether it has opening balances, which then stand for all that is dated up to `opened`. */
  readonly takenOn: boolean;
}

/** One fund on one day, with the terms and the rulebook's edition that are then in force. */
export interface FundDay {
  readonly fund: Fund;
  readonly day: Day;
  readonly terms: FundTerms;
  readonly rulebook: Rulebook;
}

export function fundDayOf(fund: Fund, day: Day): FundDay {
  const terms = termsOn(fund.history, day);
  return { fund, day, terms, rulebook: RULEBOOKS[terms.rulebook] };
}

/** A fund's own live records of one date. */
export interface DayFacts {
  readonly trades: readonly Trade[];
  readonly cash: readonly CashMovement[];
  readonly 'fee-accruals': readonly Placed<FeeAccrual>[];
  readonly decisions: readonly Placed<Decision>[];
  /** Cancelled ones too, since their money may be owed. */
  readonly orders: List<Placed<Order>>;
}

export const NO_FACTS: DayFacts = { trades: [], cash: [], 'fee-accruals': [], decisions: [], orders: [] };

/** Each list is in the order of its ids. */
export type FactsByDay = (day: Day) => DayFacts;

/** The decisions dated after one day, through another. */
export const decisionsBetween = (factsOn: FactsByDay, after: Day, through: Day): Decision[] =>
  daysAfter(after, through).flatMap((day) => factsOn(day).decisions);
