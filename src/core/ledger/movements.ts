/** What came into a holding or left it. The accounts work out cost and gains from these. No price rests on them. */

import type { Decimal } from '../basics/decimal';
import type { Money } from '../basics/money';
import type { Ratio } from '../basics/ratio';

interface OfHolding {
  readonly instrumentId: string;
  /** The trade, corporate action or item. */
  readonly ref: string;
}

/** A purchase, a sale or a repayment at fair value. Both figures are negative for what leaves. */
export interface Traded extends OfHolding {
  readonly kind: 'traded';
  readonly quantity: Decimal;
  /** Without costs and interest. */
  readonly paid: Money;
  /** The option or right that was exercised for it, and how much of that was held. */
  readonly option?: { readonly instrumentId: string; readonly quantity: Decimal };
}

/** What left a holding whose position knows its own cost: a future, or debt at amortised cost. */
interface Closed extends OfHolding {
  readonly kind: 'closed';
  readonly quantity: Decimal;
  readonly proceeds: Money;
  readonly cost: Decimal;
}

/** The quantity is multiplied, and the cost stays. With `into`, all of it becomes another instrument. */
interface Converted extends OfHolding {
  readonly kind: 'converted';
  readonly ratio: Ratio;
  readonly into?: string;
}

interface SpunOff extends OfHolding {
  readonly kind: 'spun-off';
  readonly into: string;
  readonly quantity: Decimal;
  readonly costPct: Decimal;
}

interface Returned extends OfHolding {
  readonly kind: 'returned';
  readonly capital: Money;
}

export type HoldingMovement = Traded | Closed | Converted | SpunOff | Returned;

export const traded = (instrumentId: string, ref: string, quantity: Decimal, { amount, currency }: Money): Traded => ({
  kind: 'traded',
  instrumentId,
  ref,
  quantity,
  paid: { amount, currency },
});
