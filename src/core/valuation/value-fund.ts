/** Steps a and b, up to the fees that the day computes: every holding and balance, at the day's prices and rates. */
import { addTo, type Decimal, ZERO } from '../basics/decimal';
import type { Money } from '../basics/money';
import type { Books } from '../booking/books';
import { type Capital, type ClassState, emptyClass, hasUnits, type Hedge } from '../ledger/capital';
import type { Ledger } from '../ledger/ledger';
import { type Marks, marksOf } from '../ledger/marks';
import type { Portfolio } from '../ledger/portfolio';
import type { MarketDay } from '../market/market';
import { type DayRates, inFundCurrency, ratesFor } from '../market/rates';
import { finding, type RuleFinding } from '../model/findings';
import type { Line } from '../model/lines';
import type { FundTerms } from '../model/records';
import { classesOf, classNamed } from '../model/terms';
import { addLines, balanceLines, type BalanceSheet, valueLines } from './balance-sheet';
import { hedgesOf } from './hedges';
import { currenciesOfContracts, valueHoldings } from './holdings';

export interface ValuedFund {
  readonly holdings: readonly Line[];
  /** The foreign currencies that the day needs, and the rates that it has for them. */
  readonly currencies: readonly string[];
  readonly rates: DayRates;
  /** What the next day measures from. */
  readonly marks: Marks;
  /** Every line but the fees owed, and then with those that were owed before today's. */
  readonly withoutFees: BalanceSheet;
  readonly sheet: BalanceSheet;
  /** The classes of the day's terms, as the last close left them. */
  readonly classes: readonly ClassState[];
  /** What has been accrued against each class since the last close, in the fund's currency. */
  readonly classCosts: ReadonlyMap<string, Decimal>;
  readonly hedges: ReadonlyMap<string, Hedge>;
  readonly findings: readonly RuleFinding[];
}

export const feeLines = (ledgers: readonly Ledger[]): Line[] =>
  balanceLines(ledgers, (account) => account === 'fee-payable');

/** A class that the terms have dropped may be left out only once it is empty. */
function droppedClasses(last: Capital, terms: FundTerms): RuleFinding[] {
  return last.classes
    .filter((state) => hasUnits(state) && !classNamed(terms, state.id))
    .map(({ id }) =>
      finding('unknown-class', id, `Class ${id} has units, but is not in the terms in force. Send terms that have it.`),
    );
}

function newClassCosts({ classCosts }: Portfolio, last: Capital): (Money & { classId: string })[] {
  return [...new Set([...classCosts.keys(), ...last.classCosts.keys()])].flatMap((key) => {
    const amount = (classCosts.get(key) ?? ZERO).minus(last.classCosts.get(key) ?? ZERO);
    return amount.isZero() ? [] : { amount, currency: key.slice(0, 3), classId: key.slice(4) };
  });
}

export function valueFund({ last, lastMarks, portfolio, capital }: Books, marketDay: MarketDay): ValuedFund {
  const { day, terms } = marketDay;
  const { result: holdings, findings } = valueHoldings(portfolio, lastMarks, marketDay);
  const ledgers = [portfolio.ledger, capital.ledger];
  const lines = [...holdings, ...balanceLines(ledgers, (account) => account !== 'fee-payable')];
  const fees = feeLines(ledgers);
  const costs = newClassCosts(portfolio, last);

  const inUse = [...lines, ...fees, ...costs, ...classesOf(terms)].map(({ currency }) => currency ?? terms.currency);
  const currencies = [...new Set([...currenciesOfContracts(portfolio, terms.currency), ...inUse])].filter(
    (currency) => currency !== terms.currency,
  );
  const { result: rates, findings: ofRates } = ratesFor(currencies, marketDay);
  const classCosts = new Map<string, Decimal>();
  for (const { classId, amount, currency } of costs)
    addTo(classCosts, classId, inFundCurrency(rates, amount, currency));
  const withoutFees = addLines(valueLines(lines, rates));
  return {
    holdings,
    currencies,
    rates,
    marks: marksOf(day, holdings, rates.foreign),
    withoutFees,
    sheet: addLines(valueLines(fees, rates), withoutFees),
    classes: classesOf(terms).map(({ id }) => last.classes.find((state) => state.id === id) ?? emptyClass(id)),
    classCosts,
    hedges: hedgesOf(withoutFees.lines, portfolio),
    findings: [...findings, ...droppedClasses(last, terms), ...ofRates],
  };
}
