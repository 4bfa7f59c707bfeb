/** Art. 15(4)/18(5), and ESMA's guidelines 34-39-992: a fee on what a class has gained over its mark. */
import { type Day, daysBetween, isYearEnd, yearOf } from '../basics/days';
import { Decimal, greater, isPositive, lesser, percentOf, round, sum, ZERO } from '../basics/decimal';
import { money } from '../basics/money';
import { invert, product, type Ratio, scale, UNITY } from '../basics/ratio';
import { kindOf } from '../instruments/kinds';
import { addFees, type ClassState, hasUnits, type HighWaterMark } from '../ledger/capital';
import { adjusted } from '../market/adjustment';
import { instrumentOn, type MarketDay, movedTo, unknownInstrument } from '../market/market';
import { priceOf } from '../market/price-choice';
import { finding, withFindings, type WithFindings } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { Quote } from '../model/lines';
import type { PerformanceFee } from '../model/records';
import { classNamed, nextValuationDay, termsOn } from '../model/terms';

/** A shortfall of year Y lapses at the end of Y+4. */
const SHORTFALL_LASTS_YEARS = 4;
const EXACT_PLACES = 20;
const PERCENT_DAYS = new Decimal(36_500);

export const markAt = (price: Decimal, setOn: Day): HighWaterMark => ({ price, setOn, shortfalls: [] });

function benchmarkGrowth(id: string, since: Day, marketDay: MarketDay): WithFindings<Ratio> {
  const instrument = instrumentOn(marketDay.market, id, marketDay.day);
  if (!instrument) return withFindings(UNITY, [unknownInstrument(id, marketDay.day)]);
  const levelOn = (day: Day): WithFindings<Quote | undefined> =>
    priceOf({ instrument, short: false, marketDay: movedTo(marketDay, day) }, kindOf(instrument), undefined);
  const now = levelOn(marketDay.day);
  const start = levelOn(since);
  const then = adjusted(start.result, instrument, marketDay);
  const findings = [...now.findings, ...start.findings, ...then.findings];
  if (now.result && then.result && isPositive(now.result.times) && isPositive(then.result.times))
    return withFindings(product(now.result, invert(then.result)), findings);
  const message = `Benchmark ${id} needs a price above zero on or before ${since}, and since. Send them.`;
  return withFindings(UNITY, [...findings, finding('missing-price', id, message)]);
}

/** How far the hurdle and the benchmark have moved the mark since it was set. */
function growthOf(
  { setOn }: HighWaterMark,
  { hurdlePct, benchmark }: PerformanceFee,
  marketDay: MarketDay,
): WithFindings<Ratio> {
  const hurdle = hurdlePct
    ? { times: PERCENT_DAYS.plus(hurdlePct.times(daysBetween(setOn, marketDay.day))), over: PERCENT_DAYS }
    : UNITY;
  if (benchmark === undefined) return withFindings(hurdle);
  const { result, findings } = benchmarkGrowth(benchmark, setOn, marketDay);
  return withFindings(product(hurdle, result), findings);
}

/** A mark as it stands on one day. */
export interface Measure {
  readonly fee: PerformanceFee;
  readonly mark: HighWaterMark;
  readonly growth: Ratio;
}

/** A class that has no mark yet takes its NAV a unit of `lastDate`, or failing that of today, when it has `nav`. */
export function measureOf(
  state: ClassState,
  fee: PerformanceFee | undefined,
  { lastDate, nav }: { readonly lastDate: Day; readonly nav: Decimal },
  marketDay: MarketDay,
): WithFindings<Measure | undefined> {
  if (!fee || !hasUnits(state)) return withFindings(undefined);
  const startsToday = !state.mark && state.nav.isZero();
  const mark =
    state.mark ??
    (startsToday ? markAt(nav.div(state.units), marketDay.day) : markAt(state.nav.div(state.units), lastDate));
  const { result: growth, findings } = growthOf(mark, fee, marketDay);
  const message = `Class ${state.id} has no opening price or NAV, so its first high-water mark is today's NAV a unit.`;
  return withFindings(
    { fee, mark, growth },
    startsToday ? [finding('first-mark', state.id, message), ...findings] : findings,
  );
}

