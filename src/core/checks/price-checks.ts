/** Checks on each holding's price: how far it moved, and what other sources say. */
import { Decimal, describeMove, lesser, movedMoreThan, ONE, ZERO } from '../basics/decimal';
import { quotient } from '../basics/ratio';
import { kindOf } from '../instruments/kinds';
import { marksBefore } from '../ledger/close';
import type { Marks } from '../ledger/marks';
import { adjusted } from '../market/adjustment';
import type { MarketDay } from '../market/market';
import { isMarketPrice, pricesBySource } from '../market/price-choice';
import { finding, NO_FINDINGS, type RuleFinding } from '../model/findings';
import type { Line } from '../model/lines';
import { priceIn, shown, sizeOf, staked, type Check, type CheckedDay } from './check';

const DEFAULT_MOVE_PCT = new Decimal(20);
const CONFIRMED_WITHIN_PCT = new Decimal(1);
const SOURCES_DIFFER_PCT = new Decimal(2);
const SCALE = 10;

type PricedLine = Line & Required<Pick<Line, 'instrument' | 'quote'>>;

export const isPricedLine = (line: Line): line is PricedLine =>
  line.instrument !== undefined && line.quote !== undefined;

/** The day's market prices from sources other than the one that the line uses, in the line's currency. */
function otherPrices(
  { instrument, quote, quantity }: PricedLine,
  marketDay: MarketDay,
): { source?: string; price: Decimal }[] {
  const ofTheDay = isMarketPrice(quote) && quote.date === marketDay.day;
  const sent = marketDay.market.pricesThrough(instrument.id, marketDay.day)?.prices.length ?? 0;
  if (ofTheDay && (sent === 1 || quote.method === 'weighted-average')) return [];
  return pricesBySource({ instrument, short: quantity?.isNegative() ?? false, marketDay }, kindOf(instrument)).flatMap(
    (other) => {
      const price = ofTheDay && other.source === quote.source ? undefined : priceIn(quote.currency, other, marketDay);
      return price ? { source: other.source, price } : [];
    },
  );
}

function moveOf(line: PricedLine, before: Marks, { valued, marketDay }: CheckedDay): readonly RuleFinding[] {
  const { ref, instrument, quote } = line;
  const mark = before.holdings.get(ref);
  const price = valued.marks.holdings.get(ref)?.price;
  if (!price || !mark?.price || mark.currency !== quote.currency) return NO_FINDINGS;
  const lastUsed = { times: mark.price, over: ONE, currency: mark.currency, date: before.date };
  const { result: carried, findings } = adjusted(lastUsed, instrument, marketDay);
  const last = carried && quotient(carried);
  const { isDebt, isDerivative } = kindOf(instrument);
  const limit = (isDebt ? marketDay.terms.debtMovePct : marketDay.terms.instrumentMovePct) ?? DEFAULT_MOVE_PCT;
  if (!last || !movedMoreThan(lesser(limit, DEFAULT_MOVE_PCT), last, price)) return findings;

  const move = `The price of ${ref} moved ${describeMove(last, price)}, from ${shown(last)} to ${shown(price)}.`;
  const isConfirmed = otherPrices(line, marketDay).some(
    (other) => !movedMoreThan(CONFIRMED_WITHIN_PCT, price, other.price),
  );
  const advice = isConfirmed ? 'Another source agrees.' : 'Check it, and whether a corporate action is missing.';
  const stake = isConfirmed ? ZERO : price.minus(last).times(sizeOf(line));
  const isOutOfScale = !isDerivative && (price.gt(last.times(SCALE)) || price.times(SCALE).lt(last));
  return [
    ...findings,
    ...(movedMoreThan(limit, last, price)
      ? [staked(finding('instrument-move', ref, `${move} ${advice}`), stake, quote.currency, marketDay)]
      : []),
    ...(isOutOfScale ? [finding('price-scale', ref, `${move} Is it in the wrong unit, or is a split missing?`)] : []),
  ];
}

/** Each price against the one last used, corporate actions aside. */
export const priceMovesOfHoldings: Check = (checked) => {
  const before = marksBefore(checked.controls.start);
  return before ? checked.valued.holdings.filter(isPricedLine).flatMap((line) => moveOf(line, before, checked)) : [];
};

/** A feed that has no quote often sends 0. */
export const zeroPrices: Check = ({ valued }) =>
  valued.holdings
    .filter(isPricedLine)
    .filter(({ instrument, quote }) => quote.times.isZero() && isMarketPrice(quote) && !kindOf(instrument).isDerivative)
    .map(({ ref, quote }) =>
      finding(
        'price-scale',
        ref,
        `The price of ${ref} of ${quote.date} is 0. If it is worth nothing, send an override.`,
      ),
    );

export const differingSources: Check = ({ valued, marketDay }) =>
  valued.holdings.filter(isPricedLine).flatMap((line) => {
    const { ref, quote } = line;
    const others = isMarketPrice(quote) ? otherPrices(line, marketDay) : [];
    if (others.length === 0) return NO_FINDINGS;
    const used = quotient(quote);
    const gap = ({ price }: { price: Decimal }): Decimal => price.minus(used).abs();
    const furthest = others.reduce((found, other) => (gap(other).gt(gap(found)) ? other : found));
    if (!movedMoreThan(SOURCES_DIFFER_PCT, used, furthest.price)) return NO_FINDINGS;
    const message = `${ref} is valued at ${shown(used)}, and ${furthest.source ?? 'a price with no source'} has ${shown(furthest.price)}. Find out which is right.`;
    return staked(
      finding('sources-differ', ref, message),
      gap(furthest).times(sizeOf(line)),
      quote.currency,
      marketDay,
    );
  });
