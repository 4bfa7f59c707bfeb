import type { Day } from '../basics/days';
import { isPositive, ZERO, type Decimal } from '../basics/decimal';
import type { Ledger } from './ledger';

export const COMPUTED_FEES = ['management', 'depositary', 'performance'] as const;
/** The names under which navstrike itself books what is owed to the manager and the depositary. */
export const FEE_NAMES: readonly string[] = [...COMPUTED_FEES, 'entry', 'exit'];

export type Fees = Readonly<Record<(typeof COMPUTED_FEES)[number], Decimal>>;
export const NO_FEES: Fees = { management: ZERO, depositary: ZERO, performance: ZERO };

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
