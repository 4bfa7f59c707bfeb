/** The end of steps a and b: each class takes its share of the day's result, and bears its own fees. */
import { required } from '../basics/collections';
import type { Day } from '../basics/days';
import { sum, ZERO, type Decimal } from '../basics/decimal';
import type { Books } from '../booking/books';
import type { Distribution } from '../booking/distributions';
import { COMPUTED_FEES, hasUnits, type ClassState, type FeeBases, type Fees } from '../ledger/capital';
import { splitByShares } from '../ledger/class-shares';
import { posted, type Posting } from '../ledger/ledger';
import type { MarketDay } from '../market/market';
import { withFindings, type RuleFinding, type WithFindings } from '../model/findings';
import type { ClassTerms } from '../model/records';
import { classNamed } from '../model/terms';
import { addLines, valueLines, type BalanceSheet } from '../valuation/balance-sheet';
import { feeLines, type ValuedFund } from '../valuation/value-fund';
import { dailyFeesOf, feeBasesOf, NO_DAILY_FEES } from './daily';
import { measureOf, performanceFee, shifted, withFeeEnded, type Measure } from './performance';

export interface ClassNav {
  readonly terms: ClassTerms;
  readonly last: ClassState;
  readonly nav: Decimal;
  readonly dailyFees: FeeBases;
  /** The performance fee as it stands today, and what it is measured from. */
  readonly accruedFee: Decimal;
  readonly measure: Measure | undefined;
  /** Everything that it alone bore today, distributions aside. */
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
interface ClassBeforeFees {
  readonly last: ClassState;
  readonly nav: Decimal;
  /** What fee accruals have charged to it alone. */
  readonly costs: Decimal;
  readonly distributedPerUnit: Decimal;
  /** Its part of what emptied classes left behind. */
  readonly leftOver: Decimal;
}

/** The common result is the change in net assets that is no class's own. */
function shareResult(
  { sheet, classes, classCosts }: ValuedFund,
  distributions: readonly Distribution[],
  currency: string,
): ClassBeforeFees[] {
  const paidOut = ({ id }: ClassState, what: 'amount' | 'perUnit'): Decimal =>
    sum(distributions, (distribution) => (distribution.classId === id ? distribution[what] : ZERO));
  const costsOf = (state: ClassState): Decimal => (hasUnits(state) ? (classCosts.get(state.id) ?? ZERO) : ZERO);
  const carried = (state: ClassState): Decimal =>
    hasUnits(state) ? state.nav.minus(costsOf(state)).minus(paidOut(state, 'amount')) : ZERO;
  const parts = splitByShares(sheet.nav.minus(sum(classes, carried)), classes, currency);
  const leftOver = splitByShares(
    sum(classes, (state) => (hasUnits(state) ? ZERO : state.nav)),
    classes,
    currency,
  );
  return classes.map((last) => ({
    last,
    nav: carried(last).plus(parts.get(last.id) ?? ZERO),
    costs: costsOf(last),
    distributedPerUnit: paidOut(last, 'perUnit'),
    leftOver: leftOver.get(last.id) ?? ZERO,
  }));
}

function chargeClass(
  before: ClassBeforeFees,
  dailyFees: FeeBases,
  lastDate: Day,
  marketDay: MarketDay,
): WithFindings<ClassNav> {
  const { costs, distributedPerUnit, leftOver } = before;
  const terms = required(classNamed(marketDay.terms, before.last.id), 'a class');
  const last = terms.performanceFee ? before.last : withFeeEnded(before.last, lastDate);
  const daily = dailyFees.management.plus(dailyFees.depositary);
  const gross = before.nav.minus(daily).plus(last.accruedFee);
  const { result: found, findings } = measureOf(last, terms.performanceFee, { lastDate, nav: gross }, marketDay);
  // A distribution lowers the mark, and what an emptied class left is no gain.
  const measure = found && shifted(found, leftOver.div(last.units).minus(distributedPerUnit));
  const accruedFee = measure ? performanceFee(measure, gross, last.units, marketDay.terms.currency) : ZERO;
  const ownFees = daily.plus(accruedFee).minus(last.accruedFee).plus(costs);
  return withFindings(
    { terms, last, nav: gross.minus(accruedFee), dailyFees, accruedFee, measure, ownFees, distributedPerUnit },
    findings,
  );
}

function feePostings({ last, dailyFees, accruedFee }: ClassNav, currency: string): Posting[] {
  const charges: Fees = { ...dailyFees, performance: accruedFee.minus(last.accruedFee) };
  return COMPUTED_FEES.map((name) => ({
    debit: 'fees',
    credit: 'fee-payable',
    amount: charges[name],
    currency,
    ref: name,
    cause: `${name} fee of class ${last.id}`,
  }));
}

/** Art. 15/18. */
export function chargeFees(valued: ValuedFund, { last, portfolio, capital }: Books, marketDay: MarketDay): NetAssets {
  const { terms } = marketDay;
  const feeBases = feeBasesOf(valued.sheet, terms);
  const daily = dailyFeesOf({ ...last, classes: valued.classes }, feeBases, marketDay);
  const charged = shareResult(valued, capital.distributions, terms.currency).map((before) =>
    chargeClass(before, daily.get(before.last.id) ?? NO_DAILY_FEES, last.date, marketDay),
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
