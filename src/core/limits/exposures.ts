/** What a day's lines come to, as the investment limits count them. All values are in the fund's currency. */

import { addTo, type Decimal, greater, isPositive, ONE, ZERO } from '../basics/decimal';
import { majorOf, money, unitOf } from '../basics/money';
import { scale, whole } from '../basics/ratio';
import { legsOf } from '../instruments/contracts/fx';
import { kindOf } from '../instruments/kinds';
import type { Portfolio } from '../ledger/portfolio';
import { instrumentOn, type MarketDay } from '../market/market';
import { priceOf } from '../market/price-choice';
import { best, latest, type PickPrice, quoteOf } from '../market/quotes';
import { atTheDaysRate } from '../market/rates';
import type { Line } from '../model/lines';
import type { Instrument, Trade } from '../model/records';
import type { ValuedLine } from '../valuation/balance-sheet';

export const UNNAMED = 'unnamed';

export interface Exposure {
  readonly instrument: Instrument;
  readonly value: Decimal;
}

export interface Exposures {
  readonly lines: readonly ValuedLine[];
  /** The lines of each instrument, added up. */
  readonly held: readonly Exposure[];
  /** Shares and debt, with the commitments on them. None is below zero. */
  readonly securities: readonly Exposure[];
  /** What is left of each underlying's and currency's commitments once they are netted and set off. */
  readonly commitments: readonly Decimal[];
  /** The trade behind a deposit's, a repo's or an FX contract's line. */
  readonly tradeOf: (line: Line) => Trade | undefined;
  readonly marketDay: MarketDay;
}

export const issuerOf = ({ issuer, id }: Instrument): string => issuer ?? id;

export function totalsBy<T>(
  items: Iterable<T>,
  nameOf: (item: T) => string | undefined,
  valueOf: (item: T) => Decimal,
): Map<string, Decimal> {
  const totals = new Map<string, Decimal>();
  for (const item of items) {
    const name = nameOf(item);
    if (name !== undefined) addTo(totals, name, valueOf(item));
  }
  return totals;
}

/** A future's is at its own price. Any other's is at its underlying's, or else its strike or its own, times its delta. */
function commitmentOf({ quantity = ZERO, quote: own }: Line, instrument: Instrument, marketDay: MarketDay): Decimal {
  const { market, day, terms } = marketDay;
  const { kind, underlyingId = '', strike, optionType, multiplier = ONE, currency } = instrument;
  const underlying = kind === 'future' ? undefined : instrumentOn(market, market.idOf(underlyingId), day);
  const ofUnderlying =
    underlying && priceOf({ instrument: underlying, short: false, marketDay }, kindOf(underlying), undefined).result;
  const quote =
    ofUnderlying ??
    (strike && kind !== 'future' ? { ...whole(strike.times(unitOf(currency))), currency: majorOf(currency) } : own);
  if (!quote) return ZERO;
  const delta =
    kind === 'future' ? ONE : (latestDelta(instrument, marketDay) ?? (optionType === 'put' ? ONE.neg() : ONE));
  return money(
    atTheDaysRate(scale(quantity.times(multiplier).times(delta), quote), quote.currency, marketDay),
    terms.currency,
  );
}

function latestDelta(instrument: Instrument, marketDay: MarketDay): Decimal | undefined {
  const inWholeUnits = { ...instrument, currency: marketDay.terms.currency };
  const pick: PickPrice = (prices) => {
    const delta = best(prices, 'delta');
    return quoteOf(delta && { ...delta, currency: undefined }, 'close', inWholeUnits);
  };
  return latest({ instrument, short: false, marketDay }, pick)?.times;
}

/** As far as zero, against a holding on the other side. */
const setOff = (commitment: Decimal, held = ZERO): Decimal =>
  commitment.isNegative() === held.isNegative() ? commitment.abs() : greater(commitment.abs().minus(held.abs()), ZERO);

/** A class's hedge is left out. */
function currencyCommitments(lines: readonly ValuedLine[], { contracts }: Portfolio, marketDay: MarketDay): Decimal[] {
  const { currency: own } = marketDay.terms;
  const legs = [...contracts.values()]
    .filter(({ trade }) => trade.kind === 'fx-forward' && trade.classId === undefined)
    .flatMap(({ trade }) =>
      legsOf(trade, own).map(({ amount, currency }, index) => ({
        amount: index === 0 ? amount : amount.neg(),
        currency,
      })),
    );
  if (legs.length === 0) return [];
  const foreign = ({ currency }: { currency: string }): string | undefined => (currency === own ? undefined : currency);
  const held = totalsBy(
    lines,
    ({ line }) => foreign(line),
    ({ value }) => value,
  );
  const committed = totalsBy(legs, foreign, ({ amount, currency }) =>
    money(atTheDaysRate(amount, currency, marketDay), own),
  );
  return [...committed].map(([currency, commitment]) => setOff(commitment, held.get(currency)));
}

export function exposuresOf(lines: readonly ValuedLine[], portfolio: Portfolio, marketDay: MarketDay): Exposures {
  const { market, day } = marketDay;
  const held = new Map<string, Exposure>();
  const committed = new Map<string, Decimal>();
  for (const { line, value } of lines) {
    const { instrument } = line;
    if (!instrument) continue;
    const { id, underlyingId = id } = instrument;
    held.set(id, { instrument, value: held.get(id)?.value.plus(value) ?? value });
    if (kindOf(instrument).isDerivative)
      addTo(committed, market.idOf(underlyingId), commitmentOf(line, instrument, marketDay));
  }
  const withCommitments = new Map(held);
  for (const [id, commitment] of committed) {
    const instrument = instrumentOn(market, id, day);
    if (instrument) withCommitments.set(id, { instrument, value: commitment.plus(held.get(id)?.value ?? ZERO) });
  }
  const heldOf = (id: string): Decimal | undefined => {
    const exposure = held.get(id);
    return exposure && !kindOf(exposure.instrument).isDerivative ? exposure.value : undefined;
  };
  return {
    lines,
    held: [...held.values()],
    securities: [...withCommitments.values()].filter(
      ({ instrument, value }) => (instrument.kind === 'equity' || kindOf(instrument).isDebt) && isPositive(value),
    ),
    commitments: [
      ...[...committed].map(([id, commitment]) => setOff(commitment, heldOf(id))),
      ...currencyCommitments(lines, portfolio, marketDay),
    ],
    tradeOf: ({ instrument, holding, ref }) =>
      instrument || holding === undefined ? undefined : portfolio.contracts.get(ref)?.trade,
    marketDay,
  };
}
