/** Art. 9: a future costs nothing to open, and is worth its move since. */
import { ONE, sum, ZERO, type Decimal } from '../basics/decimal';
import { majorOf, money, unitOf } from '../basics/money';
import { describeRatio, scale } from '../basics/ratio';
import { raise } from '../controls/findings';
import { post } from '../ledger';
import { settlementOrSide } from '../market/quotes';
import type { OpenFutures } from '../portfolio/portfolio';
import type { InstrumentKind } from './kind';
import { isInOwnCurrency } from './own-currency';

/** Closes the oldest first, and opens what is left of `quantity`. `each` is one contract's value at the trade's price. */
function closeAndOpen(
  open: readonly OpenFutures[],
  quantity: Decimal,
  each: Decimal,
): { futures: OpenFutures[]; gain: Decimal } {
  const futures: OpenFutures[] = [];
  let [left, gain] = [quantity, ZERO];
  for (const lot of open) {
    if (left.isZero() || lot.quantity.isNegative() === left.isNegative()) {
      futures.push(lot);
      continue;
    }
    const closed = lot.quantity.abs().lte(left.abs()) ? lot.quantity : left.neg();
    const openingValue = lot.openingValue.times(closed).div(lot.quantity);
    gain = gain.plus(closed.times(each)).minus(openingValue);
    left = left.plus(closed);
    if (closed.eq(lot.quantity)) continue;
    futures.push({ quantity: lot.quantity.minus(closed), openingValue: lot.openingValue.minus(openingValue) });
  }
  if (!left.isZero()) futures.push({ quantity: left, openingValue: left.times(each) });
  return { futures, gain };
}

export const FUTURE: InstrumentKind = {
  isDerivative: true,
  marketPrice: settlementOrSide,

  open({ instrument, position, on }, { amount, currency = instrument.currency }, quantity) {
    if (!amount) {
      const message = `The opening position in ${instrument.id} needs an amount: quantity x opening price x multiplier.`;
      raise(on, 'bad-opening', instrument.id, message);
    }
    isInOwnCurrency(on, instrument, currency, 'The opening position');
    const opened = { quantity, openingValue: (amount ?? ZERO).times(unitOf(currency)) };
    return { quantity: position.quantity.plus(quantity), futures: [...(position.futures ?? []), opened] };
  },

  trade({ instrument, position, on }, { trade, quantity, price, currency, pay }, books) {
    if (!isInOwnCurrency(on, instrument, currency, `Trade ${trade.id}`)) return position;
    const each = price.times(instrument.multiplier ?? ONE).times(unitOf(currency));
    const { futures, gain } = closeAndOpen(position.futures ?? [], quantity, each);
    const major = majorOf(currency);
    const cause = `trades ${trade.id}`;
    post(books, {
      debit: 'cash',
      credit: 'investments',
      amount: money(gain, major),
      currency: major,
      holding: instrument.id,
      cause,
    });
    pay('costs', trade.costs ?? ZERO);
    return { quantity: position.quantity.plus(quantity), futures };
  },

  value({ instrument, position: { quantity, futures = [] }, on }, appraisal) {
    const quote = appraisal.price();
    if (!quote || !isInOwnCurrency(on, instrument, quote.currency, `The price of ${quote.date}`)) return [];
    const { kind, id, multiplier = ONE } = instrument;
    const { method, currency } = quote;
    const openingValue = sum(futures, (lot) => lot.openingValue);
    const localValue = money(scale(quantity.times(multiplier), quote).minus(openingValue), currency);
    const workings = `${quantity.toString()} * ${multiplier.toString()} * ${describeRatio(quote)} - (${openingValue.toString()})`;
    return [
      { kind, ref: id, method, currency, localValue, holding: id, instrument, quantity, quote, multiplier, workings },
    ];
  },
};
