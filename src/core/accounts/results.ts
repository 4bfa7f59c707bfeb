/** What the portfolio earned from one close to the next, by account, and the entries that say so. */

import { append, groupBy, sortedBy } from '../basics/collections';
import { addTo, type Decimal, sum, takeFrom } from '../basics/decimal';
import type { BookedDate } from '../booking/bookings';
import { kindOf } from '../instruments/kinds';
import { isResultAccount, type LedgerAccount, type ResultAccount } from '../ledger/chart';
import type { Posting } from '../ledger/ledger';
import { type Market, type MarketDay, movedTo } from '../market/market';
import { eventId } from '../model/events';
import type { FundDay } from '../model/fund';
import type { RealisedGain } from '../model/records';
import { type Converter, converterOn } from '../valuation/as-known';
import { type Entry, entryOf, minusAmounts, NO_AMOUNTS, totalOf } from './balances';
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

const realisedEntry = ({ instrumentId, ref, proceeds, cost, local }: Gain): Posting => ({
  debit: 'investments',
  credit: 'realised-gains',
  amount: local.amount,
  currency: local.currency,
  fundAmount: proceeds.minus(cost),
  holding: instrumentId,
  cause: `gain on ${ref}`,
});

const bearsInterest = (account: LedgerAccount): account is 'investments' | 'accrued-interest' =>
  account === 'investments' || account === 'accrued-interest';

/** A holding that is no instrument is a deposit or a repo. */
function isDebt(holding: string | undefined, market: Market): boolean {
  const instrument = holding === undefined ? undefined : market.termsOf(holding).at(-1);
  return !instrument || kindOf(instrument).isDebt === true;
}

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
  for (const [currency, amount] of before.debtCost) takeFrom(grown.investments, currency, amount);
  for (const { account, currency, amount } of after.balances.values())
    if (account === 'accrued-interest') addTo(grown[account], currency, amount);
  for (const { account, currency, amount } of before.balances.values())
    if (account === 'accrued-interest') takeFrom(grown[account], currency, amount);
  for (const { holding, currency, amount } of carried)
    if (isDebt(holding, market)) takeFrom(grown.investments, currency, amount);
  for (const { debit, credit, holding, currency, amount } of entries) {
    if (bearsInterest(debit) && isDebt(holding, market)) takeFrom(grown[debit], currency, amount);
    if (bearsInterest(credit) && isDebt(holding, market)) addTo(grown[credit], currency, amount);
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
    ...minusAmounts(after.unrealised.get(currency) ?? NO_AMOUNTS, before.unrealised.get(currency) ?? NO_AMOUNTS),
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
  const entries: Entry[] = [];
  for (const { date, postings } of dates) {
    const convert = converterOn(movedTo(marketDay, date), marketDay, today);
    for (const posting of postings) if (!posting.amount.isZero()) entries.push(entryOf(posting, convert));
  }
  for (const gain of gains) entries.push(entryOf(realisedEntry(gain), valued.convert));
  append(entries, [
    ...interestEntries(before, standing, entries, carried, marketDay, valued.convert),
    ...unrealisedEntries(before, standing),
  ]);

  const byAccount = new Map<ResultAccount, Decimal>();
  for (const { debit, credit, fundAmount } of entries) {
    if (isResultAccount(credit)) addTo(byAccount, credit, fundAmount);
    if (isResultAccount(debit)) takeFrom(byAccount, debit, fundAmount);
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
  for (const [account, amount] of published.byAccount) takeFrom(changes, account, amount);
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

function realisedGainOf(realised: Gain, number: number, { fund, day, terms }: FundDay): RealisedGain {
  const { instrumentId, ref, quantity, proceeds, cost, priceGain } = realised;
  const gain = proceeds.minus(cost);
  return {
    fundId: fund.id,
    date: day,
    instrumentId,
    ref,
    quantity,
    currency: terms.currency,
    proceeds,
    cost,
    gain,
    priceGain,
    currencyGain: gain.minus(priceGain),
    eventId: eventId(fund.id, day, number),
  };
}

export const realisedGainsOf = (gains: readonly Gain[], fundDay: FundDay): RealisedGain[] =>
  gains.map((gain, index) => realisedGainOf(gain, index + 1, fundDay));
