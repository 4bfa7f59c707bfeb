/** Taking a fund on: its first close is its opening balances. */
import { groupBy } from './basics/collections';
import { addDays, type Day } from './basics/days';
import { sum, ZERO, type Decimal } from './basics/decimal';
import { booked } from './basics/money';
import { emptyClass, hasUnits, type ClassState } from './capital';
import { firstGap, raise } from './controls/findings';
import { fundDay, onDay, type DayFacts, type Fund, type FundDay } from './day';
import { takeOrders, type OrderDesk } from './dealing/order-book';
import type { InvestorMove } from './dealing/register';
import { eventId, noEvents } from './events';
import { markAt } from './fees/performance';
import { nameOf } from './intake/refusals';
import { openBooks, post } from './ledger';
import { inFundCurrency } from './market/rates';
import { openPortfolio } from './portfolio/opening';
import type { Portfolio } from './portfolio/portfolio';
import type { Opening } from './records';
import { startFrom, type Start } from './strike';
import { classesOf, classNamed, describeUnknownClass, type TermsHistory } from './terms';
import { addLines, balanceLines, valueLines } from './valuation/balance-sheet';
import { valueHoldings } from './valuation/holdings';

/** A fund starts on the day after its opening balances, or with none, on its terms' `from` date. */
export function fundFrom(id: string, history: TermsHistory, openingDates: ReadonlySet<Day>): Fund | undefined {
  const from = history[0]?.from;
  const opened: Day | undefined = [...openingDates].sort()[0] ?? (from && addDays(from, -1));
  return opened === undefined ? undefined : { id, history, opened, takenOn: openingDates.size > 0 };
}

/** A large register is checked a part at a time, so `seen` has what the other parts held. */
export function checkOpenings(openings: readonly Opening[], seen: Set<string>, first: FundDay): void {
  const on = onDay(first, first.fund.opened);
  for (const opening of openings) {
    const { id, date, kind, ref, classId, currency, since, dueDate } = opening;
    if (date !== on.day)
      raise(
        on,
        'bad-opening',
        date,
        `The opening balances are dated both ${on.day} and ${date}. Cancel the wrong rows.`,
      );
    if ((kind === 'units' || kind === 'class') && !classNamed(first.terms, classId)) {
      const fault = describeUnknownClass(first.terms, classId);
      raise(
        on,
        'bad-opening',
        `class ${classId ?? ''}`,
        `The opening balances do not fit the terms of ${first.day}: ${fault}`,
      );
    }
    if (id !== undefined) continue;
    const key = eventId(kind, ref, classId, currency, since, dueDate);
    const name = nameOf('openings', opening) ?? '';
    if (seen.has(key))
      raise(
        on,
        'repeated-opening',
        name,
        `The opening balances have "${name}" more than once. The rows were added up.`,
      );
    seen.add(key);
  }
}

/** The investors' lots among the rows. One that names no class is of the fund's only one. */
export const openingMoves = (openings: readonly Opening[], classes: readonly { id: string }[]): InvestorMove[] =>
  openings.flatMap(({ kind, ref = '', classId = classes[0]?.id ?? '', date, since = date, quantity = ZERO }) =>
    kind === 'units' ? { investorId: ref, classId, date, since, units: quantity } : [],
  );

/** The NAV on the opening date, if that day's prices and rates are known. */
function openingNav(portfolio: Portfolio, earlier: DayFacts, { fund, day, market }: FundDay): Decimal | undefined {
  const on = fundDay(fund, day, market);
  const desk: OrderDesk = { open: new Map(), events: noEvents(), payments: [], closedIds: [], on };
  takeOrders(desk, earlier.orders, undefined);
  const books = openBooks(portfolio.ledger);
  for (const payment of desk.payments) post(books, payment);
  const { nav } = addLines(
    valueLines([...valueHoldings(portfolio, undefined, on), ...balanceLines([books.ledger])], on),
  );
  return firstGap(on.concerns) ? undefined : nav;
}

/**
 * `units` are those of the whole register, by class. `earlier` holds the records dated up to the opening date, of which
 * open contracts and orders carry over.
 */
export function openFund(
  openings: readonly Opening[],
  units: ReadonlyMap<string, Decimal>,
  earlier: DayFacts,
  first: FundDay,
): Start {
  const on = onDay(first, first.fund.opened);
  const { terms } = first;
  const { portfolio, entries } = openPortfolio(openings, earlier.trades, on);

  const ofClasses = openings.filter(({ kind }) => kind === 'class');
  const rows = groupBy(ofClasses, ({ classId }) => classNamed(terms, classId)?.id);
  const classes = classesOf(terms).map(({ id, performanceFee }): ClassState => {
    const stated = rows.get(id) ?? [];
    const price = stated.find((row) => row.price)?.price;
    const nav = sum(stated, ({ amount = ZERO, currency = terms.currency }) => {
      const inMajor = booked(amount, currency);
      return inFundCurrency(on, inMajor.amount, inMajor.currency);
    });
    const state = {
      ...emptyClass(id),
      units: units.get(id) ?? ZERO,
      nav,
      mark: price && markAt(price, on.day),
    };
    const needsNav = nav.isZero() && !price && performanceFee && hasUnits(state);
    return needsNav ? { ...state, nav: openingNav(portfolio, earlier, on) ?? ZERO } : state;
  });

  const live = classes.filter(hasUnits);
  for (const { id } of live) {
    if (live.length > 1 && !rows.get(id)?.some(({ amount }) => amount)) {
      raise(
        on,
        'bad-opening',
        id,
        `Class ${id} needs its NAV, as an opening balance of kind class, since several classes have units.`,
      );
    }
  }
  const capital = { date: on.day, ledger: new Map(), classes, feeBases: undefined, classCosts: new Map() };
  return startFrom({ portfolio, capital, orders: new Map(), marks: undefined }, entries);
}
