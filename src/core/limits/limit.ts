import { getOrCreate } from '../basics/collections';
import { type Decimal, sum } from '../basics/decimal';
import type { Exposures } from './exposures';

/** What counts toward a limit for one issuer, body or other value. Without a `ref`, for the whole fund. */
export interface Measured {
  readonly ref?: string;
  readonly value: Decimal;
  /** What its percentage is of, if not of the NAV. */
  readonly of?: Decimal;
  /** Instead of the limit's. */
  readonly maxPct?: Decimal;
}

export interface Limit {
  readonly name: string;
  /** Absent for a limit of the prospectus. */
  readonly article?: string;
  readonly minPct?: Decimal;
  readonly maxPct?: Decimal;
  readonly measure: (exposures: Exposures, nav: Decimal) => readonly Measured[];
}

export const forTheFund = (values: Iterable<Decimal>): Measured[] => [{ value: sum(values, (value) => value) }];

export const forEachOf = (totals: ReadonlyMap<string, Decimal>): Measured[] =>
  Array.from(totals, ([ref, value]) => ({ ref, value }));

/** Several limits use one sum, which is worked out once for a day. */
export function shared<T>(compute: (exposures: Exposures) => T): (exposures: Exposures) => T {
  const known = new WeakMap<Exposures, T>();
  return (exposures) => getOrCreate(known, exposures, () => compute(exposures));
}
