/** A distribution leaves a class's NAV on its date, before the price is struck, and is owed until it is paid. */
import type { Day } from '../basics/days';
import { ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { hasUnits, type ClassState } from '../capital';
import type { FundDay } from '../day';
import { post, until, type Books } from '../ledger';
import type { Decision } from '../records';
import { classNamed } from '../terms';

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
  on: FundDay,
): Distribution[] {
  return decisions.flatMap(({ kind, id, classId, amount: perUnit = ZERO, payDate }) => {
    const state =
      kind === 'distribute' ? classes.find((other) => other.id === classNamed(on.terms, classId)?.id) : undefined;
    if (!state || !hasUnits(state)) return [];
    return [{ id, classId: state.id, perUnit, amount: money(perUnit.times(state.units), on.terms.currency), payDate }];
  });
}

export function bookDistribution(books: Books, { id, amount, payDate }: Distribution, on: FundDay): void {
  const credit = until('unit-payable', payDate, on.day);
  const { currency } = on.terms;
  post(books, {
    debit: 'distributions',
    credit,
    amount,
    currency,
    ref: id,
    dueDate: payDate,
    cause: `decisions ${id}`,
  });
}
