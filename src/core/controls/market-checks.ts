/** Checks on the prices and rates that a day rests on (Art. 16/19). */
import { remember } from '../basics/collections';
import { addDays, type Day } from '../basics/days';
import {
  Decimal,
  describeMove,
  HUNDRED,
  isNegative,
  isPositive,
  movedMoreThan,
  ONE,
  percentOf,
  sum,
  ZERO,
} from '../basics/decimal';
import { invert, quotient, type Ratio } from '../basics/ratio';
import type { FundDay } from '../day';
import { kindOf } from '../instruments/kinds';
import { adjusted } from '../market/adjustment';
import type { Method } from '../rulebooks';
import { isWorkingDay } from '../terms';
import type { BalanceSheet } from '../valuation/balance-sheet';
import type { Line } from '../valuation/line';
import type { Marks } from '../valuation/marks';
import { raise } from './findings';

const STALE_AFTER_WORKING_DAYS = 3;
const DEFAULT_MAX_STALE_PCT = new Decimal(50);
const INSTRUMENT_MOVE_PCT = new Decimal(20);
const RATE_MOVE_PCT = new Decimal(10);
const SCALE = 10;

const NOT_OF_THE_MARKET: ReadonlySet<Method> = new Set<Method>(['override', 'estimate', 'otc-estimate', 'composite']);

const restsOnAnEarlierDay = ({ quote }: Line, day: Day): boolean =>
  quote !== undefined && quote.date < day && !NOT_OF_THE_MARKET.has(quote.method);

function isStale(date: Day, { day, fund }: FundDay): boolean {
  let count = 0;
  for (let back = day; back > date && count <= STALE_AFTER_WORKING_DAYS; back = addDays(back, -1)) {
    if (isWorkingDay(fund.history, back)) count++;
  }
  return count > STALE_AFTER_WORKING_DAYS;
}

function checkMove({ instrument, quote, ref }: Line, before: Marks, now: Marks, on: FundDay): void {
  const [mark, price] = [before.holdings.get(ref), now.holdings.get(ref)?.price];
  if (!instrument || !quote || !price || !mark?.price || mark.currency !== quote.currency) return;
  const carried = adjusted(
    { times: mark.price, over: ONE, currency: mark.currency, date: before.date },
    instrument,
    on,
  );
  const last = carried && quotient(carried);
  if (!last || !movedMoreThan(INSTRUMENT_MOVE_PCT, last, price)) return;
  const move = `The price of ${ref} moved ${describeMove(last, price)}, from ${last.toSD(12).toString()} to ${price.toSD(12).toString()}.`;
  raise(on, 'instrument-move', ref, move);
  if (!kindOf(instrument).isDerivative && (price.gt(last.times(SCALE)) || price.times(SCALE).lt(last))) {
    raise(on, 'price-scale', ref, `${move} Is it in the wrong unit, or is a split missing?`);
  }
}

export function checkPrices(holdings: readonly Line[], before: Marks | undefined, now: Marks, on: FundDay): void {
  const stale = new Map<Day, boolean>();
  for (const line of holdings) {
    const { ref, quote } = line;
    if (before) checkMove(line, before, now, on);
    if (quote && restsOnAnEarlierDay(line, on.day) && remember(stale, quote.date, () => isStale(quote.date, on))) {
      raise(
        on,
        'stale-price',
        ref,
        `The price of ${ref} is of ${quote.date}, over ${STALE_AFTER_WORKING_DAYS} working days ago.`,
      );
    }
  }
}

export function checkStaleness({ lines, totalAssets }: BalanceSheet, on: FundDay): void {
  if (!isWorkingDay(on.fund.history, on.day)) return;
  const stale = sum(
    lines.filter(({ line }) => restsOnAnEarlierDay(line, on.day)),
    ({ value }) => (isNegative(value) ? ZERO : value),
  );
  const limit = on.terms.maxStalePct ?? DEFAULT_MAX_STALE_PCT;
  if (!isPositive(stale) || stale.lte(percentOf(totalAssets, limit))) return;
  const share = stale.times(HUNDRED).div(totalAssets).toFixed(2);
  raise(
    on,
    'stale-portfolio',
    undefined,
    `${share}% of the assets rests on prices of earlier days; the limit is ${limit.toString()}%.`,
  );
}

export function checkRates(before: Marks | undefined, on: FundDay): void {
  for (const [currency, rate] of on.rates) {
    if (rate.date < on.day && isWorkingDay(on.fund.history, on.day)) {
      raise(on, 'stale-rate', currency, `The latest ${currency} rate is of ${rate.date}.`);
    }
    const last = before?.rates.get(currency);
    if (!last) continue;
    // A rate is judged the way round that it is quoted.
    const asQuoted = (ratio: Ratio): Decimal => quotient(rate.times.eq(ONE) ? invert(ratio) : ratio);
    const [from, to] = [asQuoted(last), asQuoted(rate)];
    if (movedMoreThan(RATE_MOVE_PCT, from, to)) {
      raise(
        on,
        'rate-move',
        currency,
        `The ${currency} rate moved ${describeMove(from, to)}, to ${to.toSD(10).toString()}.`,
      );
    }
  }
}
