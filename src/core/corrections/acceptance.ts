/** A `compensate` decision: the fund's side of the plan is booked, and units are corrected. */
import { getOrCreate } from '../basics/collections';
import type { Day } from '../basics/days';
import { isNegative, sum, ZERO, type Decimal } from '../basics/decimal';
import type { DayRecord, DealtOrder } from '../closing/day-record';
import { lotsOf, take, type InvestorMove, type Lot, type Register } from '../ledger/register';
import { finding, type RuleFinding } from '../model/findings';
import type { FundDay } from '../model/fund';
import { feeAmendments, gainOf, type Amendment } from './amendments';
import type { Claim, CompensationPlan } from './plan';

export interface Acceptance {
  readonly amendments: readonly Amendment[];
  readonly moves: readonly InvestorMove[];
  readonly findings: readonly RuleFinding[];
}

/** Takes units back from the order's own lot first, and then from the newest. */
function correctUnits(
  { classId, investorId, orderId, date, units = ZERO }: Claim,
  held: readonly Lot[],
  day: Day,
): Acceptance {
  const inOrder = [
    ...held.filter(({ since }) => since === date),
    ...held.filter(({ since }) => since !== date).reverse(),
  ];
  const lots = isNegative(units)
    ? take(inOrder, units.neg()).map((lot) => ({ ...lot, units: lot.units.neg() }))
    : [{ since: date, units }];
  const corrected = sum(lots, (lot) => lot.units);
  const message =
    `${investorId} no longer holds ${corrected.minus(units).toString()} of the units to be taken back for order ${orderId}. ` +
    'Recover their value, and book it as income.';
  return {
    amendments: [{ classId, units: corrected }],
    moves: lots.map((lot) => ({ ...lot, investorId, classId, date: day })),
    findings: corrected.eq(units) ? [] : [finding('units-not-recovered', orderId, message)],
  };
}

export function acceptPlan(
  plan: CompensationPlan,
  register: Register,
  { day, terms: { currency } }: FundDay,
): Acceptance {
  const amendments: Amendment[] = [];
  const moves = new Map<string, InvestorMove[]>();
  const findings: RuleFinding[] = [];
  const cause = `compensation plan of ${plan.foundOn}`;
  for (const claim of plan.claims) {
    const { classId, investorId, orderId, payer, payee, amount, waived } = claim;
    const due = { ref: `compensation ${orderId}`, dueDate: plan.dueDate, cause };
    if (!amount) {
      const own = getOrCreate(moves, investorId, (): InvestorMove[] => []);
      const correction = correctUnits(claim, lotsOf([...register(investorId), ...own], classId), day);
      own.push(...correction.moves);
      amendments.push(...correction.amendments);
      findings.push(...correction.findings);
    } else if (payee === 'fund')
      amendments.push(gainOf(classId, { amount, currency }, { debit: 'receivable', ...due }));
    else if (payer === 'fund' && !waived)
      amendments.push(gainOf(classId, { amount: amount.neg(), currency }, { debit: 'unit-payable', ...due }));
  }
  for (const [classId, fees] of plan.feesOwed) amendments.push(...feeAmendments(classId, fees, currency, cause));
  return { amendments, moves: [...moves.values()].flat(), findings };
}

/** The day's record once its error is closed, so that a later one is measured from the books as corrected. */
export function asCompensated(record: DayRecord, claims: readonly Claim[]): DayRecord {
  const byOrder = new Map(claims.map((claim) => [`${claim.side} ${claim.orderId}`, claim]));
  const correctPriceOf = (classId: string): Decimal | undefined =>
    record.classes.find(({ id }) => id === classId)?.correctPrice;
  const dealt = record.dealt.map(({ due, legs }): DealtOrder => {
    let { forgone } = due;
    const settled = legs.map((leg) => {
      const claim = byOrder.get(`${leg.side} ${due.order.id}`);
      if (!claim) return leg;
      if (due.order.kind === 'subscribe' && claim.amount)
        forgone = (forgone ?? ZERO).plus(claim.correctUnits).minus(leg.units);
      return { ...leg, units: leg.units.plus(claim.units ?? ZERO), price: correctPriceOf(leg.classId) ?? leg.price };
    });
    return { due: { ...due, forgone }, legs: settled };
  });
  const classes = record.classes.map((published) => ({
    ...published,
    price: published.correctPrice ?? published.price,
    correctPrice: undefined,
  }));
  return { ...record, revision: record.revision + 1, classes, dealt };
}
