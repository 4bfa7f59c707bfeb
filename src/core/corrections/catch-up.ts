/**
 * Late terms and late distributions are booked with the next day too. They are worked out on the bases and units that
 * were published, so that what a wrong price did to the fees stays for the compensation plan.
 */
import { ZERO } from '../basics/decimal';
import { emptyClass, type Capital, type FeeBases } from '../capital';
import type { FactsByDay, FundDay } from '../day';
import { distributionsOf, type Distribution } from '../dealing/distributions';
import { dailyFees } from '../fees/daily';
import { decisionsSince } from '../strike';
import { bookToClass, changeClass, chargeFees, type Amendments } from './amendments';
import type { DayRecord } from './day-record';

/** `sign` is 1 to book a distribution, and -1 to take it back. */
function distribute(to: Amendments, { id, classId, amount, perUnit, payDate }: Distribution, sign: 1 | -1): void {
  bookToClass(to, classId, amount.times(-sign), {
    debit: 'unit-payable',
    ref: id,
    dueDate: payDate,
    cause: `decisions ${id}`,
  });
  changeClass(to, classId, ({ mark }) => ({ mark: mark && { ...mark, price: mark.price.minus(perUnit.times(sign)) } }));
}

const isSame = (a: Distribution, b: Distribution): boolean =>
  a.id === b.id && a.classId === b.classId && a.payDate === b.payDate && a.amount.eq(b.amount);

/** Books what the day's fees and distributions lack by today's knowledge, and gives its record as now charged. */
export function catchUp(
  to: Amendments,
  record: DayRecord,
  lastBases: FeeBases | undefined,
  factsOn: FactsByDay,
  on: FundDay,
): DayRecord {
  const classes = record.classes.map(({ id, units, startNav }) => ({ ...emptyClass(id), units, nav: startNav }));
  const last: Capital = { ...record.capital, date: record.previous, classes, feeBases: lastBases };

  const distributions = distributionsOf(decisionsSince(last, factsOn, on), classes, on);
  for (const old of record.distributions) if (!distributions.some((now) => isSame(old, now))) distribute(to, old, -1);
  for (const now of distributions) if (!record.distributions.some((old) => isSame(old, now))) distribute(to, now, 1);

  const due = dailyFees(last, record.capital.feeBases ?? { management: ZERO, depositary: ZERO }, on);
  const charged = record.classes.map((published) => {
    const fees = due.get(published.id) ?? published.fees;
    const lacking = {
      management: fees.management.minus(published.fees.management),
      depositary: fees.depositary.minus(published.fees.depositary),
    };
    chargeFees(to, published.id, lacking, `fees of ${on.day}, by late terms`);
    return { ...published, fees };
  });
  return { ...record, classes: charged, distributions };
}
