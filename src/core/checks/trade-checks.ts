/** Checks on the trades that a day is the first to use. */
import { daysBetween, type Day } from '../basics/days';
import { Decimal, describeMove, HUNDREDTH, movedMoreThan, ONE, ZERO } from '../basics/decimal';
import { booked, majorOf, unitOf } from '../basics/money';
import { multiply, quotient } from '../basics/ratio';
import { worthOfLegs } from '../instruments/contracts/fx';
import { settleDateOf } from '../instruments/contracts/kind';
import { isOpenAt } from '../instruments/contracts/kinds';
import { kindOf } from '../instruments/kinds';
import { instrumentOn, movedTo, type MarketDay } from '../market/market';
import { priceOf } from '../market/price-choice';
import { finding, NO_FINDINGS, type RuleFinding, withStake } from '../model/findings';
import type { Quote } from '../model/lines';
import type { Instrument, Trade } from '../model/records';
import { newRecordsOf, priceIn, shown, staked, type Check, type CheckedDay } from './check';

const OFF_MARKET_PCT = new Decimal(10);
const DEBT_OFF_MARKET_PCT = new Decimal(3);
const EXCHANGE_OFF_MARKET_PCT = new Decimal(5);
/** After so long, the market's own move may be the cause. */
const NEW_FOR_DAYS = 7;
const LONG_BEFORE_DAYS = 30;

/** What a trade's quantity gains when its price rises by one. */
function sizeOfTrade({ quantity = ZERO }: Trade, instrument: Instrument | undefined): Decimal {
  const { isDebt, isDerivative } = instrument ? kindOf(instrument) : { isDebt: false, isDerivative: false };
  return multiply(
    quantity,
    isDebt ? HUNDREDTH : isDerivative && instrument?.kind !== 'right' ? (instrument?.multiplier ?? ONE) : ONE,
  );
}

const instrumentOfTrade = ({ instrumentId }: Trade, { market, day }: MarketDay): Instrument | undefined =>
  instrumentId === undefined ? undefined : instrumentOn(market, market.idOf(instrumentId), day);

/** A security that was bought or sold far from its price of that day. `quotes` are those of the day's lines. */
function offMarket(
  trade: Trade,
  quotes: ReadonlyMap<string, Quote | undefined>,
  { controls, marketDay }: CheckedDay,
): RuleFinding | undefined {
  const { fund } = marketDay;
  const { id, kind, tradeDate, price } = trade;
  const instrument = instrumentOfTrade(trade, marketDay);
  const isBooked = (kind === 'buy' || kind === 'sell') && !(fund.takenOn && tradeDate <= fund.opened);
  if (!instrument || !price || !isBooked || kindOf(instrument).isDerivative) return undefined;
  const tradeDay = tradeDate > controls.start.published.date ? marketDay : movedTo(marketDay, tradeDate);
  const quote =
    (tradeDay === marketDay ? quotes.get(instrument.id) : undefined) ??
    priceOf({ instrument, short: false, marketDay: tradeDay }, kindOf(instrument), undefined).result;
  const { currency = instrument.currency } = trade;
  const market =
    quote && (quote.currency === majorOf(currency) ? quotient(quote) : priceIn(majorOf(currency), quote, tradeDay));
  const dealt = multiply(price, unitOf(currency));
  if (!market || !movedMoreThan(kindOf(instrument).isDebt ? DEBT_OFF_MARKET_PCT : OFF_MARKET_PCT, market, dealt))
    return undefined;
  const message = `Trade ${id} is at ${shown(dealt)}, ${describeMove(market, dealt)} from the price of ${instrument.id}, ${shown(market)}. Check both.`;
  return staked(
    finding('off-market-trade', id, message),
    dealt.minus(market).times(sizeOfTrade(trade, instrument)),
    majorOf(currency),
    tradeDay,
  );
}

export const offMarketTrades: Check = (checked) => {
  const trades = newRecordsOf(checked.controls, 'trades');
  if (trades.length === 0) return NO_FINDINGS;
  const quotes = new Map(checked.valued.holdings.map(({ ref, quote }) => [ref, quote]));
  return trades.flatMap((trade) => offMarket(trade, quotes, checked) ?? NO_FINDINGS);
};

/** An FX contract is worth next to nothing on its first day, unless a leg has a wrong amount or currency. */
export const offMarketExchanges: Check = ({ controls, marketDay }) => {
  const { day, terms } = marketDay;
  const isNew = ({ kind, tradeDate }: Trade): boolean =>
    (kind === 'fx-spot' || kind === 'fx-forward') && daysBetween(tradeDate, day) <= NEW_FOR_DAYS;
  return (terms.maxDoubtPct ? newRecordsOf(controls, 'trades').filter(isNew) : []).flatMap((trade) => {
    const worth = worthOfLegs(trade, marketDay);
    if (!worth || !movedMoreThan(EXCHANGE_OFF_MARKET_PCT, worth.sold, worth.bought)) return NO_FINDINGS;
    const message = `Trade ${trade.id} buys ${terms.currency} ${shown(worth.bought)} for ${shown(worth.sold)} at the day's rates. Check its amounts and currencies.`;
    return withStake(finding('off-market-trade', trade.id, message), worth.bought.minus(worth.sold), terms.currency);
  });
};

/** Whether a trade that is taken to be in the opening balances looks like one of the wrong year. */
export function looksMisdated(trade: Trade, opened: Day): boolean {
  return (
    daysBetween(trade.tradeDate, opened) > LONG_BEFORE_DAYS && settleDateOf(trade) > opened && !isOpenAt(trade, opened)
  );
}

export const tradesBeforeOpening: Check = ({ controls, marketDay }) => {
  const { fund, terms } = marketDay;
  return newRecordsOf(controls, 'trades').flatMap((trade) => {
    if (!fund.takenOn || !looksMisdated(trade, fund.opened)) return NO_FINDINGS;
    const { id, tradeDate, price, amount = ZERO } = trade;
    const instrument = instrumentOfTrade(trade, marketDay);
    const value = booked(
      price ? price.times(sizeOfTrade(trade, instrument)) : amount,
      trade.currency ?? instrument?.currency ?? terms.currency,
    );
    const message = `Trade ${id} is dated ${tradeDate}, so it is taken to be in the opening balances, but it settles on ${settleDateOf(trade)}. Check its year.`;
    return staked(finding('before-opening', id, message), value.amount, value.currency, marketDay);
  });
};
