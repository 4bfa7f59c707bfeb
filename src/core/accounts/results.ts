/** What the portfolio earned from one close to the next, by account, and the entries that say so. */

import { append, groupBy, sortedBy } from '../basics/collections';
import { addTo, type Decimal, sum } from '../basics/decimal';
import type { BookedDate } from '../booking/bookings';
import { kindOf } from '../instruments/kinds';
import { isResultAccount, type LedgerAccount, type ResultAccount } from '../ledger/chart';
import { type MarketDay, movedTo } from '../market/market';
import { eventId } from '../model/events';
import type { FundDay } from '../model/fund';
import type { RealisedGain } from '../model/records';
import { type Converter, converterOn } from '../valuation/as-known';
import { type Entry, entryOf, negated, NO_AMOUNTS, plusAmounts, totalOf } from './balances';
import { type CostsAfter, costsAfter, type Gain } from './costs';
import { type LineCosts, type PortfolioStanding, standingOf, type ValuedPortfolio } from './standing';

/** What is kept of a struck day, so that a late record can book the difference. */
export interface PortfolioResults {
  /** In the fund's currency; positive for a gain. They add up to the change in the portfolio's value. */
  readonly byAccount: ReadonlyMap<ResultAccount, Decimal>;
  readonly gains: readonly Gain[];
}

export interface AccountedPortfolio extends PortfolioResults {
  readonly standing: PortfolioStanding;
  readonly lineCosts: LineCosts;
  /** All but those of what rates did to the balances. */
  readonly entries: readonly Entry[];
}

const realisedEntry = ({ instrumentId, ref, proceeds, cost, local }: Gain): Entry => ({
  debit: 'investments',
  credit: 'realised-gains',
  ...local,
  fundAmount: proceeds.minus(cost),
  holding: instrumentId,
  cause: `gain on ${ref}`,
});

/** Interest is what accrued interest, and the cost of debt, have grown by beyond what the entries put into them. */
function interestEntries(
  before: PortfolioStanding,
  after: PortfolioStanding,
  entries: readonly Entry[],
  carried: CostsAfter['carried'],
  { market }: MarketDay,
  convert: Converter,
): Entry[] {
  const grown = { investments: new Map(after.debtCost), 'accrued-interest': new Map<string, Decimal>() };
  const add = (
    account: LedgerAccount,
    holding: string | undefined,
    currency: string,
    amount: Decimal,
    sign: 1 | -1,
  ): void => {
    if (account !== 'investments' && account !== 'accrued-interest') return;
    const instrument = holding === undefined ? undefined : market.termsOf(holding).at(-1);
    if (!instrument || kindOf(instrument).isDebt) addTo(grown[account], currency, sign > 0 ? amount : amount.neg());
  };
  for (const [currency, amount] of before.debtCost) add('investments', undefined, currency, amount, -1);
  for (const [{ balances }, sign] of [[after, 1] as const, [before, -1] as const])
    for (const { account, currency, amount } of balances.values())
      if (account === 'accrued-interest') add(account, undefined, currency, amount, sign);
  for (const { holding, currency, amount } of carried) add('investments', holding, currency, amount, -1);
  for (const { debit, credit, holding, currency, amount } of entries) {
    add(debit, holding, currency, amount, -1);
    add(credit, holding, currency, amount, 1);
  }
  return (['investments', 'accrued-interest'] as const).flatMap((debit) =>
    sortedBy(grown[debit], ([currency]) => currency).map(([currency, amount]) =>
      entryOf({ debit, credit: 'interest', amount, currency, cause: 'valuation' }, convert),
    ),
  );
}

const unrealisedEntries = (before: PortfolioStanding, after: PortfolioStanding): Entry[] =>
  sortedBy(new Set([...before.unrealised.keys(), ...after.unrealised.keys()]), String).map((currency) => ({
    debit: 'investments',
    credit: 'unrealised-gains',
    ...plusAmounts(
      after.unrealised.get(currency) ?? NO_AMOUNTS,
      negated(before.unrealised.get(currency) ?? NO_AMOUNTS),
    ),
    currency,
    cause: 'valuation',
  }));

/** `today` is the day being struck, which `marketDay` is too unless a late record is being booked. */
export function accountForPortfolio(
  before: PortfolioStanding,
  dates: readonly BookedDate[],
  valued: ValuedPortfolio,
  marketDay: MarketDay,
  today: MarketDay,
): AccountedPortfolio {
  const { costs, gains, carried } = costsAfter(before.costs, dates, marketDay, today);
  const { standing, lineCosts } = standingOf(valued, costs);
  const entries = dates.flatMap(({ date, postings }) => {
    const convert = converterOn(movedTo(marketDay, date), marketDay, today);
    return postings.filter(({ amount }) => !amount.isZero()).map((posting) => entryOf(posting, convert));
  });
  append(entries, gains.map(realisedEntry));
  append(entries, [
    ...interestEntries(before, standing, entries, carried, marketDay, valued.convert),
    ...unrealisedEntries(before, standing),
  ]);

  const byAccount = new Map<ResultAccount, Decimal>();
  for (const { debit, credit, fundAmount } of entries) {
    if (isResultAccount(credit)) addTo(byAccount, credit, fundAmount);
    if (isResultAccount(debit)) addTo(byAccount, debit, fundAmount.neg());
  }
  const explained = sum(byAccount.values(), (amount) => amount);
  byAccount.set('currency-gains', totalOf(standing.balances).minus(totalOf(before.balances)).minus(explained));
  return { standing, lineCosts, entries, byAccount, gains };
}

const reversed = (gain: Gain): Gain => {
  const { quantity, proceeds, cost, priceGain } = gain;
  return { ...gain, quantity: quantity.neg(), proceeds: proceeds.neg(), cost: cost.neg(), priceGain: priceGain.neg() };
};

/** What late records change in a struck day's results. Each changed gain is reversed, and booked anew. */
export function lateResults(
  published: PortfolioResults,
  correct: PortfolioResults,
  { day, terms }: FundDay,
  cause: string,
): { entries: Entry[]; gains: Gain[] } {
  const changes = new Map(correct.byAccount);
  for (const [account, amount] of published.byAccount) addTo(changes, account, amount.neg());
  const textOf = ({ instrumentId, ref, quantity, proceeds, cost, priceGain }: Gain): string =>
    eventId(instrumentId, ref, quantity, proceeds, cost, priceGain);
  const lackingIn = ({ gains }: PortfolioResults, wanted: readonly Gain[]): Gain[] => {
    const texts = groupBy(gains, textOf);
    return wanted.filter((gain) => !texts.get(textOf(gain))?.pop());
  };
  return {
    entries: sortedBy(changes, ([account]) => account).map(([credit, amount]) => ({
      debit: 'late-records',
      credit,
      amount,
      fundAmount: amount,
      currency: terms.currency,
      belongsTo: day,
      cause,
    })),
    gains: [...lackingIn(correct, published.gains).map(reversed), ...lackingIn(published, correct.gains)],
  };
}

export const realisedGainsOf = (gains: readonly Gain[], { fund, day, terms }: FundDay): RealisedGain[] =>
  gains.map(({ instrumentId, ref, quantity, proceeds, cost, priceGain }, index) => {
    const gain = proceeds.minus(cost);
    const figures = { proceeds, cost, gain, priceGain, currencyGain: gain.minus(priceGain) };
    return {
      fundId: fund.id,
      date: day,
      instrumentId,
      ref,
      quantity,
      currency: terms.currency,
      ...figures,
      eventId: eventId(fund.id, day, index + 1),
    };
  });
