/** What is worth quantity x price: shares, fund units, options and OTC derivatives. */
import { ONE, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import { describeRatio, multiply, scale } from '../basics/ratio';
import { best, bySource, closeOrLastTrade, quoteOf, settlementOrSide } from '../market/quotes';
import type { Instrument } from '../records';
import type { InstrumentKind } from './kind';

function byQuantity(multiplierOf: (instrument: Instrument) => Decimal): Pick<InstrumentKind, 'trade' | 'value'> {
  return {
    trade({ instrument, position }, { trade, quantity, price, pay }) {
      pay('investments', multiply(quantity.times(price), multiplierOf(instrument)));
      pay('costs', trade.costs ?? ZERO);
      return { quantity: position.quantity.plus(quantity) };
    },
    value({ instrument, position: { quantity } }, appraisal) {
      const quote = appraisal.price();
      if (!quote) return [];
      const { kind, id } = instrument;
      const multiplier = multiplierOf(instrument);
      const size = multiply(quantity, multiplier);
      return [
        {
          kind,
          ref: id,
          method: quote.method,
          currency: quote.currency,
          localValue: money(scale(size, quote), quote.currency),
          holding: id,
          instrument,
          quantity,
          quote,
          multiplier,
          activity: appraisal.activity(),
          workings: quote.over === ONE ? undefined : `${size.toString()} * ${describeRatio(quote)}`,
        },
      ];
    },
  };
}

const security = byQuantity(() => ONE);
const derivative = { ...byQuantity(({ multiplier = ONE }) => multiplier), isDerivative: true };

/** Art. 7(1), 10/11. */
export const SHARE: InstrumentKind = { ...security, marketPrice: closeOrLastTrade, tradingDaysNeeded: 20 };

/** Art. 7(6): the published unit price is its close. */
export const FUND_UNIT: InstrumentKind = {
  ...security,
  marketPrice: (prices, enquiry) =>
    bySource(prices, enquiry, (own) => quoteOf(best(own, 'close'), 'unit-price', enquiry.instrument)),
};

/** Art. 9(1)-(2). */
export const OPTION: InstrumentKind = { ...derivative, marketPrice: settlementOrSide };

/** Art. 9(5): it has no market, so it takes an estimate. */
export const OTC: InstrumentKind = derivative;
