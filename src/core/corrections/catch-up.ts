/**
 * Late terms and late distributions are booked with the next day too. They are worked out on the bases and units that
 * were published, so that what a wrong price did to the fees stays for the compensation plan.
 */
import { distributionsOf, type Distribution } from '../booking/distributions';
import type { DayRecord } from '../closing/day-record';
import { dailyFeesOf, NO_DAILY_FEES } from '../fees/daily';
import { emptyClass, type Capital, type FeeBases } from '../ledger/capital';
import { decisionsBetween, type FactsByDay, type FundDay } from '../model/fund';
import { feeAmendments, gainOf, type Amendment } from './amendments';

/** `sign` is 1 to book a distribution, and -1 to take it back. */
function distributed(
  { id, classId, amount, perUnit, payDate }: Distribution,
  sign: 1 | -1,
  currency: string,
): Amendment {
  const about = { debit: 'unit-payable', ref: id, dueDate: payDate, cause: `decisions ${id}` } as const;
  return { ...gainOf(classId, { amount: amount.times(-sign), currency }, about), mark: perUnit.times(-sign) };
}

const isSame = (a: Distribution, b: Distribution): boolean =>
  a.id === b.id && a.classId === b.classId && a.payDate === b.payDate && a.amount.eq(b.amount);

const lackingIn = (list: readonly Distribution[], wanted: readonly Distribution[]): Distribution[] =>
  wanted.filter((one) => !list.some((other) => isSame(one, other)));

/** What a struck day's fees and distributions lack by today's knowledge, and its record as now charged. */
export function catchUp(
  record: DayRecord,
  lastBases: FeeBases | undefined,
  factsOn: FactsByDay,
  fundDay: FundDay,
): { record: DayRecord; amendments: Amendment[] } {
  const { day, terms } = fundDay;
  const states = record.classes.map(({ id, units, startNav }) => ({ ...emptyClass(id), units, nav: startNav }));
  const last: Capital = { ...record.capital, date: record.previous, classes: states, feeBases: lastBases };
  const distributions = distributionsOf(decisionsBetween(factsOn, last.date, day), states, terms);
  const due = dailyFeesOf(last, record.capital.feeBases ?? NO_DAILY_FEES, fundDay);

  const amendments = [
    ...lackingIn(distributions, record.distributions).map((gone) => distributed(gone, -1, terms.currency)),
    ...lackingIn(record.distributions, distributions).map((added) => distributed(added, 1, terms.currency)),
    ...record.classes.flatMap(({ id, fees: charged }) => {
      const { management, depositary } = due.get(id) ?? charged;
      const lacking = {
        management: management.minus(charged.management),
        depositary: depositary.minus(charged.depositary),
      };
      return feeAmendments(id, lacking, terms.currency, `fees of ${day}, by late terms`);
    }),
  ];
  const classes = record.classes.map((published) => ({ ...published, fees: due.get(published.id) ?? published.fees }));
  return { record: { ...record, classes, distributions }, amendments };
}
