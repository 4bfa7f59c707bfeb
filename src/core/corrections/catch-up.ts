/**
 * Late terms and late distributions are booked with the next day too. They are worked out on the bases and units that
 * were published, so that what a wrong price did to the fees stays for the compensation plan.
 */
import { required } from '../basics/collections';
import { distributionPosting } from '../booking/distributions';
import type { DayRecord } from '../closing/day-record';
import { dailyFeesOf } from '../fees/daily';
import { emptyClass, type FeeBases, feesLess } from '../ledger/capital';
import { borneByAUnit, type Distribution, type Split } from '../ledger/class-actions';
import type { FundDay } from '../model/fund';
import { type Amendment, feeAmendments } from './amendments';

/** `sign` is 1 to book a distribution that a struck day lacked, and -1 to take one back. */
export function lateDistribution(
  distribution: Distribution,
  sign: 1 | -1,
  splits: readonly Split[],
  { day, terms }: FundDay,
): Amendment {
  const owed = distributionPosting(distribution, terms.currency);
  const gain = { amount: owed.amount.times(-sign), fundAmount: distribution.amount.times(-sign) };
  return {
    classId: distribution.classId,
    posting: { ...owed, debit: owed.credit, credit: owed.debit, ...gain, belongsTo: day },
    mark: borneByAUnit(distribution, splits).times(-sign),
  };
}

/** What a struck day's fees lack by today's terms, and its record as now charged. */
export function catchUpFees(
  record: DayRecord,
  lastBases: FeeBases | undefined,
  fundDay: FundDay,
): { record: DayRecord; amendments: Amendment[] } {
  const { day, terms } = fundDay;
  const states = record.classes.map(({ id, units, startNav }) => ({ ...emptyClass(id), units, nav: startNav }));
  const last = { date: record.previous, classes: states, feeBases: lastBases };
  const due = dailyFeesOf(last, required(record.capital.feeBases, "a day's fee bases"), fundDay);
  const amendments = record.classes.flatMap(({ id, fees: charged }) =>
    feeAmendments(id, feesLess(due.get(id) ?? charged, charged), terms.currency, `fees of ${day}, by late terms`, day),
  );
  const classes = record.classes.map((published) => ({ ...published, fees: due.get(published.id) ?? published.fees }));
  return { record: { ...record, classes }, amendments };
}
