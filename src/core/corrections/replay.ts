/** The correct price: the one that would have been struck had everything now known been known in time. */
import { bookCapital, type Books } from '../booking/books';
import { capitalAfterSplits } from '../booking/splits';
import { checkPastDay } from '../checks/checks';
import { capitalAfter } from '../closing/close-day';
import type { DayRecord } from '../closing/day-record';
import type { Capital } from '../ledger/capital';
import type { MarketDay } from '../market/market';
import { classNamed } from '../model/terms';
import { type HeldFund, strike, type StruckFund } from '../strike';

export interface Replayed extends StruckFund {
  readonly capital: Capital;
}

/** Strikes a past day again, on its corrected portfolio, with the money and the orders that it really had. */
export function replayDay(
  from: Pick<Books, 'portfolio' | 'last' | 'lastMarks' | 'register' | 'actions'>,
  record: DayRecord,
  marketDay: MarketDay,
): Replayed | HeldFund {
  const dueOrders = record.dealt
    .filter(({ legs }) => legs.every(({ classId }) => classNamed(marketDay.terms, classId)))
    .map(({ due }) => ({ hasDealt: true, ...due }));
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
