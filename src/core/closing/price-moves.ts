/** Why each class's price moved since the last valuation. */
import { addTo, type Decimal, round, sum, takeFrom } from '../basics/decimal';
import type { List } from '../basics/lists';
import { scale, UNITY } from '../basics/ratio';
import { hasUnits } from '../ledger/capital';
import { groupOf } from '../ledger/chart';
import { sharesOf, withoutHedges } from '../ledger/class-shares';
import type { Close, DayStart } from '../ledger/close';
import type { Posting } from '../ledger/ledger';
import type { Marks, Revaluation } from '../ledger/marks';
import type { MarketDay } from '../market/market';
import { atTheDaysRate } from '../market/rates';
import { eventId } from '../model/events';
import type { PriceMove } from '../model/records';
import type { PricedClass } from '../pricing/prices';

const atTheDaysRates = (amounts: ReadonlyMap<string, Decimal>, marketDay: MarketDay): Decimal =>
  sum(amounts, ([currency, amount]) => atTheDaysRate(amount, currency, marketDay));

/** What the postings have credited to income, costs and fees. */
function resultsOf(postings: List<Posting>, marketDay: MarketDay): Record<'income' | 'costs' | 'fees', Decimal> {
  const groups = new Map(['income', 'costs', 'fees'].map((group) => [group, new Map<string, Decimal>()]));
  for (const { debit, credit, amount, currency } of postings) {
    const credited = groups.get(groupOf(credit));
    const debited = groups.get(groupOf(debit));
    if (credited) addTo(credited, currency, amount);
    if (debited) takeFrom(debited, currency, amount);
  }
  const totalOf = (group: string): Decimal => atTheDaysRates(groups.get(group) ?? new Map(), marketDay);
  return { income: totalOf('income'), costs: totalOf('costs'), fees: totalOf('fees') };
}

/** What yesterday's foreign amounts gained from the move of their rates. */
function currencyResult({ portfolio, capital }: Close, marks: Marks, marketDay: MarketDay): Decimal {
  const exposure = new Map<string, Decimal>();
  const add = (currency: string, amount: Decimal | undefined): void => {
    if (amount && currency !== marketDay.terms.currency && marks.rates.has(currency)) addTo(exposure, currency, amount);
  };
  for (const { currency, localValue, accrued } of marks.holdings.values()) {
    add(currency, localValue);
    add(currency, accrued);
  }
  for (const ledger of [portfolio.ledger, capital.ledger])
    for (const { currency, amount } of ledger.values()) add(currency, amount);
  return atTheDaysRates(exposure, marketDay).minus(
    sum(exposure, ([currency, amount]) => scale(amount, marks.rates.get(currency) ?? UNITY)),
  );
}

/** The market's part is what the other causes leave of the class's result; `dealing` takes the rounding. */
export function priceMoves(
  start: DayStart,
  prices: readonly PricedClass[],
  postings: List<Posting>,
  { interest }: Revaluation,
  marketDay: MarketDay,
): PriceMove[] {
  const { close } = start;
  if (!close.marks) return [];
  const { priceDecimals } = marketDay.terms;
  const { income, costs, fees } = resultsOf(postings, marketDay);
  const common = {
    currency: currencyResult(close, close.marks, marketDay),
    income: income.plus(atTheDaysRates(interest, marketDay)),
    costs,
    fees: fees.plus(sum(prices, ({ ownFees }) => ownFees)),
    corrections: start.portfolioCorrection,
  };
  const shares = sharesOf(withoutHedges(prices.map(({ last }) => last)));

  return prices.flatMap(({ last, nav, price, ownFees, hedgeGain, distributedPerUnit }) => {
    const published = start.published.classes.find(({ id }) => id === last.id);
    const share = shares.get(last.id);
    if (!published?.price || !share || !hasUnits(published)) return [];
    const perUnit = (amount: Decimal): Decimal => scale(amount, share).div(last.units);
    const startNav = published.nav.div(published.units);
    const exact = {
      currency: perUnit(common.currency).plus(hedgeGain.div(last.units)),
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
      fundId: marketDay.fund.id,
      classId: last.id,
      date: marketDay.day,
      previousDate: start.published.date,
      previousPrice: published.price,
      price,
      ...parts,
      dealing: price.minus(published.price).minus(total(parts)),
      priceDecimals,
      eventId: eventId(marketDay.fund.id, marketDay.day, last.id),
    };
  });
}
