import type { Day } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import type { Distribution } from '../booking/distributions';
import type { Capital, FeeBases } from '../ledger/capital';
import type { Posting } from '../ledger/ledger';
import type { DueOrder } from '../ledger/open-orders';
import type { StruckFund } from '../strike';

/** One side of an order that dealt, as it stands after any compensation. */
export interface Leg {
  readonly classId: string;
  readonly side: 'in' | 'out';
  readonly units: Decimal;
  /** The class's price that it has, in effect, dealt on. */
  readonly price: Decimal;
}

export interface DealtOrder {
  /** With a gate's real cut as its units. */
  readonly due: DueOrder;
  readonly legs: readonly Leg[];
}

export interface PublishedClass {
  readonly id: string;
  /** In the latest revision. */
  readonly price: Decimal;
  /** The units and NAV that the day started from, and the fees that it has been charged. */
  readonly units: Decimal;
  readonly startNav: Decimal;
  readonly fees: FeeBases;
  /** The correct prices that have been published as restatements, and the one that stands. */
  readonly restated: readonly Decimal[];
  readonly correctPrice?: Decimal;
}

/** What is kept of a struck day, so that it can be worked out again. */
export interface DayRecord {
  readonly previous: Day;
  readonly triggerId: string;
  readonly revision: number;
  readonly capital: Capital;
  /** As it would be had everything been known in time, if it has been worked out. */
  readonly correctCapital?: Capital;
  readonly classes: readonly PublishedClass[];
  readonly distributions: readonly Distribution[];
  /** The orders' money, before and after the dealing. */
  readonly payments: readonly Posting[];
  readonly refunds: readonly Posting[];
  readonly dealt: readonly DealtOrder[];
}

export function dayRecordOf(
  { books, prices, dealing }: StruckFund,
  kept: Pick<DayRecord, 'capital' | 'payments' | 'refunds' | 'triggerId'>,
): DayRecord {
  const dealt = new Map<DueOrder, DealtOrder>();
  for (const { due, priced, side, units, unitsDeferred } of dealing.deals) {
    const legs = [...(dealt.get(due)?.legs ?? []), { classId: priced.terms.id, side, units, price: priced.price }];
    dealt.set(due, { due: unitsDeferred.isZero() ? due : { ...due, units }, legs });
  }
  return {
    ...kept,
    previous: books.last.date,
    revision: 1,
    classes: prices.map(({ last: { id, units, nav }, price, dailyFees }) => ({
      id,
      price,
      units,
      startNav: nav,
      fees: dailyFees,
      restated: [],
    })),
    distributions: books.capital.distributions,
    dealt: [...dealt.values()],
  };
}
