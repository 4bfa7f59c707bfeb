/** Art. 15/18: the management and depositary fees, and a class's other fees, which every calendar day bears. */

import { type Day, daysAfter, daysInYear, yearOf } from '../basics/days';
import { addTo, type Decimal, greater, lesser, percentOf, sum, ZERO } from '../basics/decimal';
import { money } from '../basics/money';
import type { Ratio } from '../basics/ratio';
import type { Capital, FeeBases, Fees } from '../ledger/capital';
import { sharesOf } from '../ledger/class-shares';
import type { FundDay } from '../model/fund';
import type { ClassFee, ClassTerms, FundTerms } from '../model/records';
import { classNamed, termsOn } from '../model/terms';
import type { BalanceSheet } from '../valuation/balance-sheet';

type BaseName = FundTerms['feeBase'];

const BASES: Record<BaseName, (sheet: BalanceSheet) => Decimal> = {
  rulebook: ({ totalAssets, liabilities }) => totalAssets.minus(liabilities['investment-payable']),
  'net-assets': ({ nav }) => nav,
  'before-fees': ({ nav, liabilities }) => nav.plus(liabilities['fee-payable']),
};

/** Art. 15(3)/18(4): the management fee's base leaves out funds and ETFs of the same manager. */
export function feeBasesOf(sheet: BalanceSheet, { feeBase, manager }: FundTerms): FeeBases {
  const base = BASES[feeBase](sheet);
  const own = sheet.lines.filter(
    ({ line }) =>
      manager !== undefined && (line.kind === 'fund' || line.kind === 'etf') && line.instrument?.manager === manager,
  );
  const byName = Object.fromEntries(Object.entries(BASES).map(([name, of]) => [name, of(sheet)]));
  return { management: base.minus(sum(own, ({ value }) => value)), depositary: base, byName };
}

/** The class's list, with the management and depositary fees unless the list has its own of those names. */
function feesOf({ fees = [], managementFeePct, depositaryFeePct }: ClassTerms): ClassFee[] {
  const plain = [
    { name: 'management', ratePct: managementFeePct },
    { name: 'depositary', ratePct: depositaryFeePct },
  ];
  return [...plain.filter(({ name, ratePct }) => ratePct && !fees.some((fee) => fee.name === name)), ...fees];
}

function baseOf({ name, base }: ClassFee, { management, depositary, byName }: FeeBases): Decimal {
  const all = (base && byName?.[base]) ?? depositary;
  return greater(name === 'management' ? all.minus(depositary).plus(management) : all, ZERO);
}

/** What the whole fund would bear in a year. */
function yearlyFee({ ratePct = ZERO, bands = [{ ratePct }], minimumAYear = ZERO }: ClassFee, base: Decimal): Decimal {
  const slices = bands.map((band, index) => {
    const slice = lesser(base, band.upTo ?? base).minus(bands[index - 1]?.upTo ?? ZERO);
    return percentOf(greater(slice, ZERO), band.ratePct);
  });
  return greater(
    sum(slices, (fee) => fee),
    minimumAYear,
  );
}

function oneDay(fee: ClassFee, bases: FeeBases, share: Ratio, terms: FundTerms, day: Day): Decimal {
  const { days = terms.feeDays } = fee;
  const year = days === 'actual' ? daysInYear(yearOf(day)) : Number(days);
  return money(yearlyFee(fee, baseOf(fee, bases)).times(share.times).div(share.over.times(year)), terms.currency);
}

/**
 * Each class's fees for the days since the last close: each day at its own rate, and rounded by itself.
 * A day that was not valued uses the last valued day's base (Art. 18(2) of 2024).
 */
export function dailyFeesOf(
  last: Pick<Capital, 'date' | 'classes' | 'feeBases'>,
  bases: FeeBases,
  { fund, day: valuationDay }: FundDay,
): Map<string, Fees> {
  const ofClasses = [...sharesOf(last.classes)].map(([classId, share]): [string, Fees] => {
    const fees = new Map<string, Decimal>();
    for (const day of daysAfter(last.date, valuationDay)) {
      const terms = termsOn(fund.history, day);
      const own = classNamed(terms, classId);
      const ofTheDay = day === valuationDay ? bases : (last.feeBases ?? bases);
      for (const fee of own ? feesOf(own) : []) addTo(fees, fee.name, oneDay(fee, ofTheDay, share, terms, day));
    }
    return [classId, Object.fromEntries(fees)];
  });
  return new Map(ofClasses);
}
