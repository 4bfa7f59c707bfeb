/** A split of units changes the last close, so that all that a day measures from is in the new units. */

import { ALWAYS, type Day } from '../basics/days';
import { type Decimal, ONE } from '../basics/decimal';
import { invert, quotient, scale } from '../basics/ratio';
import { localTime } from '../basics/time-zones';
import type { Capital, ClassState } from '../ledger/capital';
import { type ClassActions, type Split, splitRatioFrom, splitUnits } from '../ledger/class-actions';
import type { DayStart } from '../ledger/close';
import type { DueOrder, OpenOrder } from '../ledger/open-orders';
import { eventId } from '../model/events';
import type { Decision, FundTerms } from '../model/records';
import { classNamed, roundPrice } from '../model/terms';

/** The split that a decision asks for, if it is one. It changes the lots on `from`. */
export function splitOf(
  { kind, id, classId, date, newUnits = ONE, oldUnits = ONE }: Decision,
  from: Day,
  terms: FundTerms,
): Split | undefined {
  const named = kind === 'split' ? classNamed(terms, classId) : undefined;
  const { unitDecimals, unitRounding } = terms;
  return (
    named && {
      kind: 'split',
      id,
      classId: named.id,
      date,
      from,
      ratio: { times: newUnits, over: oldUnits },
      unitDecimals,
      unitRounding,
    }
  );
}

/**
 * No one dealt at an unfair price for want of a split, so a late one is made on `day`, and restates nothing. One that
 * was `made` and has since been changed is first taken back.
 */
export function lateSplits(made: Split | undefined, wanted: Split | undefined, day: Day): Split[] {
  const standing = made?.isReversal ? undefined : made;
  const textOf = (split?: Split): string => eventId(split?.classId, split && quotient(split.ratio));
  if (textOf(standing) === textOf(wanted)) return [];
  return [standing && { ...standing, from: day, ratio: invert(standing.ratio), isReversal: true }, wanted].filter(
    (split) => split !== undefined,
  );
}

function splitClass(state: ClassState, { split, units }: ClassActions['splits'][number], terms: FundTerms): ClassState {
  if (state.id !== split.classId) return state;
  const { price, mark } = state;
  const perUnit = (amount: Decimal): Decimal => scale(amount, invert(split.ratio));
  return {
    ...state,
    units,
    price: price && roundPrice(terms, perUnit(price)),
    mark: mark && {
      ...mark,
      price: perUnit(mark.price),
      shortfalls: mark.shortfalls.map(({ year, amount }) => ({ year, amount: perUnit(amount) })),
    },
  };
}

export const capitalAfterSplits = (capital: Capital, splits: ClassActions['splits'], terms: FundTerms): Capital => ({
  ...capital,
  classes: capital.classes.map((state) => splits.reduce((before, split) => splitClass(before, split, terms), state)),
});

export function startAfterSplits(start: DayStart, splits: ClassActions['splits'], terms: FundTerms): DayStart {
  if (splits.length === 0) return start;
  const { close, published, lastPrices } = start;
  const made = splits.map(({ split }) => split);
  const orders = [...close.orders].map(([id, open]): [string, OpenOrder] => {
    const own = made.filter(({ classId }) => classId === classNamed(terms, open.order.classId)?.id);
    return [id, { ...open, deferredUnits: open.deferredUnits && own.reduce(splitUnits, open.deferredUnits) }];
  });
  return {
    ...start,
    close: { ...close, capital: capitalAfterSplits(close.capital, splits, terms), orders: new Map(orders) },
    published: capitalAfterSplits(published, splits, terms),
    lastPrices: new Map(
      [...lastPrices].map(([id, price]) => [id, scale(price, invert(splitRatioFrom(ALWAYS, id, made)))]),
    ),
  };
}

/** An order for units that was received before a split's date is for as many more. */
export function dueAfterSplits(due: DueOrder, splits: readonly Split[], { timeZone }: FundTerms): DueOrder {
  const { order, classId, units } = due;
  const since = splits.filter(
    (split) => split.classId === classId && localTime(order.receivedAt, timeZone).day < split.date,
  );
  return units || !order.units || since.length === 0
    ? due
    : { order, classId, units: since.reduce(splitUnits, order.units) };
}
