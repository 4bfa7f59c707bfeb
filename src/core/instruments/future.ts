/** Art. 9: a future costs nothing to open, and is worth its move since, less the variation margin that it has brought. */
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
): { futures: OpenFutures[]; gain: Decimal; closed: Decimal } {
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
  return { futures, gain, closed: left.minus(quantity) };
}

const PRICING: Pricing = { isDerivative: true, marketPrice: settlementOrSide };

export const FUTURE: InstrumentKind = {
  ...PRICING,
  mayBeShort: true,
  expires: true,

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

  trade({ instrument, position }, { trade, quantity, price, currency, costs }) {
    const findings = otherCurrency(instrument, currency, `Trade ${trade.id}`);
    if (findings.length > 0) return { position, findings };
    const each = price.times(instrument.multiplier ?? ONE).times(unitOf(currency));
    const { futures, gain, closed } = closeAndOpen(position.futures ?? [], quantity, each);
    const proceeds = booked(gain, majorOf(currency));
    const { margin } = position;
    const inMargin =
      margin && !closed.isZero() ? money(margin.times(closed).div(position.quantity), proceeds.currency) : ZERO;
    const about = {
      currency: proceeds.currency,
      holding: instrument.id,
      bankAccount: trade.account,
      cause: `trades ${trade.id}`,
    };
    return {
      position: { quantity: position.quantity.plus(quantity), futures, margin: margin?.minus(inMargin) },
      postings: [{ debit: 'cash', credit: 'investments', amount: proceeds.amount.minus(inMargin), ...about }, costs],
      movements: closed.isZero()
        ? []
        : [{ kind: 'closed', instrumentId: instrument.id, ref: trade.id, quantity: closed, proceeds, cost: ZERO }],
    };
  },

  receive({ position }, { position: old, ratio, quantity }) {
    const lots = (old.futures ?? []).map((lot) => ({
      ...lot,
      quantity: round(scale(lot.quantity, ratio), RECORD_SCALE),
    }));
    return {
      position: {
        quantity: position.quantity.plus(quantity),
        futures: [...(position.futures ?? []), ...lots],
        margin: old.margin?.plus(position.margin ?? ZERO) ?? position.margin,
      },
    };
  },

  value(holding, marketDay) {
    const { quote, findings } = priceInOwnCurrency(holding, PRICING, marketDay);
    if (!quote) return withFindings([], findings);
    const { instrument, position } = holding;
    const { quantity, futures = [], margin = ZERO } = position;
    const { kind, id, multiplier = ONE } = instrument;
    const { method, currency } = quote;
    const openingValue = sum(futures, (lot) => lot.openingValue).plus(margin);
    const localValue = money(scale(quantity.times(multiplier), quote).minus(openingValue), currency);
    const workings = `${quantity.toString()} * ${multiplier.toString()} * ${describeRatio(quote)} - (${openingValue.toString()})`;
    const line = {
      kind,
      ref: id,
      method,
      currency,
      localValue,
      localCost: ZERO.minus(margin),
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
