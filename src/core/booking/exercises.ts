/** An option or a right ends by being exercised, or by lapsing. Either closes it for nothing. */

import { required } from '../basics/collections';
import { isPositive, ONE, ZERO } from '../basics/decimal';
import { booked } from '../basics/money';
import { kindOf } from '../instruments/kinds';
import { type HoldingMovement, traded } from '../ledger/movements';
import type { Portfolio } from '../ledger/portfolio';
import { instrumentOn, type MarketDay, unknownInstrument } from '../market/market';
import { finding } from '../model/findings';
import type { Instrument, Trade } from '../model/records';
import { type Booking, positionIn } from './bookings';
import { bookPurchaseOrSale, costsOfTrade } from './trades';

/** The purchase or sale of the underlying that an exercise makes, or else what its terms lack for one. */
function underlyingTrade(trade: Trade, option: Instrument, isLong: boolean): Trade | string {
  const { underlyingId, strike, multiplier = ONE, currency } = option;
  const type = option.kind === 'right' ? 'call' : option.optionType;
  if (underlyingId === undefined || !strike || type === undefined)
    return 'its terms need underlyingId, strike and optionType';
  return {
    ...trade,
    kind: isLong === (type === 'call') ? 'buy' : 'sell',
    instrumentId: underlyingId,
    quantity: required(trade.quantity, 'a quantity').times(multiplier),
    price: strike,
    currency,
    costsCurrency: trade.costsCurrency ?? trade.currency,
    ref: undefined,
  };
}

export function bookExerciseOrLapse(trade: Trade, portfolio: Portfolio, marketDay: MarketDay): Booking[] {
  const { day, market } = marketDay;
  const id = market.idOf(required(trade.instrumentId, 'an instrument'));
  const option = instrumentOn(market, id, day);
  if (!option) return [{ findings: [unknownInstrument(id, day)] }];
  const unbookable = (why: string): Booking[] => [
    {
      findings: [
        finding('unbookable', trade.id, `Trade ${trade.id} cannot ${trade.kind} ${id}: ${why}. Amend one of them.`),
      ],
    },
  ];
  const position = positionIn(portfolio, id);
  const size = required(trade.quantity, 'a quantity');
  if (!kindOf(option).canBeExercised) return unbookable('it is no option or right');
  if (size.gt(position.quantity.abs()))
    return unbookable(`it is for ${size.toString()}, and the fund holds ${position.quantity.toString()}`);

  const isLong = isPositive(position.quantity);
  const quantity = isLong ? size : size.neg();
  const closed: Booking = { positions: [[id, { quantity: position.quantity.minus(quantity) }]] };
  const lapsed: Booking = { movements: [traded(id, trade.id, quantity.neg(), booked(ZERO, option.currency))] };
  if (trade.kind === 'lapse')
    return [
      closed,
      lapsed,
      { postings: [costsOfTrade(trade, trade.currency ?? option.currency, 'investment-payable')] },
    ];

  const underlying = underlyingTrade(trade, option, isLong);
  if (typeof underlying === 'string') return unbookable(underlying);
  const bookings = bookPurchaseOrSale(underlying, portfolio, marketDay);
  const [taker] = bookings.flatMap(({ movements = [] }) => movements.filter(({ kind }) => kind === 'traded'));
  // A future, or debt at amortised cost, has no cost that could take the option's.
  if (!taker) return [closed, lapsed, ...bookings];
  const withOption = (movement: HoldingMovement): HoldingMovement =>
    movement === taker && movement.kind === 'traded'
      ? { ...movement, option: { instrumentId: id, quantity } }
      : movement;
  return [closed, ...bookings.map((booking) => ({ ...booking, movements: booking.movements?.map(withOption) }))];
}
