/** Art. 9: a future costs nothing to open, and is worth its move since. */
import { ONE, RECORD_SCALE, round, sum, ZERO, type Decimal } from '../basics/decimal';
import { booked, majorOf, money, unitOf } from '../basics/money';
import { describeRatio, scale } from '../basics/ratio';
import type { OpenFutures } from '../ledger/portfolio';
import { settlementOrSide, type Pricing } from '../market/quotes';
import { finding, withFindings } from '../model/findings';
import { otherCurrency, priceInOwnCurrency } from './holding-price';
import type { InstrumentKind } from './kind';

/** Closes the oldest first, and opens what is left of `quantity`. `each` is one contract's value at the trade's price. */
function closeAndOpen(
  open: readonly OpenFutures[],
  quantity: Decimal,
  each: Decimal,
): { futures: OpenFutures[]; gain: Decimal } {
  const futures: OpenFutures[] = [];
  let left = quantity;
  let gain = ZERO;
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

const PRICING: Pricing = { isDerivative: true, marketPrice: settlementOrSide };

export const FUTURE: InstrumentKind = {
  ...PRICING,

  open({ instrument, position }, { amount, currency = instrument.currency }, quantity) {
    const message = `The opening position in ${instrument.id} needs an amount: quantity x opening price x multiplier.`;
    const opened = { quantity, openingValue: (amount ?? ZERO).times(unitOf(currency)) };
    return {
      position: { quantity: position.quantity.plus(quantity), futures: [...(position.futures ?? []), opened] },
      findings: [
        ...(amount ? [] : [finding('bad-opening', instrument.id, message)]),
        ...otherCurrency(instrument, currency, 'The opening position'),
      ],
    };
  },

  trade({ instrument, position }, { trade, quantity, price, currency, payment }) {
    const findings = otherCurrency(instrument, currency, `Trade ${trade.id}`);
    if (findings.length > 0) return { position, findings };
    const each = price.times(instrument.multiplier ?? ONE).times(unitOf(currency));
    const { futures, gain } = closeAndOpen(position.futures ?? [], quantity, each);
    const about = { ...booked(gain, majorOf(currency)), holding: instrument.id, cause: `trades ${trade.id}` };
    return {
      position: { quantity: position.quantity.plus(quantity), futures },
      postings: [{ debit: 'cash', credit: 'investments', ...about }, payment('costs', trade.costs ?? ZERO)],
    };
  },

  receive({ position }, { position: old, ratio, quantity }) {
    const lots = (old.futures ?? []).map((lot) => ({
      ...lot,
      quantity: round(scale(lot.quantity, ratio), RECORD_SCALE),
    }));
    return {
      position: { quantity: position.quantity.plus(quantity), futures: [...(position.futures ?? []), ...lots] },
    };
  },

  value(holding, marketDay) {
    const { quote, findings } = priceInOwnCurrency(holding, PRICING, marketDay);
    if (!quote) return withFindings([], findings);
    const { instrument, position } = holding;
    const { quantity, futures = [] } = position;
    const { kind, id, multiplier = ONE } = instrument;
    const { method, currency } = quote;
    const openingValue = sum(futures, (lot) => lot.openingValue);
    const localValue = money(scale(quantity.times(multiplier), quote).minus(openingValue), currency);
    const workings = `${quantity.toString()} * ${multiplier.toString()} * ${describeRatio(quote)} - (${openingValue.toString()})`;
    const line = {
      kind,
      ref: id,
      method,
      currency,
      localValue,
      holding: id,
      instrument,
      quantity,
      quote,
      multiplier,
      workings,
    };
    return withFindings([line], findings);
  },
};
