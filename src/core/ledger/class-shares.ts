/** How the classes share the fund. */
import { sum, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { scale, UNITY, type Ratio } from '../basics/ratio';
import { hasUnits, type ClassState } from './capital';

type ClassSize = Pick<ClassState, 'id' | 'units' | 'nav'>;

/** A class's share is its NAV after the last dealing, over that of all the classes with units. */
export function sharesOf(classes: readonly ClassSize[]): Map<string, Ratio> {
  const live = classes.filter(hasUnits);
  const over = sum(live, ({ nav }) => nav);
  if (live.length === 1 || over.isZero()) return new Map(live.slice(0, 1).map(({ id }) => [id, UNITY]));
  return new Map(live.map(({ id, nav }) => [id, { times: nav, over }]));
}

/** The classes as they share the common result: each without its own FX contracts. */
export const withoutHedges = (classes: readonly (ClassSize & Pick<ClassState, 'hedge'>)[]): ClassSize[] =>
  classes.map(({ id, units, nav, hedge }) => ({ id, units, nav: hedge ? nav.minus(hedge.value) : nav }));

/** Splits an amount by shares, each part rounded. What is left over goes to the largest class, so the parts add up. */
export function splitByShares(amount: Decimal, classes: readonly ClassSize[], currency: string): Map<string, Decimal> {
  const parts = new Map([...sharesOf(classes)].map(([id, share]) => [id, money(scale(amount, share), currency)]));
  const candidates = parts.size > 0 ? classes.filter(({ id }) => parts.has(id)) : classes;
  const largest = candidates.reduce((found, other) => (other.nav.gt(found.nav) ? other : found));
  const rest = amount.minus(sum(parts.values(), (part) => part));
  return parts.set(largest.id, (parts.get(largest.id) ?? ZERO).plus(rest));
}
