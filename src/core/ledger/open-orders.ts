import type { Day } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import type { Money } from '../basics/money';
import type { Order } from '../model/records';
import type { Placed } from '../model/refusals';
import type { ItemTerms } from './ledger';

/** An order from when it is received until it has dealt, or its money has gone back. */
export interface OpenOrder {
  readonly order: Placed<Order>;
  /** The money that the fund holds for it. */
  readonly paid?: Money & Pick<ItemTerms, 'bankAccount'>;
  /** What a gate has left of it. */
  readonly deferredUnits?: Decimal;
  /** It was cancelled or refused, and stays only until its money has gone back. */
  readonly isVoid?: boolean;
  readonly refundDate?: Day;
  readonly isLate?: boolean;
  readonly isSuspended?: boolean;
}

export type OrderBook = ReadonlyMap<string, OpenOrder>;

/** An order on the day that it deals. */
export interface DueOrder {
  readonly order: Placed<Order>;
  readonly classId: string;
  /** Instead of what the order asks for: what a gate left of it, or let through. */
  readonly units?: Decimal;
  /** Units that a subscriber went without, and was compensated for in cash. */
  readonly forgone?: Decimal;
  /**
   * It dealt when its day was first struck, and that day is being worked out again. So no gate cuts it a second time,
   * and it deals as far as the investor then has the units.
   */
  readonly hasDealt?: boolean;
}
