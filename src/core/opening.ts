/** Taking a fund on: its first close is its opening balances. */
import { addDays, type Day, isYearEnd } from './basics/days';
import { Decimal, isPositive, movedMoreThan, sum, ZERO } from './basics/decimal';
import { booked, money, type Money } from './basics/money';
import { openPortfolio } from './booking/opening';
import { takeOrders } from './booking/order-book';
import { markAt } from './fees/performance';
import { type ClassState, emptyClass, hasUnits } from './ledger/capital';
import { type DayStart, startFrom } from './ledger/close';
import { posted } from './ledger/ledger';
import { type Marks, marksOf } from './ledger/marks';
import type { Portfolio } from './ledger/portfolio';
import type { InvestorMove } from './ledger/register';
import { type MarketDay, movedTo } from './market/market';
import { isMarketPrice } from './market/price-choice';
import { inFundCurrency, ratesFor } from './market/rates';
import { eventId } from './model/events';
import { finding, leavesAGap, type RuleFinding, withStake } from './model/findings';
import type { DayFacts, Fund, FundDay } from './model/fund';
import type { FundTerms, Opening } from './model/records';
import { nameOf } from './model/refusals';
import { classesOf, classNamed, describeUnknownClass, type TermsHistory, workingDayBefore } from './model/terms';
import { holdingsAsKnown } from './valuation/as-known';
import { addLines, balanceLines, valueLines } from './valuation/balance-sheet';
import { hedgesOf } from './valuation/hedges';
import { currenciesOfContracts, valueHoldings } from './valuation/holdings';

/** A fund starts on the day after its opening balances, or with none, on its terms' `from` date. */
export function fundFrom(id: string, history: TermsHistory, openingDates: ReadonlySet<Day>): Fund | undefined {
  const from = history[0]?.from;
  const opened: Day | undefined = [...openingDates].sort()[0] ?? (from && addDays(from, -1));
  return opened === undefined ? undefined : { id, history, opened, takenOn: openingDates.size > 0 };
}

/** Two rows with the same key look like one row that was sent twice. A row with an id has none. */
export const likenessKey = ({
  id,
  kind,
  ref,
  classId,
  currency,
  since,
  dueDate,
  account,
}: Opening): string | undefined =>
  id === undefined ? eventId(kind, ref, classId, currency, since, dueDate, account) : undefined;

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

interface OpeningValue {
  /** At the latest prices and rates, if there are some for everything. */
  readonly nav: Decimal | undefined;
  /** Whether all of those are the opening date's own. Over a weekend or a holiday, the last working day's are. */
  readonly isCurrent: boolean;
  /** Of those that are. */
  readonly marks: Marks;
}

function valueOpening(portfolio: Portfolio, earlier: DayFacts, marketDay: MarketDay): OpeningValue {
  const { fund, day, terms } = marketDay;
  const { payments } = takeOrders(new Map(), earlier.orders, undefined, marketDay);
  const holdings = valueHoldings(portfolio, undefined, marketDay);
  const lines = [...holdings.result, ...balanceLines([posted(portfolio.ledger, payments)])];
  const rates = ratesFor(
    [...currenciesOfContracts(portfolio, terms.currency), ...lines.map(({ currency }) => currency)],
    marketDay,
  );
  const hasGap = [...holdings.findings, ...rates.findings].some(leavesAGap);

  const current = workingDayBefore(fund.history, addDays(day, 1));
  const ownPrices = holdings.result.filter(({ quote }) => !quote || quote.date >= current || !isMarketPrice(quote));
  const ownRates = new Map([...rates.result.foreign].filter(([, { date }]) => date >= current));
  return {
    nav: hasGap ? undefined : addLines(valueLines(lines, rates.result)).nav,
    isCurrent: ownPrices.length === holdings.result.length && ownRates.size === rates.result.foreign.size,
    marks: marksOf(day, ownPrices, ownRates),
  };
}

const OPENING_AGREES_WITHIN_PCT = new Decimal('0.01');

