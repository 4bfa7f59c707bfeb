/** Checks on the prices and rates that a day rests on. */
import { append, getOrCreate } from '../basics/collections';
import { addDays, type Day } from '../basics/days';
import {
  Decimal,
  describeMove,
  greater,
  HUNDRED,
  isPositive,
  movedMoreThan,
  ONE,
  percentOf,
  sum,
  ZERO,
} from '../basics/decimal';
import { invert, quotient, type Ratio } from '../basics/ratio';
import { kindOf } from '../instruments/kinds';
import { adjusted } from '../market/adjustment';
import { finding, NO_FINDINGS, type RuleFinding } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { Line } from '../model/lines';
import type { Method } from '../model/rulebooks';
import { isWorkingDay } from '../model/terms';
import type { Check, CheckedDay } from './check';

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

function instrumentMove(
  { instrument, quote, ref }: Line,
  { books, valued, marketDay }: CheckedDay,
): readonly RuleFinding[] {
  const { lastMarks } = books;
  const mark = lastMarks?.holdings.get(ref);
  const price = valued.marks.holdings.get(ref)?.price;
  if (!lastMarks || !instrument || !quote || !price || !mark?.price || mark.currency !== quote.currency)
    return NO_FINDINGS;
  const lastUsed = { times: mark.price, over: ONE, currency: mark.currency, date: lastMarks.date };
  const { result: carried, findings } = adjusted(lastUsed, instrument, marketDay);
  const last = carried && quotient(carried);
  if (!last || !movedMoreThan(INSTRUMENT_MOVE_PCT, last, price)) return findings;
  const move = `The price of ${ref} moved ${describeMove(last, price)}, from ${last.toSD(12).toString()} to ${price.toSD(12).toString()}.`;
  const isOutOfScale = !kindOf(instrument).isDerivative && (price.gt(last.times(SCALE)) || price.times(SCALE).lt(last));
  const scale = finding('price-scale', ref, `${move} Is it in the wrong unit, or is a split missing?`);
  return [...findings, finding('instrument-move', ref, move), ...(isOutOfScale ? [scale] : [])];
}

/** Each holding's price: how far it moved, and how old it is. */
export const holdingPrices: Check = (checked) => {
  const { marketDay } = checked;
  const stale = new Map<Day, boolean>();
  const findings: RuleFinding[] = [];
  for (const line of checked.valued.holdings) {
    const { ref, quote } = line;
    append(findings, instrumentMove(line, checked));
    if (
      quote &&
      restsOnAnEarlierDay(line, marketDay.day) &&
      getOrCreate(stale, quote.date, () => isStale(quote.date, marketDay))
    ) {
      const message = `The price of ${ref} is of ${quote.date}, over ${STALE_AFTER_WORKING_DAYS} working days ago.`;
      findings.push(finding('stale-price', ref, message));
    }
  }
  return findings;
};

export const stalePortfolio: Check = ({ netAssets, marketDay: { fund, day, terms } }) => {
  if (!isWorkingDay(fund.history, day)) return [];
  const { lines, totalAssets } = netAssets.sheet;
  const old = lines.filter(({ line }) => restsOnAnEarlierDay(line, day));
  const stale = sum(old, ({ value }) => greater(value, ZERO));
  const limit = terms.maxStalePct ?? DEFAULT_MAX_STALE_PCT;
  if (!isPositive(stale) || stale.lte(percentOf(totalAssets, limit))) return [];
  const share = stale.times(HUNDRED).div(totalAssets).toFixed(2);
  return [
    finding(
      'stale-portfolio',
      undefined,
      `${share}% of the assets rests on prices of earlier days; the limit is ${limit.toString()}%.`,
    ),
  ];
};

/** Each rate: how old it is, and how far it moved. */
export const exchangeRates: Check = ({ books, valued, marketDay: { fund, day } }) => {
  const findings: RuleFinding[] = [];
  for (const [currency, rate] of valued.rates.foreign) {
    if (rate.date < day && isWorkingDay(fund.history, day))
      findings.push(finding('stale-rate', currency, `The latest ${currency} rate is of ${rate.date}.`));
    const last = books.lastMarks?.rates.get(currency);
    if (!last) continue;
    // A rate's move is measured the way round that it is quoted.
    const asQuoted = (ratio: Ratio): Decimal => quotient(rate.times.eq(ONE) ? invert(ratio) : ratio);
    const from = asQuoted(last);
    const to = asQuoted(rate);
    if (movedMoreThan(RATE_MOVE_PCT, from, to))
      findings.push(
        finding(
          'rate-move',
          currency,
          `The ${currency} rate moved ${describeMove(from, to)}, to ${to.toSD(10).toString()}.`,
        ),
      );
  }
  return findings;
};
