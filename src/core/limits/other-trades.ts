/** The portfolio as it would be with other trades than it had: without the day's, or with some that are proposed. */

import { sortedBy } from '../basics/collections';
import type { Day } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import { type Booked, bookInTurn } from '../booking/bookings';
import { bookPortfolio, type PortfolioRecords, tradeRules } from '../booking/portfolio';
import { ageContract } from '../booking/trades';
import { contractKindOf } from '../instruments/contracts/kinds';
import type { Close } from '../ledger/close';
import { type Balance, balancesDue, type Ledger, posted, settledInFull } from '../ledger/ledger';
import type { Portfolio } from '../ledger/portfolio';
import type { MarketDay } from '../market/market';
import { ratesFor } from '../market/rates';
import { leavesAGap, type WithFindings, withFindings } from '../model/findings';
import type { DayFacts } from '../model/fund';
import type { Line } from '../model/lines';
import type { LimitCheck, Trade } from '../model/records';
import type { StruckFund } from '../strike';
import { unvalued, withMorePrices } from '../valuation/as-known';
import { addLines, balanceLines, type BalanceSheet, type ValuedLine, valueLines } from '../valuation/balance-sheet';
import { valueHoldings } from '../valuation/holdings';
import { exposuresOf } from './exposures';
import { limitsOf } from './fund-limits';
import { deepened, limitCheckOf, testLimits } from './test-limits';

function sheetOf(lines: readonly Line[], marketDay: MarketDay): BalanceSheet {
  const currencies = lines.map(({ currency }) => currency);
  return addLines(valueLines(lines, ratesFor(currencies, marketDay).result));
}

/** Its lines and NAV, beside the investors' ledger. */
function sheetWith(
  portfolio: Portfolio,
  holdings: readonly Line[],
  capitalLedger: Ledger,
  marketDay: MarketDay,
): BalanceSheet {
  return sheetOf([...holdings, ...balanceLines([portfolio.ledger, capitalLedger])], marketDay);
}

const isOwedToInvestors = (account: Line['account']): boolean => account === 'unit-payable';

/** A struck day's lines, with another portfolio. Those of the orders' money, which can be very many, stay the same. */
export function linesWith(portfolio: Portfolio, struck: StruckFund, marketDay: MarketDay): ValuedLine[] {
  const { books, valued, netAssets } = struck;
  const ledgers = [portfolio.ledger, posted(books.capital.ledger, netAssets.postings)];
  const changed = [
    ...valueHoldings(portfolio, valued.marks, marketDay).result,
    ...balanceLines(ledgers, (account) => !isOwedToInvestors(account)),
  ];
  const same = netAssets.sheet.lines.filter(({ line }) => isOwedToInvestors(line.account));
  return [...sheetOf(changed, marketDay).lines, ...same];
}

/** The day booked from the last close with no trade, and with no earlier trade settling. */
export function portfolioWithoutTrades(last: Portfolio, records: PortfolioRecords, marketDay: MarketDay): Portfolio {
  const isOfATrade = ({ origin }: Balance): boolean => origin === 'trade';
  const contracts = [...last.contracts].filter(([, { trade, started }]) => started || !contractKindOf(trade)?.start);
  const traded = new Set([...last.ledger.values()].filter(isOfATrade).map(({ ref }) => ref));
  for (const [id, { started }] of contracts) if (!started) traded.add(id);
  const factsOn = (day: Day): DayFacts => {
    const facts = records.factsOn(day);
    return {
      ...facts,
      trades: [],
      cash: facts.cash.filter(({ kind, ref = '' }) => kind !== 'confirm' || !traded.has(ref)),
    };
  };
  const isConfirmedFrom = (day: Day, item: Balance): boolean => isOfATrade(item) || records.isConfirmedFrom(day, item);
  return bookPortfolio({ ...last, contracts: new Map(contracts) }, { ...records, factsOn, isConfirmedFrom }, marketDay)
    .portfolio;
}

/** As if the trades were made and settled on the day. A forward keeps its own date. */
function withTradesMade(portfolio: Portfolio, proposed: readonly Trade[], marketDay: MarketDay): Booked {
  const { day } = marketDay;
  const trades = proposed.map((trade) => ({
    ...trade,
    tradeDate: day,
    settleDate: trade.kind === 'fx-forward' ? trade.settleDate : day,
  }));
  const ids = new Set(trades.map(({ id }) => id));
  return bookInTurn(portfolio, day, [
    ...tradeRules(trades, marketDay),
    ({ contracts }) =>
      [...contracts].flatMap(([id, contract]) =>
        ids.has(id) ? ageContract(contract, undefined, false, marketDay) : [],
      ),
    ({ ledger }) => [
      {
        postings: balancesDue(ledger, day)
          .filter(({ ref }) => ids.has(ref))
          .map(settledInFull),
      },
    ],
  ]);
}

/**
 * The breaches that the trades would make or deepen. `nav` is the last day's. An instrument with no price is worth what
 * it is bought for. A finding says that the trades cannot be judged.
 */
export function breachesBy(
  proposed: readonly Trade[],
  { portfolio, capital, marks }: Close,
  nav: Decimal,
  marketDay: MarketDay,
): WithFindings<LimitCheck[]> {
  const { market, terms } = marketDay;
  const atTradePrices = withMorePrices(marketDay, (id) =>
    proposed.flatMap(({ instrumentId = '', price, currency, tradeDate: date }) =>
      price && market.idOf(instrumentId) === id
        ? { instrumentId, date, price, currency, kind: 'override', version: 1, cancelled: false }
        : [],
    ),
  );
  const made = withTradesMade(portfolio, proposed, marketDay);
  const priced = valueHoldings(made.portfolio, marks, marketDay).result;
  const unpriced = valueHoldings(unvalued(made.portfolio, priced), marks, atTradePrices);
  const before = sheetWith(portfolio, valueHoldings(portfolio, marks, marketDay).result, capital.ledger, marketDay);
  const after = sheetWith(made.portfolio, [...priced, ...unpriced.result], capital.ledger, marketDay);
  const rates = ratesFor(
    after.lines.map(({ line }) => line.currency),
    marketDay,
  );

  const limits = limitsOf(terms);
  const breaches = deepened(
    testLimits(limits, exposuresOf(after.lines, made.portfolio, marketDay), nav.plus(after.nav).minus(before.nav)),
    testLimits(limits, exposuresOf(before.lines, portfolio, marketDay), nav.plus(after.nav).minus(before.nav)),
  );
  const rows = sortedBy(breaches, ({ limit, ref = '' }) => `${limit.name}\0${ref}`).map((tested) =>
    limitCheckOf(tested, { cause: 'active' }, marketDay),
  );
  return withFindings(rows, [...made.findings, ...unpriced.findings, ...rates.findings].filter(leavesAGap));
}