/** Proves the opening balances against the NAV that the last administrator gave, which is the sum of the class amounts. */
function openingDiffers({ nav, isCurrent }: OpeningValue, stated: Decimal, { currency }: FundTerms): RuleFinding[] {
  if (!nav || !isCurrent || stated.isZero() || !movedMoreThan(OPENING_AGREES_WITHIN_PCT, stated, nav)) return [];
  const message = `The opening balances come to ${nav.toString()} at the opening date's prices, and the classes' amounts to ${stated.toString()}. Look for a missing or mistyped row.`;
  return [withStake(finding('opening-differs', undefined, message), nav.minus(stated), currency)];
}

/** Proves a class's register against its units in issue, if those are stated. */
function registerDiffers(
  { id, units, nav }: ClassState,
  rows: readonly Opening[],
  { currency }: FundTerms,
): RuleFinding[] {
  const stated = sum(rows, (row) => row.units ?? ZERO);
  if (stated.isZero() || stated.eq(units)) return [];
  const message = `The investors of class ${id} have ${units.toString()} units, and ${stated.toString()} are in issue. Look for a missing or mistyped row.`;
  return [withStake(finding('opening-differs', id, message), nav.times(units.minus(stated)).div(stated), currency)];
}

/** An opening payable that is a class's running performance fee, and not yet owed for good. */
export const isRunningFee = ({ kind, ref, dueDate, date }: Opening): boolean =>
  kind === 'fee-payable' && ref === 'performance' && dueDate === undefined && !isYearEnd(date);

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
  const value = valueOpening(portfolio, earlier, openingDay);
  const markOf = (id: string): Decimal | undefined => rowsOf(id).find((row) => row.price)?.price;
  const accruing = classesOf(terms).filter(({ id, performanceFee }) => performanceFee && markOf(id));
  const running = openings.filter(isRunningFee);
  const ownerOf = ({ classId }: Opening): string | undefined =>
    classId ?? (accruing.length === 1 ? accruing[0]?.id : undefined);

  const ofClasses = new Map([...portfolio.contracts].filter(([, { trade }]) => trade.classId !== undefined));
  const hedges = hedgesOf(
    holdingsAsKnown({ ...portfolio, positions: new Map(), contracts: ofClasses }, openingDay, firstDay),
    portfolio,
  );
  const stated = classesOf(terms).map(({ id }): ClassState => {
    const mark = markOf(id);
    const fees = accruing.some((other) => other.id === id) ? running.filter((row) => ownerOf(row) === id) : [];
    return {
      ...emptyClass(id),
      units: units.get(id) ?? ZERO,
      nav: sum(amountsOf(id), ({ amount, currency }) => inFundCurrency(rates.result, amount, currency)),
      mark: mark && markAt(mark, openingDay.day),
      hedge: hedges.get(id),
      accruedFee: sum(fees, ({ amount = ZERO }) => money(amount, terms.currency)),
    };
  });
  const classes = stated.map((state) => {
    const needsNav =
      state.nav.isZero() && !state.mark && classNamed(terms, state.id)?.performanceFee && hasUnits(state);
    return needsNav ? { ...state, nav: value.nav ?? ZERO } : state;
  });
  const unowned = accruing.length > 1 && running.some((row) => ownerOf(row) === undefined);

  const capital = { date: openingDay.day, ledger: new Map(), classes, feeBases: undefined, classCosts: new Map() };
  const start = startFrom({ portfolio, capital, orders: new Map(), marks: undefined }, postings, [
    ...findings,
    ...rates.findings,
    ...missingClassNavs(classes, rowsOf),
    ...stated.flatMap((state) =>
      registerDiffers({ ...state, nav: state.nav.isZero() ? (value.nav ?? ZERO) : state.nav }, rowsOf(state.id), terms),
    ),
    ...(unowned
      ? [
          finding(
            'bad-opening',
            'performance',
            'The opening performance fee needs a classId, since several classes accrue one.',
          ),
        ]
      : []),
    ...openingDiffers(
      value,
      sum(stated, ({ nav }) => nav),
      terms,
    ),
  ]);
  const priced = stated.filter((state) => hasUnits(state) && isPositive(state.nav));
  return {
    ...start,
    openingMarks: value.marks,
    lastPrices: new Map(priced.map(({ id, nav, units: count }) => [id, nav.div(count)])),
  };
}
