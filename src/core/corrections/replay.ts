/** The correct price: the one that would have been struck had everything now known been known in time. */
import type { Capital } from '../capital';
import { checkNav } from '../controls/checks';
import { firstGap } from '../controls/findings';
import type { FactsByDay, FundDay } from '../day';
import { deal, type Dealing } from '../dealing/deal';
import type { Register } from '../dealing/register';
import { post } from '../ledger';
import type { Portfolio } from '../portfolio/portfolio';
import { priceFund, type Priced } from '../pricing';
import { capitalAfter, capitalBooks, decisionsSince } from '../strike';
import { valueHoldings } from '../valuation/holdings';
import { marksOf, type Marks } from '../valuation/marks';
import type { DayRecord } from './day-record';

export interface Replayed {
  readonly priced: Priced;
  readonly dealing: Dealing;
  readonly marks: Marks;
  readonly capital: Capital;
}

/**
 * Steps a to f again, on the corrected portfolio of the day, with the orders that really dealt on it.
 * Undefined if a figure is missing; the day's concerns then say which.
 */
export function replayDay(
  from: { portfolio: Portfolio; last: Capital; marks: Marks | undefined; register: Register },
  record: DayRecord,
  factsOn: FactsByDay,
  on: FundDay,
): Replayed | undefined {
  const { portfolio, last, register } = from;
  const books = capitalBooks(last, record.payments, on);
  const holdings = valueHoldings(portfolio, from.marks, on);
  const priced = priceFund({ portfolio, holdings, books, last }, decisionsSince(last, factsOn, on), on);
  if (!firstGap(on.concerns)) checkNav(priced, on);
  if (firstGap(on.concerns)) return undefined;

  const isPriced = (classId: string): boolean => priced.classes.some(({ terms }) => terms.id === classId);
  const dues = record.dealt.filter(({ legs }) => legs.every(({ classId }) => isPriced(classId))).map(({ due }) => due);
  const dealing = deal(dues, priced, { books, register, isReplay: true }, on);
  for (const refund of record.refunds) post(books, refund);
  return { priced, dealing, marks: marksOf(holdings, on), capital: capitalAfter(portfolio, books, priced, dealing) };
}
