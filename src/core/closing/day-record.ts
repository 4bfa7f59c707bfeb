import type { Day } from '../basics/days';
import { type Decimal, less, sum, ZERO } from '../basics/decimal';
import { type List, ListBuilder } from '../basics/lists';
import type { Money } from '../basics/money';
import type { Deal } from '../dealing/settlement';
import type { Fees, Hedge, KeptCapital } from '../ledger/capital';
import type { Distribution } from '../ledger/class-actions';
import type { Ledger, Posting } from '../ledger/ledger';
import type { DueOrder } from '../ledger/open-orders';
import { converted } from '../market/rates';
import type { PricedDay } from '../pricing/prices';
import type { StruckFund } from '../strike';

/** One side of an order that dealt, as it stands after any compensation. */
export interface Leg {
  readonly classId: string;
  readonly side: 'in' | 'out';
  readonly units: Decimal;
  /** The class's price that it has, in effect, dealt on, and what went into or out of the class: both in its currency. */
  readonly price: Decimal;
  readonly amount?: Decimal;
  /** What accepted plans have paid the fund for it. */
  readonly compensation?: Decimal;
}

export interface DealtOrder {
  /** With a gate's real cut as its units. */
  readonly due: DueOrder;
  readonly legs: readonly Leg[];
}

export interface PublishedPrice {
  /** In the latest revision. */
  readonly price: Decimal;
  /** The correct price that stands, if it differs. */
  readonly correctPrice?: Decimal;
}

export interface PublishedClass extends PublishedPrice {
  readonly id: string;
  /** Of a class whose orders deal in another currency than the fund's. */
  readonly denominated?: PublishedPrice & { readonly currency: string };
  /** The units and NAV that the day started from, and the fees that it has been charged. */
  readonly units: Decimal;
  readonly startNav: Decimal;
  readonly hedge?: Hedge;
  readonly fees: Fees;
  /** The correct prices that have been published as restatements. */
  readonly restated: readonly Decimal[];
}

/** What is kept of a struck day, so that it can be worked out again. */
export interface DayRecord {
  readonly previous: Day;
  readonly triggerId: string;
  readonly revision: number;
  readonly capital: KeptCapital;
  /** As it would be had everything been known in time, if it has been worked out. */
  readonly correctCapital?: KeptCapital;
  /** With it, by class: what the real deals have brought in beyond the correct ones, since the books first differed. */
  readonly dealingGaps?: ReadonlyMap<string, Decimal>;
  /** By `commonWorthOf`, with the late records that have been booked. Format 2 did not keep it. */
  readonly commonWorth?: Decimal;
  readonly classes: readonly PublishedClass[];
  readonly distributions: readonly Distribution[];
  /** Those that the day's dealing reinvested, its own or late ones. */
  readonly reinvested?: readonly Distribution[];
  /** The orders' money, before and after the dealing. */
  readonly payments: List<Posting>;
  readonly refunds: List<Posting>;
  readonly dealt: List<DealtOrder>;
}

export function legOf({ due, classId, classPrice, side, units, grossAmount, charge, levy }: Deal): Leg {
  const amount = due.order.kind === 'transfer' ? ZERO : less(grossAmount, side === 'in' ? charge : levy);
  return { classId, side, units, price: classPrice, amount };
}

/** A switch's two deals follow one another. */
function dealtOrders(deals: List<Deal>): List<DealtOrder> {
  const dealt = ListBuilder.beside<DealtOrder>(deals);
  let givenUp: Leg[] = [];
  for (const deal of deals) {
    const { due, side, units, unitsDeferred } = deal;
    const legs = givenUp.concat(legOf(deal));
    const isComplete = due.order.kind !== 'switch' || side === 'in';
    if (isComplete) dealt.add({ due: unitsDeferred.isZero() ? due : { ...due, units }, legs });
    givenUp = isComplete ? [] : legs;
  }
  return dealt.build();
}

/**
 * The part of the net assets that the classes share, and that a late record can change: the portfolio before any
 * class's own costs and FX contracts, and the foreign balances of `lastLedger`, which is the real one of the investors' side.
 */
export function commonWorthOf({ books, valued: { sheet, rates, hedges } }: PricedDay, lastLedger: Ledger): Decimal {
  const worth = ({ amount, currency }: Money): Decimal =>
    currency === rates.fundCurrency || rates.foreign.has(currency) ? converted(rates, amount, currency) : ZERO;
  return sheet.nav
    .minus(sum(books.capital.ledger.values(), worth))
    .minus(sum(hedges.values(), ({ result }) => result))
    .plus(sum(lastLedger.values(), (balance) => (balance.currency === rates.fundCurrency ? ZERO : worth(balance))))
    .plus(sum(books.portfolio.classCosts, ([key, amount]) => worth({ amount, currency: key.slice(0, 3) })));
}

export function dayRecordOf(
  struck: StruckFund,
  kept: Pick<DayRecord, 'capital' | 'payments' | 'refunds' | 'triggerId'>,
): DayRecord {
  const { books, valued, prices, dealing } = struck;
  return {
    ...kept,
    previous: books.last.date,
    revision: 1,
    commonWorth: commonWorthOf(struck, books.last.ledger),
    classes: prices.map(({ last: { id, units, nav, hedge }, price, currency, denominatedPrice, dailyFees }) => ({
      id,
      price,
      denominated: currency === valued.rates.fundCurrency ? undefined : { currency, price: denominatedPrice },
      units,
      startNav: nav,
      hedge,
      fees: dailyFees,
      restated: [],
    })),
    distributions: books.actions.distributions,
    reinvested: books.actions.reinvestments.map(({ distribution }) => distribution),
    dealt: dealtOrders(dealing.deals),
  };
}
