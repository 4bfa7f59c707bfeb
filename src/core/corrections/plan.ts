/** The compensation rulebook's Art. 7: the claims of an error make one plan, with one due date. */
import { addDays, type Day, earlier } from '../basics/days';
import { addTo, Decimal, sum, ZERO } from '../basics/decimal';
import { type List, mapped } from '../basics/lists';
import { scale } from '../basics/ratio';
import type { Split } from '../ledger/class-actions';
import type { Register } from '../ledger/register';
import type { MarketDay } from '../market/market';
import { findRate } from '../market/rates';
import { eventId } from '../model/events';
import type { Fund, FundDay } from '../model/fund';
import type { Compensation, PlanStatus } from '../model/records';
import { type Claim, netClaims } from './claims';

const DUE_AFTER_DAYS = 60;
const WAIVED_UNDER = { EUR: new Decimal('1.50'), HRK: new Decimal(10) };

export interface CompensationPlan {
  /** The day that last published it. */
  readonly foundOn: Day;
  readonly dueDate: Day;
  /** The days to publish again, with their correct prices as text, which tells one plan from another. */
  readonly days: ReadonlyMap<Day, string>;
  readonly claims: List<Claim>;
}

export const planFoundOn = (day: Day, contents: Pick<CompensationPlan, 'days' | 'claims'>): CompensationPlan => ({
  ...contents,
  foundOn: day,
  dueDate: addDays(day, DUE_AFTER_DAYS),
});

export const firstFoundOn = ({ dueDate }: CompensationPlan): Day => addDays(dueDate, -DUE_AFTER_DAYS);

/** In a fund of another currency the limit is EUR 1.50 at the day's rate; with no rate nothing is waived. */
function waiverLimit(marketDay: MarketDay): Decimal {
  const { terms } = marketDay;
  if (terms.currency === 'HRK') return WAIVED_UNDER.HRK;
  const rate = findRate(marketDay, 'EUR', terms.currency);
  return rate ? scale(WAIVED_UNDER.EUR, rate) : ZERO;
}

/** The plan as it is published: each investor's rows are netted, and small totals are waived. */
export function nettedAndWaived(
  plan: CompensationPlan,
  register: Register,
  splits: readonly Split[],
  marketDay: MarketDay,
): CompensationPlan {
  const netted = netClaims(plan.claims, register, splits, marketDay.terms);
  const owed = new Map<string, Decimal>();
  for (const { payee, investorId, amount } of netted)
    if (payee === 'investor' && amount) addTo(owed, investorId, amount);
  const limit = waiverLimit(marketDay);
  const claims = mapped(netted, (claim) => ({
    ...claim,
    waived: claim.payee === 'investor' && (owed.get(claim.investorId) ?? ZERO).lt(limit),
  }));
  return { ...plan, claims };
}

export const compensationsOf = (
  { claims, foundOn, dueDate }: CompensationPlan,
  { fund, terms }: FundDay,
): List<Compensation> =>
  mapped(claims, ({ classId, orderId, investorId, date, side, payer, payee, amount, units, waived = false }) => ({
    fundId: fund.id,
    classId,
    foundOn,
    orderId,
    investorId,
    date,
    payer,
    payee,
    currency: terms.currency,
    amount,
    units,
    waived,
    dueDate,
    unitDecimals: terms.unitDecimals,
    eventId: eventId(fund.id, foundOn, date, orderId, side),
  }));

export function planStatusOf(
  { claims, days, foundOn, dueDate }: CompensationPlan,
  status: PlanStatus['status'],
  { fund, day, terms }: Pick<FundDay, 'day' | 'terms'> & { readonly fund: Pick<Fund, 'id'> },
): PlanStatus {
  const paidTo = (payee: Claim['payee']): Decimal =>
    sum(claims, (claim) => (claim.payee === payee && !claim.waived ? (claim.amount ?? ZERO) : ZERO));
  return {
    fundId: fund.id,
    foundOn,
    date: day,
    status,
    firstDay: [...days.keys()].reduce(earlier),
    dueDate,
    currency: terms.currency,
    toInvestors: paidTo('investor'),
    toFund: paidTo('fund'),
    eventId: eventId(fund.id, foundOn, status),
  };
}
