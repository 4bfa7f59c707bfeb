/** Art. 15(4)/18(5), and ESMA's guidelines 34-39-992: a fee on what a class has gained over its mark. */
import { daysBetween, isYearEnd, yearOf, type Day } from '../basics/days';
import { Decimal, greater, isPositive, lesser, percentOf, sum, ZERO } from '../basics/decimal';
import { money } from '../basics/money';
import { invert, product, scale, UNITY, type Ratio } from '../basics/ratio';
import type { HighWaterMark } from '../capital';
import { raise } from '../controls/findings';
import { instrumentOn, onDay, type FundDay } from '../day';
import { kindOf } from '../instruments/kinds';
import { adjusted } from '../market/adjustment';
import { priceOf } from '../market/pricing';
import type { Quote } from '../market/quotes';
import type { PerformanceFee } from '../records';

/** A shortfall of year Y lapses at the end of Y+4. */
const SHORTFALL_LASTS_YEARS = 4;
const PERCENT_DAYS = new Decimal(36_500);

export const markAt = (price: Decimal, setOn: Day): HighWaterMark => ({ price, setOn, shortfalls: [] });

function benchmarkGrowth(id: string, since: Day, on: FundDay): Ratio {
  const instrument = instrumentOn(on, id);
  if (!instrument) return UNITY;
  const levelOn = (day: Day): Quote | undefined =>
    priceOf({ instrument, short: false, on: onDay(on, day) }, kindOf(instrument), undefined);
  const [now, start] = [levelOn(on.day), levelOn(since)];
  const then = start && adjusted(start, instrument, on);
  if (now && then && isPositive(now.times) && isPositive(then.times)) return product(now, invert(then));
  raise(
    on,
    'missing-price',
    id,
    `Benchmark ${id} needs a price above zero on or before ${since}, and since. Send them.`,
  );
  return UNITY;
}

/** How far the hurdle and the benchmark have moved the mark since it was set. */
export function growthOf({ setOn }: HighWaterMark, { hurdlePct, benchmark }: PerformanceFee, on: FundDay): Ratio {
  const hurdle = hurdlePct
    ? { times: PERCENT_DAYS.plus(hurdlePct.times(daysBetween(setOn, on.day))), over: PERCENT_DAYS }
    : UNITY;
  return benchmark === undefined ? hurdle : product(hurdle, benchmarkGrowth(benchmark, setOn, on));
}

/** A mark as it stands on one day. */
export interface Measure {
  readonly fee: PerformanceFee;
  readonly mark: HighWaterMark;
  readonly growth: Ratio;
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
  const gain = nav.minus(units.times(thresholdOf(measure)));
  return money(percentOf(greater(gain, ZERO), measure.fee.ratePct), currency);
}

/** On the year's last valuation day the fee is owed for good, and the mark moves if there was one. */
export function afterYearEnd(measure: Measure, accrued: Decimal, price: Decimal, day: Day): Measure {
  const afresh = (shortfalls: HighWaterMark['shortfalls']): Measure => ({
    ...measure,
    mark: { price, setOn: day, shortfalls },
    growth: UNITY,
  });
  if (!isYearEnd(day)) return measure;
  if (isPositive(accrued)) return afresh([]);
  if (measure.fee.benchmark === undefined) return measure;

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
  readonly valueIssued: Decimal;
  /** What levies, spreads and swings brought in, by side. */
  readonly windfallIn: Decimal;
  readonly windfallOut: Decimal;
}

/**
 * Dealing never changes the fee. While one is accrued, new units join the mark at the value issued; otherwise at the
 * mark, or at that value if it is more. What dealing brings in beyond the price is no gain, and joins the mark too.
 */
export function afterDealing(measure: Measure, isAccrued: boolean, flows: Flows): HighWaterMark {
  const { unitsKept, unitsIssued, valueIssued, windfallIn, windfallOut } = flows;
  const atThreshold = unitsIssued.times(thresholdOf(measure));
  const joining = isAccrued ? valueIssued : greater(atThreshold.plus(windfallIn), valueIssued);
  return shifted(measure, joining.minus(atThreshold).plus(windfallOut).div(unitsKept.plus(unitsIssued))).mark;
}
