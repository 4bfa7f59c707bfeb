/** The portfolio that a fund is taken on with. */
import { required } from '../basics/collections';
import type { Day } from '../basics/days';
import { booked } from '../basics/money';
import { settleDateOf } from '../instruments/contracts/kind';
import { isOpenAt } from '../instruments/contracts/kinds';
import { kindOf } from '../instruments/kinds';
import { emptyPortfolio, type Portfolio } from '../ledger/portfolio';
import { instrumentOn, type MarketDay, unknownInstrument } from '../market/market';
import type { Input } from '../model/events';
import type { DayFacts } from '../model/fund';
import type { Opening } from '../model/records';
import { nextValuationDay } from '../model/terms';
import { accruedBy, impairmentsAmong } from './accruals';
import { type Booked, type Booking, type BookingRule, bookInTurn, positionBooking, positionIn } from './bookings';
import { addContract } from './trades';

function openPosition(opening: Opening, portfolio: Portfolio, marketDay: MarketDay): Booking {
  const { fund, day, market } = marketDay;
  const id = market.idOf(required(opening.ref, 'an instrument'));
  // Terms that start with the fund's first day serve its opening too.
  const firstDay = nextValuationDay(fund.history, day);
  const instrument = instrumentOn(market, id, firstDay);
  if (!instrument) return { findings: [unknownInstrument(id, firstDay)] };
  const quantity = required(opening.quantity, 'a quantity');
  const position = positionIn(portfolio, id);
  const opened = kindOf(instrument).open?.({ instrument, position }, opening, quantity, marketDay);
  return positionBooking(id, opened ?? { position: { quantity: position.quantity.plus(quantity) } });
}

function bookOpeningRow(opening: Opening, portfolio: Portfolio, marketDay: MarketDay): Booking[] {
  const { kind, ref = kind, dueDate, currency = marketDay.terms.currency } = opening;
  if (kind === 'units' || kind === 'class') return [];
  if (kind === 'position') return [openPosition(opening, portfolio, marketDay)];
  const balance = {
    ...booked(required(opening.amount, 'an amount'), currency),
    ref,
    dueDate,
    bankAccount: opening.account,
    cause: 'opening',
  };
  const isAsset = kind === 'cash' || kind === 'receivable';
  return [
    {
      balanceName: ref,
      postings: [
        isAsset ? { debit: kind, credit: 'opening', ...balance } : { debit: 'opening', credit: kind, ...balance },
      ],
    },
  ];
}

/** Whether a record dated up to the opening still has an effect after it, and so is not all in the opening balances. */
export function carriesOver(input: Input, opened: Day): boolean {
  if (input.kind === 'trades') return isOpenAt(input.record, opened);
  if (input.kind === 'fee-accruals') return (input.record.untilDate ?? opened) > opened;
  return input.kind === 'decisions' && input.record.kind === 'impair';
}

/**
 * The portfolio at the close of the opening date. Write-downs, running accruals, and contracts that have neither
 * matured nor been confirmed carry over into it.
 */
export function openPortfolio(openings: readonly Opening[], earlier: DayFacts, marketDay: MarketDay): Booked {
  const { day, terms, market } = marketDay;
  const confirmed = new Set(earlier.cash.flatMap(({ kind, ref }) => (kind === 'confirm' ? ref : [])));
  const contracts = earlier.trades.filter((trade) => isOpenAt(trade, day) && !confirmed.has(trade.id));
  const running = earlier['fee-accruals'].filter((record) => carriesOver({ kind: 'fee-accruals', record }, day));
  const isHeld = ({ positions, contracts: open }: Portfolio, ref = ''): boolean => positions.has(ref) || open.has(ref);
  return bookInTurn(emptyPortfolio(day), day, [
    ...openings.map(
      (opening): BookingRule =>
        (portfolio) =>
          bookOpeningRow(opening, portfolio, marketDay),
    ),
    () => contracts.map((trade) => addContract(trade, settleDateOf(trade) <= day, terms.currency)),
    (portfolio) =>
      impairmentsAmong(earlier.decisions, market).filter(({ impairment }) => isHeld(portfolio, impairment?.ref)),
    () => [
      { spreads: running.map((accrual) => ({ accrual, booked: accruedBy(accrual, day, terms.currency).amount })) },
    ],
  ]);
}
