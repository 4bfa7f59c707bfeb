/** Art. 5, 6: books a fund's records into its portfolio, date by date. */
import { append } from '../basics/collections';
import { daysAfter } from '../basics/days';
import { contractKindOf } from '../instruments/contracts/kinds';
import type { Holding, InstrumentKind, PositionChange } from '../instruments/kind';
import { kindOf } from '../instruments/kinds';
import { settlementsDue, type Ledger, type Posting } from '../ledger/ledger';
import type { Portfolio } from '../ledger/portfolio';
import { instrumentOn, movedTo, type MarketDay } from '../market/market';
import type { RuleFinding } from '../model/findings';
import type { DayFacts, FactsByDay } from '../model/fund';
import type { FeeAccrual, Trade } from '../model/records';
import { bookInTurn, positionBooking, type Booked, type Booking, type BookingRule } from './bookings';
import { accrueFees, bookCash, impairmentsAmong, payFee } from './cash-and-accruals';
import { bookAction } from './corporate-actions';
import { ageContract, bookContract, bookPurchaseOrSale } from './trades';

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

/** Coupons and redemptions. */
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

/** The order within one date. Subscription money, which is not the portfolio's, comes after all of it. */
function rulesOfDate(
  eveningBefore: Portfolio,
  facts: DayFacts,
  capitalLedger: Ledger,
  marketDay: MarketDay,
): BookingRule[] {
  const { day, terms, market } = marketDay;
  const trades = (kind: Trade['kind']): Trade[] => facts.trades.filter((trade) => trade.kind === kind);
  const accruals = (kind: FeeAccrual['kind']): FeeAccrual[] =>
    facts['fee-accruals'].filter((accrual) => accrual.kind === kind);
  const actions = market.actionsOn(day).filter(({ instrumentId }) => eveningBefore.positions.has(instrumentId));
  return [
    () => impairmentsAmong(facts.decisions, market),
    (portfolio) => applyNewTerms(portfolio, marketDay),
    ...forEach(actions, (action, portfolio) => bookAction(action, eveningBefore, portfolio, marketDay)),
    ...forEach(facts.trades.filter(contractKindOf), (trade) => bookContract(trade, marketDay)),
    ...forEach([...trades('buy'), ...trades('sell')], (trade, portfolio) =>
      bookPurchaseOrSale(trade, portfolio, marketDay),
    ),
    (portfolio) => agePositions(portfolio, marketDay),
    ({ contracts, impairments }) =>
      [...contracts].flatMap(([id, contract]) => ageContract(contract, impairments.get(id), day, terms.currency)),
    ({ ledger }) => [{ postings: settlementsDue(ledger, day) }],
    ...forEach(facts.cash, (movement, { ledger }) => [bookCash(movement, ledger, capitalLedger, terms.currency)]),
    ({ spreads }) => accrueFees(accruals('accrue'), spreads, day, terms.currency),
    ...forEach(accruals('pay'), (payment, { ledger }) => [payFee(payment, ledger, terms.currency)]),
  ];
}

/**
 * Books every calendar day after the portfolio's date, through the day. `capitalLedger` is that of the last close: it
 * says only which way the settlement of a computed fee goes.
 */
export function bookPortfolio(
  last: Portfolio,
  factsOn: FactsByDay,
  capitalLedger: Ledger,
  marketDay: MarketDay,
): Booked {
  let portfolio = last;
  const postings: Posting[] = [];
  const findings: RuleFinding[] = [];
  for (const day of daysAfter(last.date, marketDay.day)) {
    const booked = bookInTurn(
      portfolio,
      day,
      rulesOfDate(portfolio, factsOn(day), capitalLedger, movedTo(marketDay, day)),
    );
    ({ portfolio } = booked);
    append(postings, booked.postings);
    append(findings, booked.findings);
  }
  return { portfolio, postings, findings };
}
