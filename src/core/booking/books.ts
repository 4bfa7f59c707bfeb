/** A day's books: both ledgers with all the day's records in them, before anything is valued. */
import { joined, type List, mapped } from '../basics/lists';
import type { Capital } from '../ledger/capital';
import type { ClassActions, Split } from '../ledger/class-actions';
import type { DayStart } from '../ledger/close';
import { balancesDue, type Ledger, posted, type Posting, settledInFull } from '../ledger/ledger';
import type { Marks } from '../ledger/marks';
import type { DueOrder } from '../ledger/open-orders';
import type { Portfolio } from '../ledger/portfolio';
import type { Register } from '../ledger/register';
import type { MarketDay } from '../market/market';
import type { RuleFinding } from '../model/findings';
import type { FactsByDay, FundDay } from '../model/fund';
import type { Order } from '../model/records';
import type { Placed } from '../model/refusals';
import type { BookedDate } from './bookings';
import { distributionPosting } from './distributions';
import { takeOrders } from './order-book';
import type { OrderBookUpdate } from './order-changes';
import { bookPortfolio, type PortfolioRecords } from './portfolio';
import { dueAfterSplits } from './splits';

/** The investors' side: what fell due is paid, the orders' money is in, and distributions are owed. */
export interface CapitalBooks {
  readonly ledger: Ledger;
  readonly postings: List<Posting>;
}

export interface Books {
  /** The classes and the marks of the last close. */
  readonly last: Capital;
  readonly lastMarks: Marks | undefined;
  readonly portfolio: Portfolio;
  readonly capital: CapitalBooks;
  readonly actions: ClassActions;
  readonly dueOrders: List<DueOrder>;
  readonly register: Register;
  readonly findings: readonly RuleFinding[];
}

/** The books of a day that is struck for the first time, with what its journal and its order book need. */
export interface NewBooks extends Books {
  readonly dates: readonly BookedDate[];
  readonly portfolioPostings: readonly Posting[];
  /** What the portfolio was booked from. */
  readonly records: PortfolioRecords;
  readonly orders: OrderBookUpdate;
}

/** What is known for a day beside the market. */
export interface Facts {
  readonly byDay: FactsByDay;
  readonly isConfirmedFrom: PortfolioRecords['isConfirmedFrom'];
  readonly actions: ClassActions;
  /** All that the fund has made, through the day. */
  readonly splits: readonly Split[];
  /** Orders and versions that no day has seen yet. */
  readonly orders: List<Placed<Order>>;
  readonly register: Register;
}

const declaredIn = ({ distributions }: ClassActions, { terms }: FundDay): Posting[] =>
  distributions.map((distribution) => distributionPosting(distribution, terms.currency));

export function bookCapital(
  last: Capital,
  payments: List<Posting>,
  actions: ClassActions,
  fundDay: FundDay,
): CapitalBooks {
  const declared = declaredIn(actions, fundDay);
  const settlements = mapped(balancesDue(posted(last.ledger, declared), fundDay.day), settledInFull);
  const postings = joined(declared, settlements, payments);
  return { ledger: posted(last.ledger, postings), postings };
}

export function bookDay({ close, findings }: DayStart, facts: Facts, marketDay: MarketDay): NewBooks {
  const { byDay: factsOn, isConfirmedFrom, actions, splits } = facts;
  const records = {
    factsOn,
    isConfirmedFrom,
    capitalLedger: posted(close.capital.ledger, declaredIn(actions, marketDay)),
  };
  const booked = bookPortfolio(close.portfolio, records, marketDay);
  const orders = takeOrders(close.orders, facts.orders, close.marks?.date, marketDay);
  return {
    last: close.capital,
    lastMarks: close.marks,
    portfolio: booked.portfolio,
    capital: bookCapital(close.capital, orders.payments, actions, marketDay),
    actions,
    dueOrders:
      splits.length === 0 ? orders.due : mapped(orders.due, (due) => dueAfterSplits(due, splits, marketDay.terms)),
    register: facts.register,
    findings: [...findings, ...booked.findings, ...orders.findings],
    dates: booked.dates,
    portfolioPostings: booked.dates.flatMap(({ postings }) => postings),
    records,
    orders,
  };
}
