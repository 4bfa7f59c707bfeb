/** Step c: a class's price is its NAV over the units of the last day priced. */
import { HUNDRED, type Decimal } from '../basics/decimal';
import type { Books } from '../booking/books';
import type { ClassNav, NetAssets } from '../fees/charge';
import { hasUnits } from '../ledger/capital';
import { fromFundCurrency, type DayRates } from '../market/rates';
import { leavesAGap, type RuleFinding } from '../model/findings';
import type { FundTerms } from '../model/records';
import { roundPrice } from '../model/terms';
import type { ValuedFund } from '../valuation/value-fund';

export interface PricedClass extends ClassNav {
  readonly price: Decimal;
  /** The currency that its orders deal in, and its price in that. */
  readonly currency: string;
  readonly denominatedPrice: Decimal;
}

/** A day after steps a to c. */
export interface PricedDay {
  readonly books: Books;
  readonly valued: ValuedFund;
  readonly netAssets: NetAssets;
  readonly prices: readonly PricedClass[];
}

/** A class with no units keeps its last price, and has its initial one at first. */
function unroundedPrice({ last, nav, terms }: ClassNav): Decimal {
  return hasUnits(last) ? nav.div(last.units) : (last.price ?? terms.initialPrice ?? HUNDRED);
}

export function priceClasses(classes: readonly ClassNav[], rates: DayRates, terms: FundTerms): PricedClass[] {
  return classes.map((classNav) => {
    const price = roundPrice(terms, unroundedPrice(classNav));
    const currency = classNav.terms.currency ?? terms.currency;
    const denominatedPrice = roundPrice(terms, fromFundCurrency(rates, price, currency)); // Art. 3(4)/3(5)
    return { price, currency, denominatedPrice, ...classNav };
  });
}

/** All that the steps so far have found. */
export const findingsSoFar = ({ books, valued, netAssets }: PricedDay): RuleFinding[] => [
  ...books.findings,
  ...valued.findings,
  ...netAssets.findings,
];

export const navIfKnown = (priced: PricedDay): Decimal | undefined =>
  findingsSoFar(priced).some(leavesAGap) ? undefined : priced.netAssets.sheet.nav;
