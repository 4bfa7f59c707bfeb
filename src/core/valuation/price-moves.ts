/** Why each class's price moved since the last valuation. */
import { addTo, round, sum, ZERO, type Decimal } from '../basics/decimal';
import { scale, UNITY } from '../basics/ratio';
import { hasUnits, type Capital } from '../capital';
import { sharesOf } from '../classes';
import type { FundDay } from '../day';
import { eventId } from '../events';
import type { Account, Entry, Ledger } from '../ledger';
import { findRate } from '../market/rates';
import type { Priced } from '../pricing';
import type { PriceMove } from '../records';
import type { Marks } from './marks';

/** Where the day started from: as it was published, and as the late records and compensation left it. */
export interface DayBefore {
  readonly published: Capital;
  readonly corrected: Capital;
  /** What the late records changed in the portfolio's value, in the fund's currency. */
  readonly portfolioCorrection: Decimal;
  readonly portfolioLedger: Ledger;
  readonly marks: Marks;
}

const converted = (amounts: ReadonlyMap<string, Decimal>, on: FundDay): Decimal =>
  sum(amounts, ([currency, amount]) => {
    const rate = findRate(on, currency, on.terms.currency);
    return rate ? scale(amount, rate) : ZERO;
  });

function creditedTo(account: Account, entries: readonly Entry[], on: FundDay): Decimal {
  const amounts = new Map<string, Decimal>();
  for (const { debit, credit, amount, currency } of entries) {
    if (credit === account) addTo(amounts, currency, amount);
    if (debit === account) addTo(amounts, currency, amount.neg());
  }
  return converted(amounts, on);
}

/** What yesterday's foreign amounts gained from the move of their rates. */
function currencyResult({ marks, portfolioLedger, corrected }: DayBefore, on: FundDay): Decimal {
  const exposure = new Map<string, Decimal>();
  const add = (currency: string, amount: Decimal | undefined): void => {
    if (amount && currency !== on.terms.currency && marks.rates.has(currency)) addTo(exposure, currency, amount);
  };
  for (const { currency, localValue, accrued } of marks.holdings.values()) {
    add(currency, localValue);
    add(currency, accrued);
  }
  for (const ledger of [portfolioLedger, corrected.ledger])
    for (const { currency, amount } of ledger.values()) add(currency, amount);
  return converted(exposure, on).minus(
    sum(exposure, ([currency, amount]) => scale(amount, marks.rates.get(currency) ?? UNITY)),
  );
}

/** The market's part is what the other causes leave of the class's result; `dealing` takes the rounding. */
export function priceMoves(start: DayBefore, priced: Priced, entries: readonly Entry[], on: FundDay): PriceMove[] {
  const { priceDecimals } = on.terms;
  const common = {
    currency: currencyResult(start, on),
    income: creditedTo('income', entries, on),
    costs: creditedTo('costs', entries, on),
    fees: creditedTo('fees', entries, on).plus(sum(priced.classes, ({ ownFees }) => ownFees)),
    corrections: start.portfolioCorrection,
  };
  const shares = sharesOf(priced.classes.map(({ last }) => last));

  return priced.classes.flatMap(({ last, nav, price, ownFees, distributedPerUnit }) => {
    const published = start.published.classes.find(({ id }) => id === last.id);
    const share = shares.get(last.id);
    if (!published?.price || !share || !hasUnits(published)) return [];
    const perUnit = (amount: Decimal): Decimal => scale(amount, share).div(last.units);
    const startNav = published.nav.div(published.units);
    const exact = {
      currency: perUnit(common.currency),
      income: perUnit(common.income),
      fees: perUnit(common.fees).minus(ownFees.div(last.units)),
      costs: perUnit(common.costs),
      corrections: perUnit(common.corrections).plus(last.nav.div(last.units)).minus(startNav),
      distributions: distributedPerUnit.neg(),
    };
    const total = (parts: object): Decimal => sum(Object.values(parts) as Decimal[], (part) => part);
    const rounded = (part: Decimal): Decimal => round(part, priceDecimals);
    const parts = {
      market: rounded(nav.div(last.units).minus(startNav).minus(total(exact))),
      currency: rounded(exact.currency),
      income: rounded(exact.income),
      fees: rounded(exact.fees),
      costs: rounded(exact.costs),
      corrections: rounded(exact.corrections),
      distributions: rounded(exact.distributions),
    };
    return {
      fundId: on.fund.id,
      classId: last.id,
      date: on.day,
      previousDate: start.published.date,
      previousPrice: published.price,
      price,
      ...parts,
      dealing: price.minus(published.price).minus(total(parts)),
      priceDecimals,
      eventId: eventId(on.fund.id, on.day, last.id),
    };
  });
}
