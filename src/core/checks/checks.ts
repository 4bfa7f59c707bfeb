/** Art. 16/19: the checks before a price goes out. A new check is a function and one line here. */
import { append } from '../basics/collections';
import { type Decimal, HUNDRED, isPositive, percentOf, sum, ZERO } from '../basics/decimal';
import type { MarketDay } from '../market/market';
import {
  distinctFindings,
  finding,
  type FindingCode,
  holdsThePrice,
  leavesAGap,
  publishedFindings,
  type RuleFinding,
} from '../model/findings';
import type { FundDay } from '../model/fund';
import type { Finding, FundTerms } from '../model/records';
import { findingsSoFar, type PricedDay } from '../pricing/prices';
import { offBenchmark } from './benchmark-check';
import { approvalsOf, type Check, type Controls } from './check';
import {
  hedgeRatios,
  indexMoves,
  offMarketActions,
  offMarketExercises,
  overdueItems,
  unknownAccounts,
} from './event-checks';
import { amortisedLimit, implausibleLines, nonPositiveNav, priceMove } from './fund-checks';
import { doubtfulRepayments, expiredDerivatives, idleImpairments, shortPositions } from './holding-checks';
import { differingSources, priceMovesOfHoldings, zeroPrices } from './price-checks';
import { exchangeRates } from './rate-checks';
import { bondsWithoutCoupon, endedFees, ignoredFields, unknownBalances, wholeHoldings } from './record-checks';
import { incompleteInput, refusedInput } from './refusal-checks';
import { revertedToday } from './reversions';
import { halfFedDay, oldPrices, stalePortfolio } from './staleness-checks';
import { offMarketExchanges, offMarketTrades, tradesBeforeOpening } from './trade-checks';

/** These look at single inputs, so they make sense even when a price or a rate is missing. */
const OF_THE_INPUTS: readonly Check[] = [
  incompleteInput,
  refusedInput,
  shortPositions,
  expiredDerivatives,
  doubtfulRepayments,
  priceMovesOfHoldings,
  zeroPrices,
  oldPrices,
  differingSources,
  exchangeRates,
  revertedToday,
  offMarketTrades,
  offMarketExchanges,
  tradesBeforeOpening,
  ignoredFields,
  bondsWithoutCoupon,
  unknownBalances,
  endedFees,
  overdueItems,
  unknownAccounts,
  indexMoves,
  offMarketActions,
  offMarketExercises,
];

/** These look at totals, which mean nothing while a figure is missing. */
const OF_THE_TOTALS: readonly Check[] = [
  nonPositiveNav,
  stalePortfolio,
  halfFedDay,
  implausibleLines,
  amortisedLimit,
  priceMove,
  offBenchmark,
  wholeHoldings,
  idleImpairments,
  hedgeRatios,
];

/** Too much at stake holds the price, in a fund whose terms say how much that is. */
function tooMuchDoubt(
  findings: readonly RuleFinding[],
  nav: Decimal,
  { maxDoubtPct, currency }: FundTerms,
): RuleFinding[] {
  if (!maxDoubtPct) return [];
  const stakeOf = ({ atStake }: RuleFinding): Decimal => atStake?.amount ?? ZERO;
  const doubt = sum(distinctFindings(findings), stakeOf);
  if (doubt.lte(percentOf(nav, maxDoubtPct)) || !isPositive(nav)) return [];
  const share = `${doubt.times(HUNDRED).div(nav).toFixed(2)}% of the NAV; the limit is ${maxDoubtPct.toString()}%`;
  const { message: largest } = findings.reduce((found, other) => (stakeOf(other).gt(stakeOf(found)) ? other : found));
  return [
    finding(
      'doubt',
      undefined,
      `The day's warnings put ${currency} ${doubt.toString()} at stake, ${share}. The largest: ${largest}`,
    ),
  ];
}

/** The findings of a day that is struck for the first time. */
export function checkNewDay(priced: PricedDay, controls: Controls, marketDay: MarketDay): Finding[] {
  const { fund, day, terms } = marketDay;
  const { nav } = priced.netAssets.sheet;
  const checked = { controls, marketDay, ...priced };
  const findings = [...findingsSoFar(priced), ...OF_THE_INPUTS.flatMap((check) => check(checked))];
  if (!findings.some(leavesAGap)) {
    append(
      findings,
      OF_THE_TOTALS.flatMap((check) => check(checked)),
    );
    append(findings, tooMuchDoubt(findings, nav, terms));
  }
  const approvals = approvalsOf(nav, controls);
  return publishedFindings(fund.id, day, findings, approvals).map((published) => {
    const outdated =
      holdsThePrice(published) && controls.approvals.findLast(({ ref, amount }) => amount && ref === published.code);
    if (!outdated || approvals.includes(outdated)) return published;
    const why = `Approval ${outdated.id} is of a NAV of ${String(outdated.amount)}, and the NAV is ${nav.toString()}.`;
    return { ...published, message: `${published.message} ${why}` };
  });
}

/** A day that is worked out again was checked when it was struck. Only a figure that cannot be had stops it. */
export function checkPastDay(priced: PricedDay, { fund, day }: FundDay): Finding[] {
  const gaps = findingsSoFar(priced).filter(leavesAGap);
  return publishedFindings(fund.id, day, gaps.length > 0 ? gaps : nonPositiveNav(priced));
}

/** A day that is held like this is not struck by itself until the whole feed of prices has come. */
export function isHeldForPrices(findings: readonly Finding[]): boolean {
  const has = (code: FindingCode): boolean => findings.some((published) => published.code === code);
  return has('missing-price') || has('stale-portfolio') || (has('doubt') && has('late-price'));
}
