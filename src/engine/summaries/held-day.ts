/** Picks, from a day that is held, the holdings, prices and records that a person should look at. */

import { groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { type Decimal, sum, ZERO } from '../../core/basics/decimal';
import { majorOf, money } from '../../core/basics/money';
import { type CheckedDay, sizeOf } from '../../core/checks/check';
import { isPricedLine } from '../../core/checks/price-checks';
import { refusalsBearingOn } from '../../core/checks/refusal-checks';
import { marksBefore } from '../../core/ledger/close';
import { instrumentOn } from '../../core/market/market';
import { atTheDaysRate } from '../../core/market/rates';
import type { Input } from '../../core/model/events';
import { holdsThePrice } from '../../core/model/findings';
import type { Finding } from '../../core/model/records';
import type { HeldDay, HeldHolding } from '../state/summaries';

const MOST_NAMED = 20;
const LARGEST = 5;

function holdingsOf({ books, valued, controls, marketDay }: CheckedDay): HeldHolding[] {
  const before = marksBefore(controls.start)?.holdings;
  const lines = groupBy(valued.holdings.filter(isPricedLine), ({ ref }) => ref);
  return [...books.portfolio.positions].map(([ref, { quantity }]) => {
    const { name, currency: quotedIn } = instrumentOn(marketDay.market, ref, marketDay.day) ?? {};
    const own = lines.get(ref) ?? [];
    const currency = own[0]?.quote.currency ?? quotedIn;
    const price = valued.marks.holdings.get(ref)?.price;
    const lastPrice = before?.get(ref)?.price;
    const move = price && lastPrice && price.minus(lastPrice).times(sum(own, sizeOf));
    const effect =
      move && currency ? money(atTheDaysRate(move, currency, marketDay), marketDay.terms.currency) : undefined;
    return { ref, name, quantity, currency, price, lastPrice, effect };
  });
}

/** Those that are named, in that order, and then the largest others. */
function namedAndLargest<T>(
  items: readonly T[],
  rankOf: (item: T) => number | undefined,
  size: (item: T) => Decimal,
): T[] {
  const named = items.filter((item) => rankOf(item) !== undefined).sort((a, b) => (rankOf(a) ?? 0) - (rankOf(b) ?? 0));
  const others = items.filter((item) => rankOf(item) === undefined && !size(item).isZero());
  return [...named.slice(0, MOST_NAMED), ...others.sort((a, b) => size(b).abs().cmp(size(a).abs())).slice(0, LARGEST)];
}

const isBooked = (input: Input): input is HeldDay['records'][number] =>
  input.kind === 'trades' || input.kind === 'cash' || input.kind === 'fee-accruals';

const sizeOfRecord = ({ kind, record }: HeldDay['records'][number]): Decimal =>
  record.amount ?? (kind === 'trades' ? (record.quantity?.times(record.price ?? ZERO) ?? ZERO) : ZERO);

/** Holds come first, and then the largest stakes. */
export const byUrgency = (findings: readonly Finding[]): Finding[] =>
  findings.toSorted(
    (a, b) => Number(holdsThePrice(b)) - Number(holdsThePrice(a)) || (b.atStake ?? ZERO).cmp(a.atStake ?? ZERO),
  );

export function heldDayOf(checked: CheckedDay, all: readonly Finding[]): HeldDay {
  const { valued, controls, marketDay } = checked;
  const { market, day, fund } = marketDay;
  const findings = byUrgency(all);
  const ranks = new Map(findings.map(({ ref }, index) => [ref, index] as const).reverse());
  ranks.delete(undefined);
  const holdings = namedAndLargest(
    holdingsOf(checked),
    ({ ref }) => ranks.get(ref),
    ({ effect = ZERO }) => effect,
  );
  const dateOfPrice = (id: string): Day => valued.holdings.find(({ ref }) => ref === id)?.quote?.date ?? day;
  const prices = holdings
    .flatMap(({ ref }) => market.placedPrices(ref, dateOfPrice(ref)))
    .filter(({ fundId = fund.id }) => fundId === fund.id);
  const rates = [...valued.rates.foreign].flatMap(([currency, { date }]) =>
    ranks.has(currency)
      ? market.placedRates(date).filter(({ base, quote = '' }) => [base, quote].map(majorOf).includes(currency))
      : [],
  );
  const rankOfRecord = ({ kind, record }: HeldDay['records'][number]): number | undefined =>
    ranks.get(record.id) ??
    (kind === 'trades' && record.instrumentId !== undefined ? ranks.get(market.idOf(record.instrumentId)) : undefined);
  return {
    date: day,
    findings,
    holdings,
    quotes: [
      ...prices.map((record) => ({ kind: 'prices', record }) as const),
      ...rates.map((record) => ({ kind: 'rates', record }) as const),
    ],
    records: namedAndLargest(controls.newRecords.filter(isBooked), rankOfRecord, sizeOfRecord),
    refusals: refusalsBearingOn(checked).slice(0, MOST_NAMED),
  };
}

/** Of a day that was held before it could be valued. */
export const bareHeldDay = (date: Day, findings: readonly Finding[]): HeldDay => ({
  date,
  findings,
  holdings: [],
  quotes: [],
  records: [],
  refusals: [],
});
