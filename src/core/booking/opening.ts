/** The portfolio that a fund is taken on with. */
import { required } from '../basics/collections';
import { booked } from '../basics/money';
import { settleDateOf } from '../instruments/contracts/kind';
import { carriesOver } from '../instruments/contracts/kinds';
import { kindOf } from '../instruments/kinds';
import { emptyPortfolio, type Portfolio } from '../ledger/portfolio';
import { instrumentOn, unknownInstrument, type MarketDay } from '../market/market';
import type { DayFacts } from '../model/fund';
import type { Opening } from '../model/records';
import { nextValuationDay } from '../model/terms';
import { bookInTurn, positionBooking, positionIn, type Booked, type Booking, type BookingRule } from './bookings';
import { addContract } from './trades';

function openPosition(opening: Opening, portfolio: Portfolio, { fund, day, rulebook, market }: MarketDay): Booking {
  const id = required(opening.ref, 'an instrument');
  // Terms that start with the fund's first day serve its opening too.
  const firstDay = nextValuationDay(fund.history, day);
  const instrument = instrumentOn(market, id, firstDay);
  if (!instrument) return { findings: [unknownInstrument(id, firstDay)] };
  const quantity = required(opening.quantity, 'a quantity');
  const position = positionIn(portfolio, id);
  const opened = kindOf(instrument).open?.({ instrument, position }, opening, quantity, rulebook);
  return positionBooking(id, opened ?? { position: { quantity: position.quantity.plus(quantity) } });
}

function bookOpeningRow(opening: Opening, portfolio: Portfolio, marketDay: MarketDay): Booking[] {
  const { kind, ref = kind, dueDate, currency = marketDay.terms.currency } = opening;
  if (kind === 'units' || kind === 'class') return [];
  if (kind === 'position') return [openPosition(opening, portfolio, marketDay)];
  const balance = { ...booked(required(opening.amount, 'an amount'), currency), ref, dueDate, cause: 'opening' };
  const isAsset = kind === 'cash' || kind === 'receivable';
  return [
    {
      postings: [
        isAsset ? { debit: kind, credit: 'capital', ...balance } : { debit: 'capital', credit: kind, ...balance },
      ],
    },
  ];
}

/** The portfolio at the close of the opening date, with the contracts that are still open then. */
export function openPortfolio(openings: readonly Opening[], earlier: DayFacts, marketDay: MarketDay): Booked {
  const { day, terms } = marketDay;
  const contracts = earlier.trades.filter((trade) => carriesOver(trade, day));
  return bookInTurn(emptyPortfolio(day), day, [
    ...openings.map(
      (opening): BookingRule =>
        (portfolio) =>
          bookOpeningRow(opening, portfolio, marketDay),
    ),
    () => contracts.map((trade) => addContract(trade, settleDateOf(trade) <= day, terms.currency)),
  ]);
}
