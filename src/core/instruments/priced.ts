/** What is worth quantity x price: shares, fund units, options and OTC derivatives. */
import { ONE, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { describeRatio, multiply, scale } from '../basics/ratio';
import { best, bySource, closeOrLastTrade, quoteOf, settlementOrSide, type Pricing } from '../market/quotes';
import { withFindings } from '../model/findings';
import type { Instrument } from '../model/records';
import { priceOfHolding } from './holding-price';
import type { InstrumentKind } from './kind';

function byQuantity(pricing: Pricing): InstrumentKind {
  const multiplierOf = ({ multiplier = ONE }: Instrument): Decimal => (pricing.isDerivative ? multiplier : ONE);
  return {
    ...pricing,
    trade: ({ instrument, position }, { trade, quantity, price, payment }) => ({
      position: { quantity: position.quantity.plus(quantity), roundedOff: position.roundedOff },
      postings: [
        payment('investments', multiply(quantity.times(price), multiplierOf(instrument))),
        payment('costs', trade.costs ?? ZERO),
      ],
    }),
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
export const OPTION = byQuantity({ isDerivative: true, marketPrice: settlementOrSide });

/** Art. 9(5): it has no market, so it takes an estimate. */
export const OTC = byQuantity({ isDerivative: true });
