import type { Day } from '../basics/days';
import { Decimal, describeMove, HUNDRED, isPositive, ONE } from '../basics/decimal';
import { kindOf } from '../instruments/kinds';
import { hasUnits } from '../ledger/capital';
import { adjusted } from '../market/adjustment';
import { instrumentOn, movedTo, type MarketDay } from '../market/market';
import { priceOf } from '../market/price-choice';
import { finding, withStake } from '../model/findings';
import type { Quote } from '../model/lines';
import type { Instrument } from '../model/records';
import { newRecordsOf, priceIn, type Check } from './check';

const DEFAULT_GAP_PCT = new Decimal(1);

/** The benchmark's growth since the last day struck, in the fund's currency, if it has prices of both days. */
function growthSince(last: Day, instrument: Instrument, marketDay: MarketDay): Decimal | undefined {
  const quoteOn = (day: MarketDay): Quote | undefined => {
    const quote = priceOf({ instrument, short: false, marketDay: day }, kindOf(instrument), undefined).result;
    return quote?.date === day.day ? quote : undefined;
  };
  const lastDay = movedTo(marketDay, last);
  const now = quoteOn(marketDay);
  const then = now && adjusted(quoteOn(lastDay), instrument, marketDay).result;
  const { currency } = marketDay.terms;
  const from = then && priceIn(currency, then, lastDay);
  return now && from && isPositive(from) ? priceIn(currency, now, marketDay)?.div(from) : undefined;
}

/** A price that parts from its benchmark may lack something that no single input shows, such as a dividend. */
export const offBenchmark: Check = ({ controls, prices, netAssets, marketDay }) => {
  const { market, day, terms } = marketDay;
  const { benchmark, benchmarkGapPct = DEFAULT_GAP_PCT } = terms;
  if (benchmark === undefined) return [];
  const { close, lastPrices } = controls.start;
  const instrument = instrumentOn(market, market.idOf(benchmark), day);
  if (!instrument) {
    const isNew = !close.marks || newRecordsOf(controls, 'funds').length > 0;
    const message = `The benchmark "${benchmark}" has no terms, so the price is not compared with it. Send them, or correct the id.`;
    return isNew ? [finding('ignored-field', benchmark, message)] : [];
  }
  const first = prices.find(({ last }) => hasUnits(last));
  const from = first && lastPrices.get(first.terms.id);
  const growth = close.marks && growthSince(close.marks.date, instrument, marketDay);
  if (!first || !from || !growth) return [];
  const to = first.price.plus(first.distributedPerUnit);
  const gap = to.div(from).minus(growth);
  if (gap.abs().times(HUNDRED).lte(benchmarkGapPct)) return [];
  const moves = `Class ${first.terms.id} moved ${describeMove(from, to)}, and its benchmark ${benchmark} ${describeMove(ONE, growth)}.`;
  const warning = finding(
    'off-benchmark',
    benchmark,
    `${moves} Look for a wrong price, or a missing dividend or trade.`,
  );
  return [withStake(warning, gap.times(netAssets.sheet.nav), terms.currency)];
};
