import { append, sortedBy } from '../../core/basics/collections';
import { ALWAYS, type Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import { money } from '../../core/basics/money';
import { unitsOf } from '../../core/ledger/register';
import type { HolderDistribution, SettledOrder } from '../../core/model/records';
import { wholeRegisterOf } from '../../engine/days/first-day';
import { NotFound, type Published } from '../published';
import type { FundStatement } from './fund-statement';
import { notesOnDates, periodOf } from './period';

export interface InvestorClass {
  readonly classId: string;
  /** Of the price and the value. */
  readonly currency: string;
  readonly openingUnits: Decimal;
  readonly closingUnits: Decimal;
  readonly price: Decimal;
  readonly value: Decimal;
  /** With the transfers that the investor received. */
  readonly deals: readonly SettledOrder[];
  readonly distributions: readonly HolderDistribution[];
}

export interface InvestorStatement extends Pick<FundStatement, 'fundId' | 'name' | 'from' | 'to' | 'notes'> {
  readonly investorId: string;
  /** Those held in the period. */
  readonly classes: readonly InvestorClass[];
}

export async function investorStatement(
  published: Published,
  fundId: string,
  investorId: string,
  from: Day,
  to: Day,
): Promise<InvestorStatement> {
  const period = await periodOf(published, fundId, from, to);
  const { state, terms, first, last, history, prices } = period;
  const moves = (await wholeRegisterOf(state, new Set([investorId])))(investorId);
  if (moves.length === 0) throw new NotFound(`${fundId} has no investor ${JSON.stringify(investorId)}.`);
  const before = history.findLast(({ date }) => date < first)?.date ?? period.status.opened ?? ALWAYS;
  const isInPeriod = ({ date }: { date: Day }): boolean => before < date && date <= last;

  const deals: SettledOrder[] = [];
  for (const date of [...new Set(moves.filter(isInPeriod).map((move) => move.date))].sort())
    append(
      deals,
      (await published.read('settled-orders', fundId, date)).filter(
        (deal) => deal.investorId === investorId || deal.toInvestorId === investorId,
      ),
    );
  const distributions = sortedBy(await published.read('distributions', fundId), ({ date }) => date).filter(
    (row) => row.investorId === investorId && isInPeriod(row),
  );

  const classes = prices
    .filter(({ date }) => date === last)
    .flatMap(({ classId, denomination: currency, denominatedPrice: price }): InvestorClass[] => {
      const unitsOn = (day: Day): Decimal =>
        unitsOf(
          moves.filter(({ date }) => date <= day),
          classId,
        );
      const isOwn = (row: { classId: string }): boolean => row.classId === classId;
      const own = {
        openingUnits: unitsOn(before),
        closingUnits: unitsOn(last),
        deals: deals.filter(isOwn),
        distributions: distributions.filter(isOwn),
      };
      if (own.openingUnits.isZero() && !moves.some((move) => isOwn(move) && isInPeriod(move))) return [];
      return [{ classId, currency, ...own, price, value: money(own.closingUnits.times(price), currency) }];
    });
  return { fundId, name: terms.name, investorId, from: first, to: last, classes, notes: notesOnDates(period, to) };
}
