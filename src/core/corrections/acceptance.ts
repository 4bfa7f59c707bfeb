/** A `compensate` decision: the fund's side of the plan is booked, and units are corrected. */
import { remember } from '../basics/collections';
import { isNegative, sum, ZERO, type Decimal } from '../basics/decimal';
import { raise } from '../controls/findings';
import { lotsOf, take, type InvestorMove, type Lot, type Register } from '../dealing/register';
import { bookToClass, changeClass, chargeFees, type Amendments } from './amendments';
import type { DayRecord, DealtOrder } from './day-record';
import type { Claim, Plan } from './plan';

/** Takes units back from the order's own lot first, and then from the newest. */
function correctUnits(
  to: Amendments,
  { classId, investorId, orderId, date, units = ZERO }: Claim,
  held: readonly Lot[],
): InvestorMove[] {
  const order = [
    ...held.filter(({ since }) => since === date),
    ...held.filter(({ since }) => since !== date).reverse(),
  ];
  const lots = isNegative(units)
    ? take(order, units.neg()).map((lot) => ({ ...lot, units: lot.units.neg() }))
    : [{ since: date, units }];
  const corrected = sum(lots, (lot) => lot.units);
  if (!corrected.eq(units)) {
    const message = `${investorId} no longer holds ${corrected.minus(units).toString()} of the units to be taken back for order ${orderId}.`;
    raise(to.on, 'units-not-recovered', orderId, `${message} Recover their value, and book it as income.`);
  }
  changeClass(to, classId, (state) => ({ units: state.units.plus(corrected) }));
  return lots.map((lot) => ({ ...lot, investorId, classId, date: to.on.day }));
}

export function acceptPlan(to: Amendments, plan: Plan, register: Register): InvestorMove[] {
  const moves = new Map<string, InvestorMove[]>();
  const cause = `compensation plan of ${plan.foundOn}`;
  for (const claim of plan.claims) {
    const { classId, investorId, orderId, payer, payee, amount, waived } = claim;
    const due = { ref: `compensation ${orderId}`, dueDate: plan.dueDate, cause };
    if (!amount) {
      const own = remember(moves, investorId, (): InvestorMove[] => []);
      own.push(...correctUnits(to, claim, lotsOf([...register(investorId), ...own], classId)));
    } else if (payee === 'fund') bookToClass(to, classId, amount, { debit: 'receivable', ...due });
    else if (payer === 'fund' && !waived) bookToClass(to, classId, amount.neg(), { debit: 'unit-payable', ...due });
  }
  for (const [classId, fees] of plan.feesOwed) chargeFees(to, classId, fees, cause);
  return [...moves.values()].flat();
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
