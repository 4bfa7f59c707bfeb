/** What is worth quantity x price: shares, fund units, options, rights and OTC derivatives. */
import { type Decimal, ONE } from '../basics/decimal';
import { money } from '../basics/money';
import { describeRatio, multiply, scale } from '../basics/ratio';
import { traded } from '../ledger/movements';
import { best, bySource, closeOrLastTrade, quoteOf, settlementOrSide } from '../market/quotes';
import { finding, type RuleFinding, withFindings } from '../model/findings';
import type { Instrument } from '../model/records';
import { priceOfHolding } from './holding-price';
import type { InstrumentKind } from './kind';

function byQuantity(pricing: Omit<InstrumentKind, 'trade' | 'value'>, hasMultiplier = false): InstrumentKind {
  const multiplierOf = ({ multiplier = ONE }: Instrument): Decimal => (hasMultiplier ? multiplier : ONE);
  return {
    ...pricing,

    trade({ instrument, position }, { trade, quantity, price, payment, costs }) {
      const paid = payment('investments', multiply(quantity.times(price), multiplierOf(instrument)));
      return {
        position: { quantity: position.quantity.plus(quantity), roundedOff: position.roundedOff },
        postings: [paid, costs],
        movements: [traded(instrument.id, trade.id, quantity, paid)],
      };
    },

    value(holding, marketDay) {
      const { quote, activity, findings } = priceOfHolding(holding, pricing, marketDay);
      if (!quote) return withFindings([], findings);
      const { instrument } = holding;
      const { quantity } = holding.position;
      const multiplier = multiplierOf(instrument);
      const size = multiply(quantity, multiplier);
      const line = {
        kind: instrument.kind,
        ref: instrument.id,
        method: quote.method,
        currency: quote.currency,
        localValue: money(scale(size, quote), quote.currency),
        holding: instrument.id,
        instrument,
        quantity,
        quote,
        multiplier,
        activity,
        workings: quote.over === ONE ? undefined : `${size.toString()} * ${describeRatio(quote)}`,
      };
      return withFindings([line], findings);
    },
  };
}

/** Art. 7(1), 10/11. */
export const SHARE = byQuantity({ marketPrice: closeOrLastTrade, tradingDaysNeeded: 20 });

/** Art. 7(6): the published unit price is its close. */
export const FUND_UNIT = byQuantity({
  marketPrice: (prices, query) =>
    bySource(prices, query, (own) => quoteOf(best(own, 'close'), 'unit-price', query.instrument)),
});

/** Art. 9(1)-(2). */
export const OPTION = byQuantity(
  { isDerivative: true, mayBeShort: true, expires: true, canBeExercised: true, marketPrice: settlementOrSide },
  true,
);

/** A call that trades like a share. Its multiplier is the shares that it buys, and no part of its value. */
export const RIGHT = byQuantity({
  isDerivative: true,
  expires: true,
  canBeExercised: true,
  marketPrice: (prices, query) => closeOrLastTrade(prices, query) ?? settlementOrSide(prices, query),
});

/** Art. 9(5): it has no market, so it takes an estimate. */
export const OTC = byQuantity({ isDerivative: true, mayBeShort: true }, true);

const neverHeld = ({ id }: Instrument): RuleFinding[] => [
  finding(
    'unbookable',
    id,
    `${id} is an index, which cannot be held. Amend the record that names it. An option on it is closed with a sale.`,
  ),
];

/** A benchmark, or the underlying of a derivative. */
export const INDEX: InstrumentKind = {
  marketPrice: closeOrLastTrade,
  trade: ({ instrument, position }) => ({ position, findings: neverHeld(instrument) }),
  value: ({ instrument }) => withFindings([], neverHeld(instrument)),
};
