/** Art. 5, 6: books a fund's records into its portfolio, date by date. */

import { groupBy } from '../basics/collections';
import { type Day, daysAfter } from '../basics/days';
import { addTo } from '../basics/decimal';
import { contractKindOf } from '../instruments/contracts/kinds';
import { endUnpaidDebt } from '../instruments/debt/maturity';
import type { Holding, InstrumentKind, PositionChange } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import type { Balance, Ledger, Posting } from '../ledger/ledger';
import type { Portfolio } from '../ledger/portfolio';
import { instrumentOn, type MarketDay, movedTo } from '../market/market';
import { inFundCurrency, ratesFor } from '../market/rates';
import { type RuleFinding, type WithFindings, withFindings } from '../model/findings';
import type { FactsByDay } from '../model/fund';
import type { CashMovement, FeeAccrual, Trade } from '../model/records';
import { accrueFees, impairmentsAmong, payFee } from './accruals';
import { type BookedDate, type Booking, type BookingRule, bookInTurn, positionBooking } from './bookings';
import { bookCash } from './cash';
import { bookAction } from './corporate-actions';
import { bookExerciseOrLapse } from './exercises';
import { isCapitalItem, itemNamed, settleWhatIsDue, type Settling, takeBackSettlements } from './items';
import { ageContract, bookContract, bookPurchaseOrSale } from './trades';

/** All that a portfolio is booked from, beside the market. */
export interface PortfolioRecords {
  readonly factsOn: FactsByDay;
  /** The investors' ledger of the last close, with what has been distributed since. */
  readonly capitalLedger: Ledger;
  /** Whether a confirmation that is dated on or after the day will settle the item. */
  readonly isConfirmedFrom: (day: Day, item: Balance) => boolean;
}

/** What a rule of each position's kind makes of it. */
function forPositions(
  { positions }: Portfolio,
  { market, day }: MarketDay,
  rule: (kind: InstrumentKind, holding: Holding) => PositionChange | undefined,
): Booking[] {
  const bookings: Booking[] = [];
  for (const [id, position] of positions) {
    const instrument = instrumentOn(market, id, day);
    const change = instrument && rule(kindOf(instrument), { instrument, position });
    if (change) bookings.push(positionBooking(id, change));
  }
  return bookings;
}

const applyNewTerms = (portfolio: Portfolio, marketDay: MarketDay): Booking[] =>
  forPositions(portfolio, marketDay, (kind, holding) =>
    holding.instrument.from === marketDay.day ? kind.underNewTerms?.(holding, marketDay) : undefined,
  );

/** Coupons and repayments. */
const agePositions = (portfolio: Portfolio, marketDay: MarketDay): Booking[] =>
  forPositions(portfolio, marketDay, (kind, { instrument, position }) =>
    kind.age?.(
      { instrument, position, impairment: portfolio.impairments.get(instrument.id), ledger: portfolio.ledger },
      marketDay,
    ),
  );

const forEach = <T>(
  records: readonly T[],
  book: (record: T, portfolio: Portfolio) => readonly Booking[],
): BookingRule[] => records.map((record) => (portfolio) => book(record, portfolio));

/** Purchases come before sales. Options end between the two, but after the sales of those same options. */
export function tradeRules(trades: readonly Trade[], marketDay: MarketDay): BookingRule[] {
  const ofKind = (...kinds: readonly Trade['kind'][]): Trade[] => trades.filter(({ kind }) => kinds.includes(kind));
  const idOf = ({ instrumentId = '' }: Trade): string => marketDay.market.idOf(instrumentId);
  const endings = ofKind('exercise', 'lapse');
  const ending = new Set(endings.map(idOf));
  const sales = groupBy(ofKind('sell'), (trade) => ending.has(idOf(trade)));
  const dealt = (some: readonly Trade[] = []): BookingRule[] =>
    forEach(some, (trade, portfolio) => bookPurchaseOrSale(trade, portfolio, marketDay));
  return [
    ...forEach(trades.filter(contractKindOf), (trade) => bookContract(trade, marketDay)),
    ...dealt(ofKind('buy')),
    ...dealt(sales.get(true)),
    ...forEach(endings, (trade, portfolio) => bookExerciseOrLapse(trade, portfolio, marketDay)),
    ...dealt(sales.get(false)),
  ];
}