/** The NAV a unit above which a fee is due. */
const thresholdOf = ({ mark, growth }: Measure): Decimal =>
  scale(mark.price, growth).plus(sum(mark.shortfalls, ({ amount }) => amount));

/** The measure with its threshold moved today by so much a unit. */
export function shifted(measure: Measure, perUnit: Decimal): Measure {
  const { mark, growth } = measure;
  return perUnit.isZero()
    ? measure
    : { ...measure, mark: { ...mark, price: mark.price.plus(scale(perUnit, invert(growth))) } };
}

/** `nav` is the class's, after its other fees. */
export function performanceFee(measure: Measure, nav: Decimal, units: Decimal, currency: string): Decimal {
  // A mark is an average, kept to 50 digits. Its last ones must not decide a fee that ends in exactly half a cent.
  const gain = round(nav.minus(units.times(thresholdOf(measure))), EXACT_PLACES);
  return money(percentOf(greater(gain, ZERO), measure.fee.ratePct), currency);
}

/** The fee is owed for good on the year's last valuation day, and on the last before new terms end it. */
export function isFeeDue(classId: string, { fund, day }: FundDay): boolean {
  const next = termsOn(fund.history, nextValuationDay(fund.history, day));
  return isYearEnd(day) || !classNamed(next, classId)?.performanceFee;
}

/** Terms that end the fee may come after the day that `isFeeDue` was asked of. What had accrued then is still owed. */
export function withFeeEnded(state: ClassState, lastDate: Day): ClassState {
  const { accruedFee, charged, price } = state;
  if (!isPositive(accruedFee)) return state;

  return {
    ...state,
    accruedFee: ZERO,
    charged: addFees(charged, { performance: accruedFee }),
    mark: price ? markAt(price, lastDate) : state.mark,
  };
}

/** On a day when the fee is due the mark moves to the price, if there was a fee. A benchmark starts afresh each year. */
export function afterFeeIsDue(measure: Measure, accrued: Decimal, price: Decimal, day: Day): Measure {
  const afresh = (shortfalls: HighWaterMark['shortfalls']): Measure => ({
    ...measure,
    mark: { price, setOn: day, shortfalls },
    growth: UNITY,
  });
  if (isPositive(accrued)) return afresh([]);
  if (!isYearEnd(day) || measure.fee.benchmark === undefined) return measure;

  const year = yearOf(day);
  const result = price.minus(scale(measure.mark.price, measure.growth));
  let surplus = greater(result, ZERO);
  const left = measure.mark.shortfalls.map((shortfall) => {
    const madeGood = lesser(surplus, shortfall.amount);
    surplus = surplus.minus(madeGood);
    return { ...shortfall, amount: shortfall.amount.minus(madeGood) };
  });
  const all = [...left, { year, amount: result.neg() }];
  return afresh(
    all.filter((shortfall) => isPositive(shortfall.amount) && shortfall.year + SHORTFALL_LASTS_YEARS > year),
  );
}

export interface Flows {
  /** The units that were there before, and stay. */
  readonly unitsKept: Decimal;
  readonly unitsIssued: Decimal;
  /** Without what levies, spreads and swings added to it. */
  readonly valueIssued: Decimal;
  /** The class's share of what those brought into the fund. */
  readonly antiDilution: Decimal;
}

/**
 * Dealing never changes the fee. While one is accrued, new units join the mark at the value issued; otherwise at the
 * mark, or at that value if it is more. What dealing brings in beyond the price is no gain, and joins the mark too.
 */
export function afterDealing(measure: Measure, isAccrued: boolean, flows: Flows): HighWaterMark {
  const { unitsKept, unitsIssued, valueIssued, antiDilution } = flows;
  const atThreshold = unitsIssued.times(thresholdOf(measure));
  const joining = isAccrued ? valueIssued : greater(atThreshold, valueIssued);
  return shifted(measure, joining.minus(atThreshold).plus(antiDilution).div(unitsKept.plus(unitsIssued))).mark;
}
