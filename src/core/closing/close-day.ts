/** A struck day becomes the next close, and the events that are published for it. */

import type { Decimal } from '../basics/decimal';
import { joined, type List } from '../basics/lists';
import type { NewBooks } from '../booking/books';
import { type Capital, hasUnits, keptCapital } from '../ledger/capital';
import type { Close, DayStart } from '../ledger/close';
import { posted, type Posting } from '../ledger/ledger';
import { revalue } from '../ledger/marks';
import type { InvestorMove } from '../ledger/register';
import type { MarketDay } from '../market/market';
import { type EventLists, mergeEvents } from '../model/events';
import { finding, type RuleFinding } from '../model/findings';
import type { FundDay } from '../model/fund';
import { isLastDay } from '../model/terms';
import type { StruckFund } from '../strike';
import { type DayRecord, dayRecordOf } from './day-record';
import { closeOrders } from './order-outcomes';
import { priceMoves } from './price-moves';
import { settledOrdersOf } from './publication';

export interface ClosedDay {
  readonly close: Close;
  /** All but the NAV sheet and the journal, which the accounts add to. */
  readonly events: EventLists;
  readonly record: DayRecord;
  readonly moves: List<InvestorMove>;
  readonly closedOrderIds: List<string>;
  readonly findings: readonly RuleFinding[];
  /** All that the day's records, fees and orders have booked. */
  readonly postings: List<Posting>;
  /** By holding: what it gained from its price. */
  readonly gains: ReadonlyMap<string, Decimal> | undefined;
}

/** The investors' side after the dealing, and after the `refunds` of the orders that it refused. */
export function capitalAfter({ books, netAssets, dealing }: StruckFund, refunds: List<Posting>): Capital {
  return {
    date: books.portfolio.date,
    ledger: posted(books.capital.ledger, joined(netAssets.postings, dealing.postings, refunds)),
    classes: dealing.classes.map(({ next }) => next),
    feeBases: netAssets.feeBases,
    classCosts: books.portfolio.classCosts,
  };
}

const unitsLeftAtTheEnd = ({ classes }: Capital, { fund, day }: FundDay): RuleFinding[] =>
  (isLastDay(fund.history, day) ? classes.filter(hasUnits) : []).map(({ id, units }) =>
    finding(
      'closed-with-units',
      id,
      `The fund has closed, and class ${id} still has ${units.toString()} units. To redeem them, send terms with a later closedOn.`,
    ),
  );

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
  const revaluation = lastMarks && revalue(lastMarks, valued.marks, books.portfolioPostings);
  const postings = joined(
    books.portfolioPostings,
    books.capital.postings,
    netAssets.postings,
    dealing.postings,
    refunds,
  );
  const events = mergeEvents([
    taken.events,
    closed.events,
    {
      'settled-orders': settledOrdersOf(dealing, marketDay),
      'price-moves': revaluation ? priceMoves(start, struck.prices, postings, revaluation, marketDay) : [],
    },
  ]);
  return {
    close: { portfolio, capital, orders: closed.orderBook, marks: valued.marks },
    events,
    record: dayRecordOf(struck, { capital: keptCapital(capital), payments: taken.payments, refunds, triggerId }),
    moves: dealing.moves,
    closedOrderIds: joined(taken.closedIds, closed.closedIds),
    findings: unitsLeftAtTheEnd(capital, marketDay),
    postings: joined(start.postings, postings),
    gains: revaluation?.gains,
  };
}
