/** A day's books: both ledgers with all the day's records in them, before anything is valued. */
import type { Capital } from '../ledger/capital';
import type { DayStart } from '../ledger/close';
import { posted, settlementsDue, type Ledger, type Posting } from '../ledger/ledger';
import type { Marks } from '../ledger/marks';
import type { DueOrder } from '../ledger/open-orders';
import type { Portfolio } from '../ledger/portfolio';
import type { Register } from '../ledger/register';
import type { MarketDay } from '../market/market';
import type { RuleFinding } from '../model/findings';
import { decisionsBetween, type FactsByDay, type FundDay } from '../model/fund';
import type { Order } from '../model/records';
import type { Placed } from '../model/refusals';
import { distributionPosting, distributionsOf, type Distribution } from './distributions';
import { takeOrders } from './order-book';
import type { OrderBookUpdate } from './order-changes';
import { bookPortfolio } from './portfolio';

/** The investors' side: what fell due is paid, the orders' money is in, and distributions are owed. */
export interface CapitalBooks {
  readonly ledger: Ledger;
  readonly postings: readonly Posting[];
  readonly distributions: readonly Distribution[];
}

export interface Books {
  /** The classes and the marks of the last close. */
  readonly last: Capital;
  readonly lastMarks: Marks | undefined;
  readonly portfolio: Portfolio;
  readonly capital: CapitalBooks;
  readonly dueOrders: readonly DueOrder[];
  readonly register: Register;
  readonly findings: readonly RuleFinding[];
}

/** The books of a day that is struck for the first time, with what its journal and its order book need. */
export interface NewBooks extends Books {
  readonly portfolioPostings: readonly Posting[];
  readonly orders: OrderBookUpdate;
}

/** What is known for a day beside the market. */
export interface Facts {
  readonly byDay: FactsByDay;
  /** Orders and versions that no day has seen yet. */
  readonly orders: readonly Placed<Order>[];
  readonly register: Register;
}

export function bookCapital(
  last: Capital,
  payments: readonly Posting[],
  factsOn: FactsByDay,
  { day, terms }: FundDay,
): CapitalBooks {
  const distributions = distributionsOf(decisionsBetween(factsOn, last.date, day), last.classes, terms);
  const postings = [
    ...settlementsDue(last.ledger, day),
    ...payments,
    ...distributions.map((distribution) => distributionPosting(distribution, day, terms.currency)),
  ];
  return { ledger: posted(last.ledger, postings), postings, distributions };
}

export function bookDay({ close, findings }: DayStart, facts: Facts, marketDay: MarketDay): NewBooks {
  const booked = bookPortfolio(close.portfolio, facts.byDay, close.capital.ledger, marketDay);
  const orders = takeOrders(close.orders, facts.orders, close.marks?.date, marketDay);
  return {
    last: close.capital,
    lastMarks: close.marks,
    portfolio: booked.portfolio,
    capital: bookCapital(close.capital, orders.payments, facts.byDay, marketDay),
    dueOrders: orders.due,
    register: facts.register,
    findings: [...findings, ...booked.findings, ...orders.findings],
    portfolioPostings: booked.postings,
    orders,
  };
}
