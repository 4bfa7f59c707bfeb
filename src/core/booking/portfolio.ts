/** Art. 5, 6: books a fund's records into its portfolio, date by date. */
import { append } from '../basics/collections';
import { daysAfter } from '../basics/days';
import { contractKindOf } from '../instruments/contracts/kinds';
import { kindOf } from '../instruments/kinds';
import { settlementsDue, type Posting } from '../ledger/ledger';
import type { Portfolio } from '../ledger/portfolio';
import { instrumentOn, movedTo, type MarketDay } from '../market/market';
import type { RuleFinding } from '../model/findings';
import type { DayFacts, FactsByDay } from '../model/fund';
import type { FeeAccrual, Trade } from '../model/records';
import { bookInTurn, positionBooking, type Booked, type Booking, type BookingRule } from './bookings';
import { accrueFees, bookCash, payFee } from './cash-and-accruals';
import { bookAction } from './corporate-actions';
import { ageContract, bookContract, bookPurchaseOrSale } from './trades';

/** Coupons and redemptions. */
function agePositions({ positions }: Portfolio, marketDay: MarketDay): Booking[] {
  const bookings: Booking[] = [];
  for (const [id, position] of positions) {
    const instrument = instrumentOn(marketDay.market, id, marketDay.day);
    const aged = instrument && kindOf(instrument).age?.({ instrument, position }, marketDay);
    if (aged) bookings.push(positionBooking(id, aged));
  }
  return bookings;
}

const forEach = <T>(
  records: readonly T[],
  book: (record: T, portfolio: Portfolio) => readonly Booking[],
): BookingRule[] => records.map((record) => (portfolio) => book(record, portfolio));

/** The order within one date. Subscription money, which is not the portfolio's, comes after all of it. */
function rulesOfDate(eveningBefore: Portfolio, facts: DayFacts, marketDay: MarketDay): BookingRule[] {
  const { day, terms, market } = marketDay;
  const trades = (kind: Trade['kind']): Trade[] => facts.trades.filter((trade) => trade.kind === kind);
  const accruals = (kind: FeeAccrual['kind']): FeeAccrual[] =>
    facts['fee-accruals'].filter((accrual) => accrual.kind === kind);
  const actions = market.actionsOn(day).filter(({ instrumentId }) => eveningBefore.positions.has(instrumentId));
  return [
    ...forEach(actions, (action, portfolio) => bookAction(action, eveningBefore, portfolio, marketDay)),
    ...forEach(facts.trades.filter(contractKindOf), (trade) => bookContract(trade, marketDay)),
    ...forEach([...trades('buy'), ...trades('sell')], (trade, portfolio) =>
      bookPurchaseOrSale(trade, portfolio, marketDay),
    ),
    (portfolio) => agePositions(portfolio, marketDay),
    ({ contracts }) => [...contracts.values()].flatMap((contract) => ageContract(contract, day, terms.currency)),
    ({ ledger }) => [{ postings: settlementsDue(ledger, day) }],
    ...forEach(facts.cash, (movement, { ledger }) => [bookCash(movement, ledger, terms.currency)]),
    ({ spreads }) => accrueFees(accruals('accrue'), spreads, day, terms.currency),
    ...forEach(accruals('pay'), (payment, { ledger }) => [payFee(payment, ledger, terms.currency)]),
    () => facts.decisions.flatMap((decision) => (decision.kind === 'impair' ? { impairment: decision } : [])),
  ];
}

/** Books every calendar day after the portfolio's date, through the day. */
export function bookPortfolio(last: Portfolio, factsOn: FactsByDay, marketDay: MarketDay): Booked {
  let portfolio = last;
  const postings: Posting[] = [];
  const findings: RuleFinding[] = [];
  for (const day of daysAfter(last.date, marketDay.day)) {
    const booked = bookInTurn(portfolio, day, rulesOfDate(portfolio, factsOn(day), movedTo(marketDay, day)));
    ({ portfolio } = booked);
    append(postings, booked.postings);
    append(findings, booked.findings);
  }
  return { portfolio, postings, findings };
}
