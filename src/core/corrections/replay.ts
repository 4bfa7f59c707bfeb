/** The correct price: the one that would have been struck had everything now known been known in time. */
import { bookCapital, type Books } from '../booking/books';
import { checkPastDay } from '../checks/checks';
import { capitalAfter } from '../closing/close-day';
import type { DayRecord } from '../closing/day-record';
import type { Capital } from '../ledger/capital';
import type { MarketDay } from '../market/market';
import type { FactsByDay } from '../model/fund';
import { classNamed } from '../model/terms';
import { strike, type HeldFund, type StruckFund } from '../strike';

export interface Replayed extends StruckFund {
  readonly capital: Capital;
}

/** Strikes a past day again, on its corrected portfolio, with the money and the orders that it really had. */
export function replayDay(
  from: Pick<Books, 'portfolio' | 'last' | 'lastMarks' | 'register'>,
  record: DayRecord,
  factsOn: FactsByDay,
  marketDay: MarketDay,
): Replayed | HeldFund {
  const dueOrders = record.dealt
    .filter(({ legs }) => legs.every(({ classId }) => classNamed(marketDay.terms, classId)))
    .map(({ due }) => ({ hasDealt: true, ...due }));
  const books = {
    ...from,
    capital: bookCapital(from.last, record.payments, factsOn, marketDay),
    dueOrders,
    findings: [],
  };
  const outcome = strike(books, (priced) => checkPastDay(priced, marketDay), marketDay);
  return outcome.kind === 'held' ? outcome : { ...outcome, capital: capitalAfter(outcome, record.refunds) };
}
