/** Taking a fund on: its first close is its opening balances. */
import { addDays, type Day } from './basics/days';
import { sum, ZERO, type Decimal } from './basics/decimal';
import { booked, type Money } from './basics/money';
import { openPortfolio } from './booking/opening';
import { takeOrders } from './booking/order-book';
import { markAt } from './fees/performance';
import { emptyClass, hasUnits, type ClassState } from './ledger/capital';
import { startFrom, type DayStart } from './ledger/close';
import { posted } from './ledger/ledger';
import type { Portfolio } from './ledger/portfolio';
import type { InvestorMove } from './ledger/register';
import { movedTo, type MarketDay } from './market/market';
import { inFundCurrency, ratesFor } from './market/rates';
import { eventId } from './model/events';
import { finding, leavesAGap, type RuleFinding } from './model/findings';
import type { DayFacts, Fund, FundDay } from './model/fund';
import type { Opening } from './model/records';
import { nameOf } from './model/refusals';
import { classesOf, classNamed, describeUnknownClass, type TermsHistory } from './model/terms';
import { addLines, balanceLines, valueLines } from './valuation/balance-sheet';
import { valueHoldings } from './valuation/holdings';

/** A fund starts on the day after its opening balances, or with none, on its terms' `from` date. */
export function fundFrom(id: string, history: TermsHistory, openingDates: ReadonlySet<Day>): Fund | undefined {
  const from = history[0]?.from;
  const opened: Day | undefined = [...openingDates].sort()[0] ?? (from && addDays(from, -1));
  return opened === undefined ? undefined : { id, history, opened, takenOn: openingDates.size > 0 };
}

/** Two rows with the same key look like one row that was sent twice. A row with an id has none. */
export const likenessKey = ({ id, kind, ref, classId, currency, since, dueDate }: Opening): string | undefined =>
  id === undefined ? eventId(kind, ref, classId, currency, since, dueDate) : undefined;

/** `isRepeated` says that an earlier row had its `likenessKey`. */
export function checkOpeningRow(opening: Opening, isRepeated: boolean, { fund, day, terms }: FundDay): RuleFinding[] {
  const { date, kind, classId } = opening;
  const findings: RuleFinding[] = [];
  if (date !== fund.opened)
    findings.push(
      finding(
        'bad-opening',
        date,
        `The opening balances are dated both ${fund.opened} and ${date}. Cancel the wrong rows.`,
      ),
    );
  if ((kind === 'units' || kind === 'class') && !classNamed(terms, classId)) {
    const message = `The opening balances do not fit the terms of ${day}: ${describeUnknownClass(terms, classId)}`;
    findings.push(finding('bad-opening', `class ${classId ?? ''}`, message));
  }
  if (isRepeated) {
    const name = nameOf('openings', opening) ?? '';
    findings.push(
      finding('repeated-opening', name, `The opening balances have "${name}" more than once. The rows were added up.`),
    );
  }
  return findings;
}

/** The investors' lots among the rows. One that names no class is of the fund's only one. */
export const openingMoves = (openings: readonly Opening[], classes: readonly { id: string }[]): InvestorMove[] =>
  openings.flatMap(({ kind, ref = '', classId = classes[0]?.id ?? '', date, since = date, quantity = ZERO }) =>
    kind === 'units' ? { investorId: ref, classId, date, since, units: quantity } : [],
  );

/** The NAV on the opening date, if that day's prices and rates are known. */
function openingNav(portfolio: Portfolio, earlier: DayFacts, marketDay: MarketDay): Decimal | undefined {
  const { payments } = takeOrders(new Map(), earlier.orders, undefined, marketDay);
  const holdings = valueHoldings(portfolio, undefined, marketDay);
  const lines = [...holdings.result, ...balanceLines([posted(portfolio.ledger, payments)])];
  const rates = ratesFor(
    lines.map(({ currency }) => currency),
    marketDay,
  );
  const hasGap = [...holdings.findings, ...rates.findings].some(leavesAGap);
  return hasGap ? undefined : addLines(valueLines(lines, rates.result)).nav;
}

function missingClassNavs(
  classes: readonly ClassState[],
  rowsOf: (classId: string) => readonly Opening[],
): RuleFinding[] {
  const live = classes.filter(hasUnits);
  return live
    .filter(({ id }) => live.length > 1 && !rowsOf(id).some(({ amount }) => amount))
    .map(({ id }) =>
      finding(
        'bad-opening',
        id,
        `Class ${id} needs its NAV, as an opening balance of kind class, since several classes have units.`,
      ),
    );
}

/**
 * `units` are those of the whole register, by class. `earlier` holds the records dated up to the opening date, of which
 * open contracts and orders carry over.
 */
export function openFund(
  openings: readonly Opening[],
  units: ReadonlyMap<string, Decimal>,
  earlier: DayFacts,
  firstDay: MarketDay,
): DayStart {
  const { terms } = firstDay;
  const openingDay = movedTo(firstDay, firstDay.fund.opened);
  const { portfolio, postings, findings } = openPortfolio(openings, earlier, openingDay);

  const rowsOf = (id: string): Opening[] =>
    openings.filter(({ kind, classId }) => kind === 'class' && classNamed(terms, classId)?.id === id);
  const amountsOf = (id: string): Money[] =>
    rowsOf(id).map(({ amount = ZERO, currency = terms.currency }) => booked(amount, currency));
  const rates = ratesFor(
    classesOf(terms).flatMap(({ id }) => amountsOf(id).map(({ currency }) => currency)),
    openingDay,
  );
  const classes = classesOf(terms).map(({ id, performanceFee }): ClassState => {
    const price = rowsOf(id).find((row) => row.price)?.price;
    const nav = sum(amountsOf(id), ({ amount, currency }) => inFundCurrency(rates.result, amount, currency));
    const state = {
      ...emptyClass(id),
      units: units.get(id) ?? ZERO,
      nav,
      mark: price && markAt(price, openingDay.day),
    };
    const needsNav = nav.isZero() && !price && performanceFee && hasUnits(state);
    return needsNav ? { ...state, nav: openingNav(portfolio, earlier, openingDay) ?? ZERO } : state;
  });

  const capital = { date: openingDay.day, ledger: new Map(), classes, feeBases: undefined, classCosts: new Map() };
  const close = { portfolio, capital, orders: new Map(), marks: undefined };
  return startFrom(close, postings, [...findings, ...rates.findings, ...missingClassNavs(classes, rowsOf)]);
}
