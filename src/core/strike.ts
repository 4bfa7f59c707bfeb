/** Art. 3(1): one valuation day, from the last close to the next. */
import { daysAfter } from './basics/days';
import { ZERO, type Decimal } from './basics/decimal';
import type { Capital } from './capital';
import {
  checkBalanceSheet,
  checkInput,
  checkNav,
  checkPositions,
  checkPriceMoves,
  type Count,
} from './controls/checks';
import { findingsOf, firstGap, raise } from './controls/findings';
import { checkPrices, checkRates, checkStaleness } from './controls/market-checks';
import { dayRecordOf, type DayRecord } from './corrections/day-record';
import type { FactsByDay, FundDay } from './day';
import { deal, type Dealing } from './dealing/deal';
import { takeOrders, type OrderBook, type OrderDesk } from './dealing/order-book';
import { closeOrders } from './dealing/outcomes';
import type { InvestorMove, Register } from './dealing/register';
import { addEvents, noEvents, type Events } from './events';
import type { Placed, Refusal } from './intake/refusals';
import { openBooks, post, settleWhatIsDue, type Books, type Entry } from './ledger';
import { bookPortfolio } from './portfolio/booking';
import type { Portfolio } from './portfolio/portfolio';
import { priceFund, type Priced } from './pricing';
import { journalOf, navSheetOf, settledOrdersOf } from './publication';
import type { Decision, Finding, Order } from './records';
import { valueHoldings } from './valuation/holdings';
import { marksOf, revalue, type Marks } from './valuation/marks';
import { priceMoves } from './valuation/price-moves';

/** A fund after a day's dealing: all that the next day needs of the past. */
export interface Close {
  readonly portfolio: Portfolio;
  readonly capital: Capital;
  readonly orders: OrderBook;
  /** Absent at the opening. */
  readonly marks: Marks | undefined;
}

/** The last close as the opening, late records or compensation left it, with the entries that did so. */
export interface Start {
  readonly close: Close;
  readonly entries: readonly Entry[];
  readonly published: Capital;
  readonly portfolioCorrection: Decimal;
  /** Each class's last correct price. */
  readonly lastPrices: ReadonlyMap<string, Decimal>;
}

export const startFrom = (close: Close, entries: readonly Entry[] = []): Start => ({
  close,
  entries,
  published: close.capital,
  portfolioCorrection: ZERO,
  lastPrices: new Map(close.capital.classes.flatMap(({ id, price }) => (price ? [[id, price]] : []))),
});

export interface Facts {
  readonly on: FactsByDay;
  /** Orders and versions that no day has seen yet. */
  readonly orders: readonly Placed<Order>[];
  readonly register: Register;
  readonly counts: readonly Count[];
  readonly refused: readonly Refusal[];
  readonly triggerId: string;
}

export interface Struck {
  readonly kind: 'struck';
  readonly findings: readonly Finding[];
  readonly close: Close;
  readonly events: Events;
  readonly record: DayRecord;
  readonly moves: readonly InvestorMove[];
  readonly closedOrderIds: readonly string[];
}

export type Outcome = Struck | { readonly kind: 'held'; readonly findings: readonly Finding[] };

/** The investors' books at the start of a day: what fell due is paid, and the orders' money is in. */
export function capitalBooks(last: Capital, payments: readonly Entry[], on: FundDay): Books {
  const books = openBooks(last.ledger);
  settleWhatIsDue(books, on.day);
  for (const payment of payments) post(books, payment);
  return books;
}

export function capitalAfter(portfolio: Portfolio, books: Books, priced: Priced, dealing: Dealing): Capital {
  const classes = dealing.classes.map(({ next }) => next);
  return {
    date: portfolio.date,
    ledger: books.ledger,
    classes,
    feeBases: priced.feeBases,
    classCosts: portfolio.classCosts,
  };
}

export const decisionsSince = (last: Capital, factsOn: FactsByDay, on: FundDay): Decision[] =>
  daysAfter(last.date, on.day).flatMap((day) => factsOn(day).decisions);

function warnOfIdleImpairments(decisions: readonly Decision[], { sheet }: Priced, on: FundDay): void {
  for (const { id, kind, ref } of decisions) {
    if (kind === 'impair' && !sheet.lines.some(({ line }) => line.ref === ref && line.method === 'amortised-cost')) {
      raise(
        on,
        'idle-decision',
        id,
        `Decision ${id} writes down "${ref ?? ''}", which the fund does not hold at amortised cost.`,
      );
    }
  }
}

export function strike(start: Start, facts: Facts, on: FundDay): Outcome {
  const { close } = start;
  const last = close.capital;
  const decisions = decisionsSince(last, facts.on, on);
  const desk: OrderDesk = { open: new Map(close.orders), events: noEvents(), payments: [], closedIds: [], on };

  // The day's bookings.
  const { portfolio, entries } = bookPortfolio(close.portfolio, facts.on, on);
  const due = takeOrders(desk, facts.orders, close.marks?.date);
  const books = capitalBooks(last, desk.payments, on);
  const payments = desk.payments.splice(0);

  // Steps a to c: assets and liabilities, the NAV, and each class's price.
  const holdings = valueHoldings(portfolio, close.marks, on);
  const priced = priceFund({ portfolio, holdings, books, last }, decisions, on);
  const marks = marksOf(holdings, on);

  checkInput(facts.counts, facts.refused, on);
  checkPositions(portfolio, on);
  checkPrices(holdings, close.marks, marks, on);
  checkRates(close.marks, on);
  if (!firstGap(on.concerns)) {
    checkNav(priced, on);
    checkStaleness(priced.sheet, on);
    checkBalanceSheet(priced.sheet, on);
    checkPriceMoves(priced, start.lastPrices, on);
    warnOfIdleImpairments(decisions, priced, on);
  }
  const approved = new Set(
    facts.on(on.day).decisions.flatMap(({ kind, ref = '' }) => (kind === 'approve' ? [ref] : [])),
  );
  const findings = findingsOf(on.fund.id, on.day, on.concerns, approved);
  if (findings.some(({ severity }) => severity === 'hold')) return { kind: 'held', findings };

  // Steps d to f: the orders deal, and units and NAV roll forward.
  const dealing = deal(due, priced, { books, register: facts.register, isReplay: false }, on);
  closeOrders(desk, due, dealing);
  for (const refund of desk.payments) post(books, refund);

  const { gains, entries: revaluation } = revalue(close.marks, marks, entries, close.marks ? undefined : 'capital');
  const booked = [...entries, ...revaluation, ...books.entries];
  const from = { ...start, corrected: last, portfolioLedger: close.portfolio.ledger };
  const { events } = desk;
  addEvents(events, {
    ...navSheetOf({ priced, dealing, marks, gains }, { revision: 1, triggerId: facts.triggerId }, on),
    'settled-orders': settledOrdersOf(dealing, on),
    journal: journalOf([...start.entries, ...booked], on),
    'price-moves': close.marks ? priceMoves({ ...from, marks: close.marks }, priced, booked, on) : [],
  });
  const capital = capitalAfter(portfolio, books, priced, dealing);
  return {
    kind: 'struck',
    findings,
    close: { portfolio, capital, orders: desk.open, marks },
    events,
    record: dayRecordOf({
      last,
      capital,
      priced,
      dealing,
      payments,
      refunds: desk.payments,
      triggerId: facts.triggerId,
    }),
    moves: dealing.moves,
    closedOrderIds: desk.closedIds,
  };
}
