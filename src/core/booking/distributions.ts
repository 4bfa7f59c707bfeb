/** A distribution leaves a class's NAV on its date, before the price is struck, and is owed until it is paid. */
import type { Day } from '../basics/days';
import { ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { hasUnits, type ClassState } from '../ledger/capital';
import { until, type Posting } from '../ledger/ledger';
import type { Decision, FundTerms } from '../model/records';
import { classNamed } from '../model/terms';

export interface Distribution {
  readonly id: string;
  readonly classId: string;
  readonly perUnit: Decimal;
  readonly amount: Decimal;
  readonly payDate: Day | undefined;
}

/** What the `distribute` decisions take out of classes with these units. */
export function distributionsOf(
  decisions: readonly Decision[],
  classes: readonly ClassState[],
  terms: FundTerms,
): Distribution[] {
  return decisions.flatMap(({ kind, id, classId, amount: perUnit = ZERO, payDate }) => {
    const state =
      kind === 'distribute' ? classes.find((other) => other.id === classNamed(terms, classId)?.id) : undefined;
    if (!state || !hasUnits(state)) return [];
    return [{ id, classId: state.id, perUnit, amount: money(perUnit.times(state.units), terms.currency), payDate }];
  });
}

export const distributionPosting = ({ id, amount, payDate }: Distribution, day: Day, currency: string): Posting => ({
  debit: 'distributions',
  credit: until('unit-payable', payDate, day),
  amount,
  currency,
  ref: id,
  dueDate: payDate,
  cause: `decisions ${id}`,
});
