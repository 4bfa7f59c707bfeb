/** A struck day becomes the next close, and the events that are published for it. */
import type { NewBooks } from '../booking/books';
import type { Capital } from '../ledger/capital';
import type { Close, DayStart } from '../ledger/close';
import { posted, type Posting } from '../ledger/ledger';
import { revalue } from '../ledger/marks';
import type { InvestorMove } from '../ledger/register';
import type { MarketDay } from '../market/market';
import { mergeEvents, type Events } from '../model/events';
import type { StruckFund } from '../strike';
import { dayRecordOf, type DayRecord } from './day-record';
import { closeOrders } from './order-outcomes';
import { priceMoves } from './price-moves';
import { journalOf, navSheetOf, settledOrdersOf } from './publication';

export interface ClosedDay {
  readonly close: Close;
  readonly events: Events;
  readonly record: DayRecord;
  readonly moves: readonly InvestorMove[];
  readonly closedOrderIds: readonly string[];
}

/** The investors' side after the dealing, and after the `refunds` of the orders that it refused. */
export function capitalAfter({ books, netAssets, dealing }: StruckFund, refunds: readonly Posting[]): Capital {
  return {
    date: books.portfolio.date,
    ledger: posted(books.capital.ledger, [...netAssets.postings, ...dealing.postings, ...refunds]),
    classes: dealing.classes.map(({ next }) => next),
    feeBases: netAssets.feeBases,
    classCosts: books.portfolio.classCosts,
  };
}

export function closeDay(
  start: DayStart,
  books: NewBooks,
  struck: StruckFund,
  triggerId: string,
  marketDay: MarketDay,
): ClosedDay {
  const { valued, netAssets, dealing } = struck;
  const { portfolio, lastMarks, orders: taken } = books;
  const closed = closeOrders(taken.orderBook, books.dueOrders, dealing, marketDay);
  const refunds = closed.payments;
  const capital = capitalAfter(struck, refunds);

  const revaluation = revalue(lastMarks, valued.marks, books.portfolioPostings, lastMarks ? undefined : 'capital');
  const postings = [
    ...books.portfolioPostings,
    ...revaluation.postings,
    ...books.capital.postings,
    ...netAssets.postings,
    ...dealing.postings,
    ...refunds,
  ];
  const events = mergeEvents([
    taken.events,
    closed.events,
    navSheetOf(struck, revaluation.gains, { revision: 1, triggerId }, marketDay),
    {
      'settled-orders': settledOrdersOf(dealing, marketDay),
      journal: journalOf([...start.postings, ...postings], marketDay),
      'price-moves': priceMoves(start, struck.prices, postings, marketDay),
    },
  ]);
  return {
    close: { portfolio, capital, orders: closed.orderBook, marks: valued.marks },
    events,
    record: dayRecordOf(struck, { capital, payments: taken.payments, refunds, triggerId }),
    moves: dealing.moves,
    closedOrderIds: [...taken.closedIds, ...closed.closedIds],
  };
}
