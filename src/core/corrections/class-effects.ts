/** What an error did to each class: its part of a late record's effect, and what its own deals differ by. */
import { addTo, type Decimal, takeFrom, ZERO } from '../basics/decimal';
import { money } from '../basics/money';
import { type DayRecord, type Leg, legOf } from '../closing/day-record';
import type { Deal } from '../dealing/settlement';
import { splitByShares, withoutHedges } from '../ledger/class-shares';
import { inFundCurrency } from '../market/rates';
import type { PricedClass } from '../pricing/prices';
import type { Amendment } from './amendments';
import { type Replayed, withCorrectDeals } from './replay';

/**
 * What the late records change in a day's common result, split by the shares that the day had. `earlier` is what they
 * had changed by the day before. Gives what they have changed by this day, too.
 */
export function lateEffects(
  record: DayRecord,
  commonWorth: Decimal,
  earlier: Decimal,
  currency: string,
): { change: Decimal; amendments: Amendment[] } {
  const change = record.commonWorth ? money(commonWorth.minus(record.commonWorth), currency) : earlier;
  const sizes = withoutHedges(
    record.classes.map(({ id, units, startNav, hedge }) => ({ id, units, nav: startNav, hedge })),
  );
  const parts = change.eq(earlier) ? [] : [...splitByShares(change.minus(earlier), sizes, currency)];
  return { change, amendments: parts.map(([classId, nav]) => ({ classId, nav })) };
}

/** Format 2 kept a leg's price in the fund's currency, and no amount. An order for units came to more or less as its price did. */
function estimatedAmount({ price }: Leg, correct: Deal | undefined, prices: readonly PricedClass[]): Decimal {
  const priced = prices.find(({ terms }) => terms.id === correct?.classId);
  if (!correct || !priced) return ZERO;
  const { amount = ZERO } = legOf(correct);
  return correct.due.order.amount ? amount : money(amount.times(price).div(priced.price), priced.currency);
}

/** `earlier`, and what the day's real deals and distributions brought into each class beyond the correct ones. */
export function dealingGapsAfter(
  earlier: ReadonlyMap<string, Decimal>,
  record: DayRecord,
  { dealing, valued, books, prices }: Replayed,
): Map<string, Decimal> {
  const gaps = new Map(earlier);
  const flows = new Map<string, Decimal>();
  const addFlow = ({ classId, side }: Leg, amount: Decimal): void =>
    addTo(flows, classId, side === 'in' ? amount : amount.neg());
  for (const [{ legs }, deals] of withCorrectDeals(record, dealing)) {
    for (const leg of deals.map(legOf)) addFlow(leg, (leg.amount ?? ZERO).neg());
    for (const leg of legs) {
      const correct = deals.find(({ side }) => side === leg.side);
      addFlow(leg, leg.amount ?? estimatedAmount(leg, correct, prices));
      if (leg.compensation) addTo(gaps, leg.classId, leg.compensation);
    }
  }
  for (const { terms, currency } of prices)
    addTo(gaps, terms.id, inFundCurrency(valued.rates, flows.get(terms.id) ?? ZERO, currency));
  for (const { classId, amount } of record.distributions) takeFrom(gaps, classId, amount);
  for (const { classId, amount } of [...books.actions.distributions, ...(record.reinvested ?? [])])
    addTo(gaps, classId, amount);
  for (const { distribution } of books.actions.reinvestments) takeFrom(gaps, distribution.classId, distribution.amount);
  return gaps;
}
