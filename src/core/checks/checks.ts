/** Art. 16/19: the checks before a price goes out. A new check is a function and one line here. */
import type { MarketDay } from '../market/market';
import { leavesAGap, publishedFindings } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { Finding } from '../model/records';
import { findingsSoFar, type PricedDay } from '../pricing/prices';
import type { Check, Controls } from './check';
import {
  amortisedLimit,
  idleImpairments,
  implausibleLines,
  incompleteInput,
  nonPositiveNav,
  priceMove,
  refusedInput,
  shortPositions,
} from './fund-checks';
import { exchangeRates, holdingPrices, stalePortfolio } from './market-checks';

/** These look at single inputs, so they make sense even when a price or a rate is missing. */
const OF_THE_INPUTS: readonly Check[] = [incompleteInput, refusedInput, shortPositions, holdingPrices, exchangeRates];

/** These look at totals, which mean nothing while a figure is missing. */
const OF_THE_TOTALS: readonly Check[] = [
  nonPositiveNav,
  stalePortfolio,
  implausibleLines,
  amortisedLimit,
  priceMove,
  idleImpairments,
];

/** The findings of a day that is struck for the first time. */
export function checkNewDay(priced: PricedDay, controls: Controls, marketDay: MarketDay): Finding[] {
  const day = { controls, marketDay, ...priced };
  const early = [...findingsSoFar(priced), ...OF_THE_INPUTS.flatMap((check) => check(day))];
  const late = early.some(leavesAGap) ? [] : OF_THE_TOTALS.flatMap((check) => check(day));
  return publishedFindings(marketDay.fund.id, marketDay.day, [...early, ...late], controls.approved);
}

/** A day that is worked out again was checked when it was struck. Only a figure that cannot be had stops it. */
export function checkPastDay(priced: PricedDay, { fund, day }: FundDay): Finding[] {
  const gaps = findingsSoFar(priced).filter(leavesAGap);
  return publishedFindings(fund.id, day, gaps.length > 0 ? gaps : nonPositiveNav(priced));
}
