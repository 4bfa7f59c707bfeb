/** A `compensate` decision: the fund's side of the plan is booked, and units are corrected. */
import { required } from '../basics/collections';
import type { Day } from '../basics/days';
import { type Decimal, isNegative, sum, ZERO } from '../basics/decimal';
import { LargeMap } from '../basics/large-map';
import { type List, ListBuilder, mapped } from '../basics/lists';
import type { DayRecord, DealtOrder, PublishedPrice } from '../closing/day-record';
import { addFees, type ClassState, type Fees, feesLess, type KeptCapital } from '../ledger/capital';
import { type Split, splitUnits } from '../ledger/class-actions';
import { type DayStart, withMoreFindings } from '../ledger/close';
import {
  byLot,
  type InvestorMove,
  type Lot,
  lotsOf,
  type Move,
  type Register,
  take,
  withMove,
} from '../ledger/register';
import { finding, type RuleFinding } from '../model/findings';
import type { FundTerms } from '../model/records';
import { amended, type Amendment, feeAmendments, gainOf } from './amendments';
import { cashOf, type Claim } from './claims';
import type { CompensationPlan } from './plan';
import { priceThatCounts } from './restatement';

interface UnitCorrection {
  readonly amendments: readonly Amendment[];
  readonly moves: readonly InvestorMove[];
  readonly findings: readonly RuleFinding[];
}

/** Takes units back from the order's own lot first, and then from the newest. */
function correctUnits(
  { classId, investorId, orderId, date, units: claimed = ZERO }: Claim,
  held: readonly Lot[],
  day: Day,
  splits: readonly Split[],
): UnitCorrection {
  const units = splits.filter((split) => split.classId === classId && split.from > date).reduce(splitUnits, claimed);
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

/** The fees that a class would have borne, for good or accrued, less those that it did. */
function feesOwed(correct: ClassState, real: ClassState): Fees {
  return addFees(feesLess(correct.charged, real.charged), { performance: correct.accruedFee.minus(real.accruedFee) });
}

/** Each class takes the NAV, the mark and the fees that it would have had, but for what its own deals still differ by. */
function restoreClasses(
  start: DayStart,
  correct: KeptCapital,
  gaps: ReadonlyMap<string, Decimal>,
  currency: string,
  cause: string,
): DayStart {
  const correctOf = ({ id }: ClassState): ClassState | undefined => correct.classes.find((state) => state.id === id);
  const { close, ...rest } = amended(
    start,
    start.close.capital.classes.flatMap((real) =>
      feeAmendments(real.id, feesOwed(correctOf(real) ?? real, real), currency, cause),
    ),
  );
  const classes = close.capital.classes.map((real) => {
    const state = correctOf(real);
    return state
      ? { ...state, units: real.units, nav: state.nav.plus(gaps.get(real.id) ?? ZERO), mark: state.mark ?? real.mark }
      : real;
  });
  return { ...rest, close: { ...close, capital: { ...close.capital, classes, classCosts: correct.classCosts } } };
}

/** `last` is the record of the last day struck, with its correct books. Units are corrected on `day`. */
export function acceptPlan(
  start: DayStart,
  plan: CompensationPlan,
  last: DayRecord,
  { register, splits, day }: { readonly register: Register; readonly splits: readonly Split[]; readonly day: Day },
  { currency }: FundTerms,
): { start: DayStart; moves: List<InvestorMove> } {
  const amendments: Amendment[] = [];
  const accounts = new LargeMap<Move[]>();
  const moves = ListBuilder.beside<InvestorMove>(plan.claims);
  const findings: RuleFinding[] = [];
  const cause = `compensation plan of ${plan.foundOn}`;
  for (const claim of plan.claims) {
    const { classId, investorId, orderId } = claim;
    if (claim.amount) {
      const amount = cashOf(claim);
      const debit = isNegative(amount) ? 'unit-payable' : 'receivable';
      amendments.push(
        gainOf(classId, { amount, currency }, { debit, ref: `compensation ${orderId}`, dueDate: plan.dueDate, cause }),
      );
    } else {
      const account = accounts.get(investorId) ?? byLot(register(investorId));
      const correction = correctUnits(claim, lotsOf(account, classId), day, splits);
      accounts.set(investorId, correction.moves.reduce(withMove, account));
      moves.addAll(correction.moves);
      amendments.push(...correction.amendments);
      findings.push(...correction.findings);
    }
  }
  const restored = restoreClasses(
    start,
    required(last.correctCapital, 'correct books'),
    last.dealingGaps ?? new Map(),
    currency,
    cause,
  );
  return { start: withMoreFindings(amended(restored, amendments), findings), moves: moves.build() };
}

const asCorrect = <P extends PublishedPrice>(published: P): P => ({
  ...published,
  price: published.correctPrice ?? published.price,
  correctPrice: undefined,
});

/** The day's record once its error is closed, so that a later one is measured from the books as corrected. */
export function asCompensated(record: DayRecord, claims: List<Claim>): DayRecord {
  const byOrder = new LargeMap<Claim>();
  for (const claim of claims) byOrder.set(`${claim.side} ${claim.orderId}`, claim);
  const classes = record.classes.map((published) => ({
    ...asCorrect(published),
    denominated: published.denominated && asCorrect(published.denominated),
  }));
  const prices = new Map(classes.map((published) => [published.id, priceThatCounts(published).price]));
  const dealt = mapped(record.dealt, ({ due, legs }): DealtOrder => {
    let { forgone } = due;
    const settled = legs.map((leg) => {
      const claim = byOrder.get(`${leg.side} ${due.order.id}`);
      if (!claim) return leg;
      if (due.order.kind === 'subscribe' && claim.amount)
        forgone = (forgone ?? ZERO).plus(claim.correctUnits).minus(leg.units);
      const units = claim.units ? leg.units.plus(claim.units).minus(claim.setOff ?? ZERO) : leg.units;
      return {
        ...leg,
        units,
        price: prices.get(leg.classId) ?? leg.price,
        compensation: cashOf(claim).plus(leg.compensation ?? ZERO),
      };
    });
    return { due: { ...due, forgone }, legs: settled };
  });
  return { ...record, revision: record.revision + 1, classes, dealt };
}
