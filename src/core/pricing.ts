/** Steps a to c: from the books to each class's price. */
import { certain } from './basics/collections';
import { addTo, HUNDRED, sum, ZERO, type Decimal } from './basics/decimal';
import { emptyClass, hasUnits, type Capital, type ClassState, type FeeBases } from './capital';
import { split } from './classes';
import { raise } from './controls/findings';
import type { FundDay } from './day';
import { bookDistribution, distributionsOf, type Distribution } from './dealing/distributions';
import { dailyFees, feeBasesOf } from './fees/daily';
import { growthOf, markAt, performanceFee, shifted, type Measure } from './fees/performance';
import { post, type Books, type Ledger } from './ledger';
import { fromFundCurrency, inFundCurrency } from './market/rates';
import type { Portfolio } from './portfolio/portfolio';
import type { ClassTerms, Decision } from './records';
import { classesOf, classNamed, roundPrice } from './terms';
import { addLines, balanceLines, valueLines, type BalanceSheet } from './valuation/balance-sheet';
import type { Line } from './valuation/line';

export interface PricedClass {
  readonly terms: ClassTerms;
  readonly last: ClassState;
  readonly currency: string;
  readonly nav: Decimal;
  readonly price: Decimal;
  readonly denominatedPrice: Decimal;
  readonly dailyFees: FeeBases;
  readonly accruedFee: Decimal;
  /** Everything that it alone bore today, distributions aside. */
  readonly ownFees: Decimal;
  readonly distributedPerUnit: Decimal;
  readonly measure: Measure | undefined;
}

export interface Priced {
  readonly sheet: BalanceSheet;
  readonly feeBases: FeeBases;
  readonly classes: readonly PricedClass[];
  readonly distributions: readonly Distribution[];
}

/** The classes of the day's terms. One that the terms have dropped may be left out only once it is empty. */
function classesInForce(last: Capital, on: FundDay): ClassState[] {
  for (const { id } of last.classes.filter(hasUnits)) {
    if (!classNamed(on.terms, id))
      raise(
        on,
        'unknown-class',
        id,
        `Class ${id} has units, but is not in the terms in force. Send terms that have it.`,
      );
  }
  return classesOf(on.terms).map(({ id }) => last.classes.find((state) => state.id === id) ?? emptyClass(id));
}

/** What has been accrued against each class since the last close, in the fund's currency. */
function newClassCosts(portfolio: Portfolio, last: Capital, on: FundDay): Map<string, Decimal> {
  const costs = new Map<string, Decimal>();
  for (const key of new Set([...portfolio.classCosts.keys(), ...last.classCosts.keys()])) {
    const amount = (portfolio.classCosts.get(key) ?? ZERO).minus(last.classCosts.get(key) ?? ZERO);
    if (!amount.isZero()) addTo(costs, key.slice(4), inFundCurrency(on, amount, key.slice(0, 3)));
  }
  return costs;
}

/** A class that has no mark yet takes its last NAV a unit, or failing that today's. */
function measureOf(
  state: ClassState,
  terms: ClassTerms,
  last: Capital,
  nav: Decimal,
  on: FundDay,
): Measure | undefined {
  if (!terms.performanceFee || !hasUnits(state)) return undefined;
  let { mark } = state;
  if (!mark && state.nav.isZero()) {
    raise(
      on,
      'first-mark',
      state.id,
      `Class ${state.id} has no opening price or NAV, so its first high-water mark is today's NAV a unit.`,
    );
    mark = markAt(nav.div(state.units), on.day);
  }
  mark ??= markAt(state.nav.div(state.units), last.date);
  return { fee: terms.performanceFee, mark, growth: growthOf(mark, terms.performanceFee, on) };
}

export interface DayBooks {
  readonly portfolio: Portfolio;
  readonly holdings: readonly Line[];
  /** The investors' side, with the day's subscription money in it. The fees and distributions are booked into it. */
  readonly books: Books;
  readonly last: Capital;
}

export function priceFund(
  { portfolio, holdings, books, last }: DayBooks,
  decisions: readonly Decision[],
  on: FundDay,
): Priced {
  const { terms } = on;
  const { currency } = terms;
  const states = classesInForce(last, on);
  const distributions = distributionsOf(decisions, states, on);
  for (const distribution of distributions) bookDistribution(books, distribution, on);

  const ledgers: Ledger[] = [portfolio.ledger, books.ledger];
  const withoutFees = addLines(
    valueLines([...holdings, ...balanceLines(ledgers, (account) => account !== 'fee-payable')], on),
  );
  const withFees = (): BalanceSheet =>
    addLines(
      valueLines(
        balanceLines(ledgers, (account) => account === 'fee-payable'),
        on,
      ),
      withoutFees,
    );
  const before = withFees();

  const feeBases = feeBasesOf(before, terms);
  const fees = dailyFees({ ...last, classes: states }, feeBases, on);
  const costs = newClassCosts(portfolio, last, on);
  const paidOut = (id: string, what: 'amount' | 'perUnit'): Decimal =>
    sum(distributions, (distribution) => (distribution.classId === id ? distribution[what] : ZERO));
  const carried = (state: ClassState): Decimal =>
    hasUnits(state) ? state.nav.minus(costs.get(state.id) ?? ZERO).minus(paidOut(state.id, 'amount')) : ZERO;
  const parts = split(before.nav.minus(sum(states, carried)), states, currency);
  const bequests = split(
    sum(states, (state) => (hasUnits(state) ? ZERO : state.nav)),
    states,
    currency,
  );

  const classes = states.map((state): PricedClass => {
    const { id, units } = state;
    const classTerms = certain(classNamed(terms, id), 'a class');
    const daily = fees.get(id) ?? { management: ZERO, depositary: ZERO };
    const gross = carried(state)
      .plus(parts.get(id) ?? ZERO)
      .minus(daily.management)
      .minus(daily.depositary)
      .plus(state.accruedFee);
    const distributedPerUnit = paidOut(id, 'perUnit');
    const found = measureOf(state, classTerms, last, gross, on);
    // A distribution lowers the mark, and what an emptied class left is no gain.
    const measure = found && shifted(found, (bequests.get(id) ?? ZERO).div(units).minus(distributedPerUnit));
    const accruedFee = measure ? performanceFee(measure, gross, units, currency) : ZERO;
    const charges = { ...daily, performance: accruedFee.minus(state.accruedFee) };
    for (const [name, amount] of Object.entries(charges)) {
      post(books, {
        debit: 'fees',
        credit: 'fee-payable',
        amount,
        currency,
        ref: name,
        cause: `${name} fee of class ${id}`,
      });
    }

    const nav = gross.minus(accruedFee);
    const price = roundPrice(
      terms,
      hasUnits(state) ? nav.div(units) : (state.price ?? classTerms.initialPrice ?? HUNDRED),
    );
    const denomination = classTerms.currency ?? currency;
    return {
      terms: classTerms,
      last: state,
      currency: denomination,
      nav,
      price,
      denominatedPrice: roundPrice(terms, fromFundCurrency(on, price, denomination)), // Art. 3(4)/3(5)
      dailyFees: daily,
      accruedFee,
      ownFees: sum(Object.values(charges), (amount) => amount).plus(hasUnits(state) ? (costs.get(id) ?? ZERO) : ZERO),
      distributedPerUnit,
      measure,
    };
  });
  return { sheet: withFees(), feeBases, classes, distributions };
}
