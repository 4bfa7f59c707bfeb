import type { Day } from '../basics/days';
import { addTo, type Decimal, isPositive, ZERO } from '../basics/decimal';
import { LONGEST_ARRAY } from '../basics/list-sizes';
import { listOf } from '../basics/lists';
import { classesOf, type TermsHistory } from '../model/terms';
import type { Balance, Ledger } from './ledger';

/** The names under which navstrike itself books what is owed, beside those of the classes' own lists. */
export const FEE_NAMES: readonly string[] = ['management', 'depositary', 'performance', 'entry', 'exit'];

export const feeNamesOf = (history: TermsHistory): string[] => [
  ...FEE_NAMES,
  ...history.flatMap(classesOf).flatMap(({ fees = [] }) => fees.map(({ name }) => name)),
];

/** By name. */
export type Fees = Readonly<Record<string, Decimal>>;
export const NO_FEES: Fees = {};

export function addFees(...parts: readonly Fees[]): Fees {
  const totals = new Map<string, Decimal>();
  for (const [name, amount] of parts.flatMap((fees) => Object.entries(fees))) addTo(totals, name, amount);
  return Object.fromEntries(totals);
}

export const feesLess = (fees: Fees, others: Fees): Fees =>
  addFees(fees, Object.fromEntries(Object.entries(others).map(([name, amount]) => [name, amount.neg()])));

/** A class's own FX contracts, in the fund's currency: what the open ones are worth, and what all have ever gained. */
export interface Hedge {
  readonly value: Decimal;
  readonly result: Decimal;
}

/** What a performance fee is measured from. */
export interface HighWaterMark {
  /** A unit, on `setOn`. A hurdle or benchmark moves it from there. */
  readonly price: Decimal;
  readonly setOn: Day;
  /** What each earlier year fell short of the benchmark, a unit, oldest first. */
  readonly shortfalls: readonly { readonly year: number; readonly amount: Decimal }[];
}

export interface ClassState {
  readonly id: string;
  readonly units: Decimal;
  readonly nav: Decimal;
  /** Its last price. Absent until it has had units on a struck day. */
  readonly price: Decimal | undefined;
  readonly mark: HighWaterMark | undefined;
  /** The performance fee that can still fall back. */
  readonly accruedFee: Decimal;
  /** All the fees that it has ever owed for good. */
  readonly charged: Fees;
  /** As its NAV has them. */
  readonly hedge?: Hedge;
}

export const emptyClass = (id: string): ClassState => ({
  id,
  units: ZERO,
  nav: ZERO,
  price: undefined,
  mark: undefined,
  accruedFee: ZERO,
  charged: NO_FEES,
});

export const hasUnits = ({ units }: { units: Decimal }): boolean => isPositive(units);

export interface FeeBases {
  readonly management: Decimal;
  readonly depositary: Decimal;
  /** For the fees that name a base of their own. Formats 1 and 2 did not keep these. */
  readonly byName?: Readonly<Record<string, Decimal>>;
}

/**
 * The investors' side of the books after a day's dealing: the classes, and what fees and orders have moved.
 * Unlike the portfolio it rests on the prices that were struck, so a wrong price stays in it until it is compensated.
 */
export interface Capital {
  readonly date: Day;
  readonly ledger: Ledger;
  readonly classes: readonly ClassState[];
  /** Absent until a day has been valued. */
  readonly feeBases: FeeBases | undefined;
  /** The portfolio's `classCosts`, as far as the classes have borne them. */
  readonly classCosts: ReadonlyMap<string, Decimal>;
}

/** As a day's record keeps it. Its ledger has a balance for each redemption that is unpaid, and is seldom read. */
export interface KeptCapital extends Omit<Capital, 'ledger'> {
  readonly ledger: Iterable<readonly [key: string, balance: Balance]>;
}

export const keptCapital = (capital: Capital): KeptCapital =>
  capital.ledger.size > LONGEST_ARRAY ? { ...capital, ledger: listOf([...capital.ledger]) } : capital;

export const capitalFrom = (kept: KeptCapital): Capital => ({ ...kept, ledger: new Map(kept.ledger) });
