/** The compensation rulebook's Art. 4, 5 and 7: who owes whom for the orders that dealt at a materially wrong price. */
import { addDays, type Day } from '../basics/days';
import { addTo, Decimal, ZERO } from '../basics/decimal';
import { money } from '../basics/money';
import { scale } from '../basics/ratio';
import type { DayRecord, Leg } from '../closing/day-record';
import type { Fees } from '../ledger/capital';
import type { MarketDay } from '../market/market';
import { findRate } from '../market/rates';
import { eventId } from '../model/events';
import type { FundDay } from '../model/fund';
import type { Compensation } from '../model/records';
import type { Replayed } from './replay';
import { isMaterial } from './restatement';

const DUE_AFTER_DAYS = 60;
const WAIVED_UNDER = { EUR: new Decimal('1.50'), HRK: new Decimal(10) };

export interface Claim extends Pick<
  Compensation,
  'classId' | 'orderId' | 'investorId' | 'date' | 'payer' | 'payee' | 'amount' | 'units'
> {
  readonly side: Leg['side'];
  /** The units that the correct price gives. */
  readonly correctUnits: Decimal;
  readonly waived?: boolean;
}

export interface CompensationPlan {
  readonly foundOn: Day;
  readonly dueDate: Day;
  /** The days to publish again, with their correct prices as text, which tells one plan from another. */
  readonly days: ReadonlyMap<Day, string>;
  readonly claims: readonly Claim[];
  /** By class: the fees that the correct prices would have borne, less those that were charged. */
  readonly feesOwed: ReadonlyMap<string, Fees>;
}

/** One claim for each order that dealt in a class whose price was materially wrong. */
export function claimsOf(record: DayRecord, { dealing }: Replayed, { day, terms }: FundDay): Claim[] {
  const correctUnits = new Map(dealing.deals.map(({ due, side, units }) => [eventId(due.order.id, side), units]));
  return record.dealt.flatMap(({ due: { order }, legs }) =>
    legs.flatMap(({ classId, side, units, price }): Claim[] => {
      const published = record.classes.find(({ id }) => id === classId);
      if (order.kind === 'transfer' || !published?.correctPrice || !isMaterial(published, terms)) return [];
      const excess = price.minus(published.correctPrice);
      const amount = money(excess.abs().times(units), terms.currency);
      const correct = correctUnits.get(eventId(order.id, side)) ?? units;
      const claim = {
        classId,
        side,
        orderId: order.id,
        investorId: order.investorId,
        date: day,
        correctUnits: correct,
      };
      if (excess.gt(ZERO)) return [{ ...claim, payer: 'manager', payee: side === 'in' ? 'investor' : 'fund', amount }];
      if (side === 'out') return [{ ...claim, payer: 'fund', payee: 'investor', amount }];
      // A switch is paid for what it gave up, so the units that it got are corrected for this class's price alone.
      const due =
        order.kind === 'switch'
          ? units.times(price).div(published.correctPrice).toDP(terms.unitDecimals, Decimal.ROUND_DOWN)
          : correct;
      return [{ ...claim, payer: 'investor', payee: 'fund', units: due.minus(units) }];
    }),
  );
}

/** In a fund of another currency the limit is EUR 1.50 at the day's rate; with no rate nothing is waived. */
function waiverLimit(marketDay: MarketDay): Decimal {
  const { terms } = marketDay;
  if (terms.currency === 'HRK') return WAIVED_UNDER.HRK;
  const rate = findRate(marketDay, 'EUR', terms.currency);
  return rate ? scale(WAIVED_UNDER.EUR, rate) : ZERO;
}

export function makePlan(
  contents: Pick<CompensationPlan, 'days' | 'claims' | 'feesOwed'>,
  marketDay: MarketDay,
): CompensationPlan {
  const { day } = marketDay;
  const owed = new Map<string, Decimal>();
  for (const { payee, investorId, amount } of contents.claims)
    if (payee === 'investor' && amount) addTo(owed, investorId, amount);
  const limit = waiverLimit(marketDay);
  const claims = contents.claims.map((claim) => ({
    ...claim,
    waived: claim.payee === 'investor' && (owed.get(claim.investorId) ?? ZERO).lt(limit),
  }));
  return { ...contents, claims, foundOn: day, dueDate: addDays(day, DUE_AFTER_DAYS) };
}

export const compensationsOf = (
  { claims, foundOn, dueDate }: CompensationPlan,
  { fund, terms }: FundDay,
): Compensation[] =>
  claims.map(({ classId, orderId, investorId, date, side, payer, payee, amount, units, waived = false }) => ({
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
