/** Looks for the settlements that make up a difference. */
import { sum, type Decimal } from '../../core/basics/decimal';
import type { Movement } from './our-side';

/** Pairs are tried only among so few, since among many some pair fits by chance. */
const MOST_FOR_PAIRS = 40;

/** One that we have open moves their balance ahead of ours; one that we have settled and they have not, the other way. */
const effectOf = ({ amount, isOpen }: Movement): Decimal => (isOpen ? amount.neg() : amount);

/** `difference` is ours, as settled, less theirs. Undefined if nothing fits. */
export function causesOf(difference: Decimal, candidates: readonly Movement[]): Movement[] | undefined {
  const pairs =
    candidates.length > MOST_FOR_PAIRS
      ? []
      : candidates.flatMap((one, index) => candidates.slice(index + 1).map((other) => [one, other]));
  const sets = [...candidates.map((one) => [one]), ...pairs, candidates.filter(({ isOpen }) => isOpen)];
  return sets.find((set) => set.length > 0 && sum(set, effectOf).eq(difference));
}

export const describeCauses = (causes: readonly Movement[]): string =>
  causes.map(({ description, isOpen }) => `They ${isOpen ? 'have settled' : 'lack'} ${description}.`).join(' ');
