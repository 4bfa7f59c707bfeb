/** The correct price: the one that would have been struck had everything now known been known in time. */
import { mapped } from '../basics/lists';
import { bookCapital, type Books } from '../booking/books';
import { capitalAfterSplits } from '../booking/splits';
import { checkPastDay } from '../checks/checks';
import { capitalAfter } from '../closing/close-day';
import type { DayRecord, DealtOrder } from '../closing/day-record';
import type { Dealing } from '../dealing/deal';
import type { Deal } from '../dealing/settlement';
import type { Capital } from '../ledger/capital';
import type { MarketDay } from '../market/market';
import { classNamed } from '../model/terms';
import { type HeldFund, strike, type StruckFund } from '../strike';

export interface Replayed extends StruckFund {
  readonly capital: Capital;
}

/** Each order that really dealt, with its deals on the day that was struck again. That deals in the same order, and may leave one out. */
export function* withCorrectDeals(record: DayRecord, { deals }: Dealing): Generator<[DealtOrder, Deal[]]> {
  const rest = deals[Symbol.iterator]();
  let next = rest.next();
  for (const dealt of record.dealt) {
    const own: Deal[] = [];
    for (; !next.done && next.value.due.order.id === dealt.due.order.id; next = rest.next()) own.push(next.value);
    yield [dealt, own];
  }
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
