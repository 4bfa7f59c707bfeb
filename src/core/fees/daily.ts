/** Art. 15/18: the management and depositary fees, which every calendar day bears. */
import { daysAfter, daysInYear, yearOf, type Day } from '../basics/days';
import { greater, sum, ZERO, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import type { Ratio } from '../basics/ratio';
import type { Capital, FeeBases } from '../ledger/capital';
import { sharesOf } from '../ledger/class-shares';
import type { FundDay } from '../model/fund';
import type { FundTerms } from '../model/records';
import { classNamed, termsOn } from '../model/terms';
import type { BalanceSheet } from '../valuation/balance-sheet';

export const NO_DAILY_FEES: FeeBases = { management: ZERO, depositary: ZERO };

const BASES: Record<FundTerms['feeBase'], (sheet: BalanceSheet) => Decimal> = {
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
  return { management: base.minus(sum(own, ({ value }) => value)), depositary: base };
}

function oneDay(base: Decimal, share: Ratio, ratePct: Decimal | undefined, terms: FundTerms, day: Day): Decimal {
  if (!ratePct) return ZERO;
  const year = terms.feeDays === 'actual' ? daysInYear(yearOf(day)) : Number(terms.feeDays);
  return money(
    greater(base, ZERO)
      .times(share.times)
      .times(ratePct)
      .div(share.over.times(100 * year)),
    terms.currency,
  );
}

/**
 * Each class's fees for the days since the last close: each day at its own rate, and rounded by itself.
 * A day that was not valued uses the last valued day's base (Art. 18(2) of 2024).
 */
export function dailyFeesOf(
  last: Capital,
  bases: FeeBases,
  { fund, day: valuationDay }: FundDay,
): Map<string, FeeBases> {
  const days = daysAfter(last.date, valuationDay);
  const fees = new Map<string, FeeBases>();
  for (const [classId, share] of sharesOf(last.classes)) {
    const total = (fee: keyof FeeBases): Decimal =>
      sum(days, (day) => {
        const terms = termsOn(fund.history, day);
        const base = (day === valuationDay ? bases : (last.feeBases ?? bases))[fee];
        return oneDay(base, share, classNamed(terms, classId)?.[`${fee}FeePct`], terms, day);
      });
    fees.set(classId, { management: total('management'), depositary: total('depositary') });
  }
  return fees;
}
