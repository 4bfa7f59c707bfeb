import type { Decimal } from './basics/decimal';
import type { Books } from './booking/books';
import { deal, type Dealing } from './dealing/deal';
import { chargeFees } from './fees/charge';
import type { MarketDay } from './market/market';
import { holdsThePrice } from './model/findings';
import type { Finding } from './model/records';
import { navIfKnown, priceClasses, type PricedDay } from './pricing/prices';
import { valueFund } from './valuation/value-fund';

export interface StruckFund extends PricedDay {
  readonly kind: 'struck';
  readonly dealing: Dealing;
  readonly findings: readonly Finding[];
}

export interface DraftPrices {
  readonly nav: Decimal;
  /** Each in the currency that its class deals in. */
  readonly prices: readonly { readonly classId: string; readonly currency: string; readonly price: Decimal }[];
}

function draftOf(priced: PricedDay): DraftPrices | undefined {
  const nav = navIfKnown(priced);
  const prices = priced.prices.map(({ terms, currency, denominatedPrice }) => ({
    classId: terms.id,
    currency,
    price: denominatedPrice,
  }));
  return nav && { nav, prices };
}

export interface HeldFund extends PricedDay {
  readonly kind: 'held';
  /** As it would have been published. Absent if a figure is missing. */
  readonly draft: DraftPrices | undefined;
  readonly findings: readonly Finding[];
}

/**
 * Art. 3(1): the six steps of a valuation day. A new day and a day that is worked out again both go through here:
 * they differ in how their books were made, and in what is checked.
 */
export function strike(
  books: Books,
  check: (priced: PricedDay) => readonly Finding[],
  marketDay: MarketDay,
): StruckFund | HeldFund {
  // Steps a and b: assets and liabilities, and from them the NAV.
  const valued = valueFund(books, marketDay);
  const netAssets = chargeFees(valued, books, marketDay);

  // Step c: the price of a unit.
  const prices = priceClasses(netAssets.classes, valued.rates, marketDay.terms);
  const priced = { books, valued, netAssets, prices };

  // Art. 16/19: no price goes out unchecked.
  const findings = check(priced);
  if (findings.some(holdsThePrice)) return { kind: 'held', ...priced, draft: draftOf(priced), findings };

  // Steps d to f: the orders deal, and the units and the NAV roll forward.
  const dealing = deal(priced, marketDay);
  return { kind: 'struck', ...priced, dealing, findings };
}