/** The order within one date. Subscription money, which is not the portfolio's, comes after all of it. */
function rulesOfDate(
  eveningBefore: Portfolio,
  { factsOn, capitalLedger }: PortfolioRecords,
  settling: Settling,
  marketDay: MarketDay,
): BookingRule[] {
  const { fund, day, terms, market } = marketDay;
  const facts = factsOn(day);
  const accruals = (kind: FeeAccrual['kind']): FeeAccrual[] =>
    facts['fee-accruals'].filter((accrual) => accrual.kind === kind);
  const actions = market
    .actionsOn(day, fund.id)
    .filter(({ instrumentId }) => eveningBefore.positions.has(instrumentId));
  const actionRules = (isRedemption: boolean): BookingRule[] =>
    forEach(
      actions.filter(({ kind }) => (kind === 'redemption') === isRedemption),
      (action, portfolio) => bookAction(action, eveningBefore, portfolio, marketDay),
    );
  const cashRules = (movements: readonly CashMovement[]): BookingRule[] =>
    forEach(movements, (movement, portfolio) => [
      bookCash(movement, { portfolio, capitalLedger, settling, marketDay }),
    ]);
  const confirms = facts.cash.filter(({ kind }) => kind === 'confirm');
  const confirmed = new Set(confirms.map(({ ref = '' }) => itemNamed(ref, market)));
  return [
    () => impairmentsAmong(facts.decisions, market),
    (portfolio) => applyNewTerms(portfolio, marketDay),
    ...actionRules(false),
    ...tradeRules(facts.trades, marketDay),
    (portfolio) => agePositions(portfolio, marketDay),
    (portfolio) =>
      confirmed.size > 0 ? forPositions(portfolio, marketDay, (_, held) => endUnpaidDebt(held, confirmed, day)) : [],
    // The day's coupon is paid on what is then redeemed, too.
    ...actionRules(true),
    ({ contracts, impairments }) =>
      [...contracts].flatMap(([id, contract]) =>
        ageContract(contract, impairments.get(id), confirmed.has(id), marketDay),
      ),
    (portfolio) => [takeBackSettlements(portfolio, settling, day)],
    (portfolio) => [settleWhatIsDue(portfolio, settling, day)],
    ...cashRules(facts.cash.filter(({ kind }) => kind !== 'confirm')),
    ...cashRules(confirms),
    ({ spreads }) => accrueFees(accruals('accrue'), spreads, day, terms.currency),
    ...forEach(accruals('pay'), (payment, { ledger }) => [payFee(payment, ledger, terms.currency)]),
  ];
}

/** A portfolio some dates later, with what each of those booked. */
export interface BookedPortfolio {
  readonly portfolio: Portfolio;
  readonly dates: readonly BookedDate[];
  readonly findings: readonly RuleFinding[];
}

/** Books every calendar day after the portfolio's date, through the day. */
export function bookPortfolio(last: Portfolio, records: PortfolioRecords, marketDay: MarketDay): BookedPortfolio {
  let portfolio = last;
  let capitalItems = [...records.capitalLedger.values()].filter(isCapitalItem);
  const dates: BookedDate[] = [];
  for (const day of daysAfter(last.date, marketDay.day)) {
    const onDate = movedTo(marketDay, day);
    const isAwaited = (item: Balance): boolean =>
      onDate.terms.settlement === 'actual' || records.isConfirmedFrom(day, item);
    const { portfolio: after, ...booked } = bookInTurn(
      portfolio,
      day,
      rulesOfDate(portfolio, records, { capitalItems, isAwaited }, onDate),
    );
    const hedged = withHedgeCash(after, booked.postings, onDate);
    portfolio = hedged.result;
    dates.push({ ...booked, findings: [...booked.findings, ...hedged.findings] });
    capitalItems = capitalItems.filter(({ dueDate }) => dueDate === undefined || dueDate > day);
  }
  return { portfolio, dates, findings: dates.flatMap(({ findings }) => findings) };
}

/** Adds what the classes' own FX contracts have settled for, at the rates of that date. */
function withHedgeCash(
  portfolio: Portfolio,
  postings: readonly Posting[],
  marketDay: MarketDay,
): WithFindings<Portfolio> {
  const settled = postings.filter(({ debit, hedgeOf }) => debit === 'cash' && hedgeOf !== undefined);
  if (settled.length === 0) return withFindings(portfolio);
  const { result: rates, findings } = ratesFor(
    settled.map(({ currency }) => currency),
    marketDay,
  );
  const hedgeCash = new Map(portfolio.hedgeCash);
  for (const { hedgeOf = '', amount, currency } of settled)
    addTo(hedgeCash, hedgeOf, inFundCurrency(rates, amount, currency));
  return withFindings({ ...portfolio, hedgeCash }, findings);
}
