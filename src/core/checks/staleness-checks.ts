/** Checks on prices of earlier days. */
import { ALWAYS, type Day } from '../basics/days';
import { Decimal, greater, HUNDRED, isPositive, percentOf, sum, ZERO } from '../basics/decimal';
import { scale } from '../basics/ratio';
import { kindOf } from '../instruments/kinds';
import { movedTo, type MarketDay } from '../market/market';
import { isMarketPrice } from '../market/price-choice';
import { latest } from '../market/quotes';
import { finding, NO_FINDINGS, type RuleFinding } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { Line } from '../model/lines';
import type { Instrument } from '../model/records';
import { isWorkingDay, workingDayBefore } from '../model/terms';
import { approvalsOf, sizeOf, staked, type Check } from './check';

const STALE_AFTER_WORKING_DAYS = 3;
const LATE_AFTER_WORKING_DAYS = 3;
const LATE_STAKE_PCT = new Decimal(5);
const LATE_DEBT_STAKE_PCT = new Decimal(1);
const DEFAULT_MAX_STALE_PCT = new Decimal(50);
const NAMED_IN_A_MESSAGE = 5;

const restsOnAnEarlierDay = ({ quote }: Line, day: Day): boolean =>
  quote !== undefined && quote.date < day && isMarketPrice(quote);

/** The working days before the day, latest first. */
function workingDaysBefore({ fund, day }: FundDay, count: number): Day[] {
  const days: Day[] = [];
  while (days.length < count) days.push(workingDayBefore(fund.history, days.at(-1) ?? day));
  return days;
}

/** A price that came on each of the last working days, and has not come today. */
function latePrice(line: Line, instrument: Instrument, recent: readonly Day[], marketDay: MarketDay): RuleFinding[] {
  const { ref, quote, currency, localValue, accrued = ZERO } = line;
  const kind = kindOf(instrument);
  const hadPrice = (day: Day): boolean =>
    kind.marketPrice !== undefined &&
    latest(
      { instrument, short: sizeOf(line).isNegative(), marketDay: movedTo(marketDay, day) },
      kind.marketPrice,
      day,
    ) !== undefined;
  if (!quote || !recent.every(hadPrice)) return [];
  const value = kind.isDebt ? localValue.plus(accrued) : scale(sizeOf(line), quote);
  const message = `${ref} had a price on each of the last ${recent.length} working days, and has none today. Send it.`;
  return [
    staked(
      finding('late-price', ref, message),
      percentOf(value, kind.isDebt ? LATE_DEBT_STAKE_PCT : LATE_STAKE_PCT),
      currency,
      marketDay,
    ),
  ];
}

export const oldPrices: Check = ({ valued, marketDay }) => {
  const { fund, day } = marketDay;
  const isWorking = isWorkingDay(fund.history, day);
  const recent = workingDaysBefore(marketDay, LATE_AFTER_WORKING_DAYS);
  const staleBefore = workingDaysBefore(marketDay, STALE_AFTER_WORKING_DAYS + (isWorking ? 0 : 1)).at(-1) ?? day;
  return valued.holdings.flatMap((line) => {
    const { ref, quote, instrument } = line;
    if (!quote || !instrument || !restsOnAnEarlierDay(line, day)) return NO_FINDINGS;
    if (quote.date >= staleBefore) return isWorking ? latePrice(line, instrument, recent, marketDay) : NO_FINDINGS;
    return finding(
      'stale-price',
      ref,
      `The price of ${ref} is of ${quote.date}, over ${STALE_AFTER_WORKING_DAYS} working days ago.`,
    );
  });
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

/** A feed that is half way through is no reason to strike a day that was held for want of prices. */
export const halfFedDay: Check = ({ controls, valued, netAssets, marketDay: { fund, day } }) => {
  if (!controls.awaitsPrices || !isWorkingDay(fund.history, day)) return [];
  if (approvalsOf(netAssets.sheet.nav, controls).some(({ ref }) => ref === 'stale-portfolio' || ref === 'doubt'))
    return [];
  const before = workingDayBefore(fund.history, day);
  const waiting = valued.holdings.filter(
    (line) => restsOnAnEarlierDay(line, day) && (line.quote?.date ?? ALWAYS) >= before,
  );
  if (waiting.length === 0) return [];
  const names = waiting.slice(0, NAMED_IN_A_MESSAGE).map(({ ref }) => ref);
  const more = waiting.length > names.length ? ` and ${waiting.length - names.length} more` : '';
  const message = `The day was held for want of prices, and still lacks those of ${names.join(', ')}${more}. A new trigger strikes it without them.`;
  return [finding('stale-portfolio', undefined, message)];
};
