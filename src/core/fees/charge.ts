/** The end of steps a and b: each class takes its share of the day's result, and bears its own fees. */
import { required } from '../basics/collections';
import type { Day } from '../basics/days';
import { type Decimal, sum, ZERO } from '../basics/decimal';
import type { Books } from '../booking/books';
import { type ClassState, type FeeBases, type Fees, hasUnits, type Hedge, NO_FEES } from '../ledger/capital';
import { accountOfFee } from '../ledger/chart';
import { borneByAUnit, type ClassActions, type Distribution } from '../ledger/class-actions';
import { splitByShares, withoutHedges } from '../ledger/class-shares';
import { posted, type Posting } from '../ledger/ledger';
import type { MarketDay } from '../market/market';
import { type RuleFinding, withFindings, type WithFindings } from '../model/findings';
import type { ClassTerms } from '../model/records';
import { classNamed } from '../model/terms';
import { addLines, type BalanceSheet, valueLines } from '../valuation/balance-sheet';
import { feeLines, type ValuedFund } from '../valuation/value-fund';
import { dailyFeesOf, feeBasesOf } from './daily';
import { type Measure, measureOf, performanceFee, shifted, withFeeEnded } from './performance';

export interface ClassNav {
  readonly terms: ClassTerms;
  readonly last: ClassState;
  readonly nav: Decimal;
  readonly dailyFees: Fees;
  /** Its own FX contracts, and what they have gained since the last close. */
  readonly hedge: Hedge | undefined;
  readonly hedgeGain: Decimal;
  /** The performance fee as it stands today, and what it is measured from. */
  readonly accruedFee: Decimal;
  readonly measure: Measure | undefined;
  /** The fees that it alone bore today. */
  readonly ownFees: Decimal;
  readonly distributedPerUnit: Decimal;
}

export interface NetAssets {
  /** With the day's fees in it. */
  readonly sheet: BalanceSheet;
  readonly feeBases: FeeBases;
  readonly classes: readonly ClassNav[];
  readonly postings: readonly Posting[];
  readonly findings: readonly RuleFinding[];
}

/** A class before the fees that the day computes. */
interface ClassBeforeFees extends Pick<ClassNav, 'last' | 'nav' | 'hedge' | 'hedgeGain'> {
  /** What fee accruals have charged to it alone. */
  readonly costs: Decimal;
  readonly distributedPerUnit: Decimal;
  /** Its part of what emptied classes left behind. */
  readonly leftOver: Decimal;
}

/** The common result is the change in net assets that is no class's own. */
function shareResult(
  { sheet, classes, classCosts, hedges }: ValuedFund,
  { distributions, splits }: ClassActions,
  currency: string,
): ClassBeforeFees[] {
  const ownOf = ({ id }: ClassState): Distribution[] => distributions.filter(({ classId }) => classId === id);
  const costsOf = (state: ClassState): Decimal => (hasUnits(state) ? (classCosts.get(state.id) ?? ZERO) : ZERO);
  const hedgeGainOf = (state: ClassState): Decimal =>
    hasUnits(state) ? (hedges.get(state.id)?.result ?? ZERO).minus(state.hedge?.result ?? ZERO) : ZERO;
  const carried = (state: ClassState): Decimal =>
    hasUnits(state)
      ? state.nav
          .plus(hedgeGainOf(state))
          .minus(costsOf(state))
          .minus(sum(ownOf(state), ({ amount }) => amount))
      : ZERO;
  const parts = splitByShares(sheet.nav.minus(sum(classes, carried)), withoutHedges(classes), currency);
  const made = splits.map(({ split }) => split);
  const leftOver = splitByShares(
    sum(classes, (state) => (hasUnits(state) ? ZERO : state.nav)),
    classes,
    currency,
  );
  return classes.map((last) => ({
    last,
    nav: carried(last).plus(parts.get(last.id) ?? ZERO),
    costs: costsOf(last),
    hedge: hedges.get(last.id),
    hedgeGain: hedgeGainOf(last),
    distributedPerUnit: sum(ownOf(last), (distribution) => borneByAUnit(distribution, made)),
    leftOver: leftOver.get(last.id) ?? ZERO,
  }));
}

function chargeClass(
  before: ClassBeforeFees,
  dailyFees: Fees,
  lastDate: Day,
  marketDay: MarketDay,
): WithFindings<ClassNav> {
  const { costs, distributedPerUnit, leftOver, hedge, hedgeGain } = before;
  const terms = required(classNamed(marketDay.terms, before.last.id), 'a class');
  const last = terms.performanceFee ? before.last : withFeeEnded(before.last, lastDate);
  const daily = sum(Object.values(dailyFees), (fee) => fee);
  const gross = before.nav.minus(daily).plus(last.accruedFee);
  const { result: found, findings } = measureOf(last, terms.performanceFee, { lastDate, nav: gross }, marketDay);
  // A distribution lowers the mark, and what an emptied class left is no gain.
  const measure = found && shifted(found, leftOver.div(last.units).minus(distributedPerUnit));
  const accruedFee = measure ? performanceFee(measure, gross, last.units, marketDay.terms.currency) : ZERO;
  const ownFees = daily.plus(accruedFee).minus(last.accruedFee).plus(costs);
  return withFindings(
    {
      terms,
      last,
      nav: gross.minus(accruedFee),
      dailyFees,
      hedge,
      hedgeGain,
      accruedFee,
      measure,
      ownFees,
      distributedPerUnit,
    },
    findings,
  );
}

function feePostings({ last, dailyFees, accruedFee }: ClassNav, currency: string): Posting[] {
  const charges: Fees = { ...dailyFees, performance: accruedFee.minus(last.accruedFee) };
  return Object.entries(charges).map(([name, amount]) => ({
    debit: accountOfFee(name),
    credit: 'fee-payable',
    amount,
    classId: last.id,
    currency,
    ref: name,
    cause: `${name} fee of class ${last.id}`,
  }));
}

/** Art. 15/18. */
export function chargeFees(
  valued: ValuedFund,
  { last, portfolio, capital, actions }: Books,
  marketDay: MarketDay,
): NetAssets {
  const { terms } = marketDay;
  const feeBases = feeBasesOf(valued.sheet, terms);
  const daily = dailyFeesOf({ ...last, classes: valued.classes }, feeBases, marketDay);
  const charged = shareResult(valued, actions, terms.currency).map((before) =>
    chargeClass(before, daily.get(before.last.id) ?? NO_FEES, last.date, marketDay),
  );
  const classes = charged.map(({ result }) => result);
  const postings = classes.flatMap((classNav) => feePostings(classNav, terms.currency));
  const owed = feeLines([portfolio.ledger, posted(capital.ledger, postings)]);
  return {
    sheet: addLines(valueLines(owed, valued.rates), valued.withoutFees),
    feeBases,
    classes,
    postings,
    findings: charged.flatMap(({ findings }) => findings),
  };
}
