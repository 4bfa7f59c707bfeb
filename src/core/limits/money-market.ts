/** Regulation 2017/1131, Art. 24 and 25: a money-market fund's maturity and liquidity. */

import { daysBetween } from '../basics/days';
import { Decimal, HUNDRED, isPositive, sum, ZERO } from '../basics/decimal';
import { bondOn } from '../instruments/debt/bond';
import { periodOn } from '../instruments/debt/coupons';
import { kindOf } from '../instruments/kinds';
import { addWorkingDays } from '../model/terms';
import { forTheFund, type Limit, shared } from './limit';

/** What debt with no maturity counts as. */
const PERPETUAL_DAYS = 36_500;

interface Maturing {
  readonly value: Decimal;
  /** Calendar days until it is repaid, and until its rate is next fixed. */
  readonly life: number;
  readonly maturity: number;
  readonly isOverdue?: boolean;
}

/** Debt, deposits, reverse repos, and cash above zero. Cash and a deposit at call have one day. */
const assetsOf = shared(({ lines, tradeOf, marketDay: { market, day } }) =>
  lines.flatMap(({ line, value }): Maturing[] => {
    const { kind, instrument } = line;
    const isDebt = instrument !== undefined && kindOf(instrument).isDebt;
    if (!isPositive(value) || (!(isDebt ?? false) && kind !== 'cash' && kind !== 'deposit' && kind !== 'reverse-repo'))
      return [];
    const { maturityDate } = instrument ?? tradeOf(line) ?? {};
    const life = maturityDate === undefined ? (isDebt ? PERPETUAL_DAYS : 1) : daysBetween(day, maturityDate);
    const fixing = instrument?.floating ? periodOn(bondOn(market, instrument, day), day)?.end : undefined;
    if (life < 1) return [{ value, life: 1, maturity: 1, isOverdue: true }];
    return [{ value, life, maturity: fixing === undefined ? life : daysBetween(day, fixing) }];
  }),
);

const meanDays = (name: string, article: string, of: 'life' | 'maturity', allowed: number): Limit => ({
  name,
  article,
  maxPct: HUNDRED,
  measure(exposures) {
    const assets = assetsOf(exposures);
    const weighted = sum(assets, (asset) => asset.value.times(asset[of]));
    return [
      { value: assets.length > 0 ? weighted.div(sum(assets, ({ value }) => value)) : ZERO, of: new Decimal(allowed) },
    ];
  },
});

const liquidity = (name: string, article: string, workingDays: number, minPct: string): Limit => ({
  name,
  article,
  minPct: new Decimal(minPct),
  measure(exposures) {
    const { fund, day } = exposures.marketDay;
    const days = daysBetween(day, addWorkingDays(fund.history, day, workingDays));
    return forTheFund(
      assetsOf(exposures).flatMap(({ value, life, isOverdue }) => (life <= days && !isOverdue ? value : [])),
    );
  },
});

function limitsOf(number: number, wam: number, wal: number): Limit[] {
  const article = `2017/1131 Art. ${number}(1)`;
  return [
    meanDays('wam', article, 'maturity', wam),
    meanDays('wal', article, 'life', wal),
    liquidity('daily-liquidity', article, 1, '7.5'),
    liquidity('weekly-liquidity', article, 5, '15'),
  ];
}

export const SHORT_TERM_LIMITS: readonly Limit[] = limitsOf(24, 60, 120);
export const STANDARD_LIMITS: readonly Limit[] = limitsOf(25, 180, 365);
