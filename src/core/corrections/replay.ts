/** The correct price: the one that would have been struck had everything now known been known in time. */
import { mapped } from '../basics/lists';
import { bookCapital, type Books } from '../booking/books';
import { capitalAfterSplits } from '../booking/splits';
import { checkPastDay } from '../checks/checks';
import { capitalAfter } from '../closing/close-day';
import type { DayRecord } from '../closing/day-record';
import type { Deal } from '../dealing/settlement';
import type { Capital } from '../ledger/capital';
import type { MarketDay } from '../market/market';
import { eventId } from '../model/events';
import { classNamed } from '../model/terms';
import { type HeldFund, strike, type StruckFund } from '../strike';

export interface Replayed extends StruckFund {
  readonly capital: Capital;
}

/** Something of each deal, by `eventId` of its order's id and its side. */
export function byOrderAndSide<T>(deals: Iterable<Deal>, of: (deal: Deal) => T): Map<string, T> {
  const found = new Map<string, T>();
  for (const deal of deals) found.set(eventId(deal.due.order.id, deal.side), of(deal));
  return found;
}

/** Strikes a past day again, on its corrected portfolio, with the money and the orders that it really had. */
export function replayDay(
  from: Pick<Books, 'portfolio' | 'last' | 'lastMarks' | 'register' | 'actions'>,
  record: DayRecord,
  marketDay: MarketDay,
): Replayed | HeldFund {
  const dueOrders = mapped(record.dealt, ({ due, legs }) =>
    legs.every(({ classId }) => classNamed(marketDay.terms, classId)) ? { hasDealt: true, ...due } : undefined,
  );
  const books = {
    ...from,
    last: capitalAfterSplits(from.last, from.actions.splits, marketDay.terms),
    capital: bookCapital(from.last, record.payments, from.actions, marketDay),
    dueOrders,
    findings: [],
  };
  const outcome = strike(books, (priced) => checkPastDay(priced, marketDay), marketDay);
  return outcome.kind === 'held' ? outcome : { ...outcome, capital: capitalAfter(outcome, record.refunds) };
}
