import type { Day } from '../../core/basics/days';
import { Decimal } from '../../core/basics/decimal';
import type { CashMovement } from '../../core/model/records';

/** What a reconciliation finds. */

export interface Break {
  /** `unsettled` is what is bought, less what is sold, in trades that have not settled. */
  readonly kind: 'position' | 'cash' | 'units' | 'unsettled';
  readonly ref: string;
  readonly ours: Decimal;
  readonly theirs: Decimal;
  readonly difference: Decimal;
  /** The trades or items that make up the difference, if some do, and the same in words. */
  readonly causes?: readonly string[];
  readonly explanation?: string;
}

export interface Reconciliation {
  readonly fundId: string;
  readonly date: Day;
  readonly compared: number;
  readonly breaks: readonly Break[];
  /** Positions that differ only because the custodian counts a trade once it has settled. They are no breaks. */
  readonly explained: readonly Break[];
  /** Where a statement does not add up in itself. */
  readonly statementFaults: readonly string[];
  /** What the statement has that was not compared, and why. */
  readonly notCompared: readonly string[];
  /** The records that the bank's entries prove, and that the books do not have yet. */
  readonly confirms: readonly CashMovement[];
}
