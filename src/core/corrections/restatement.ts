/** HANFA's rulebook on compensation (Narodne novine 16/2019), Art. 3: which prices were wrong, and by how much. */
import { Decimal, HUNDRED, movedMoreThan, round } from '../basics/decimal';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import { eventId } from '../events';
import type { FundTerms, Restatement } from '../records';
import type { DayRecord, PublishedClass } from './day-record';
import type { Replayed } from './replay';

const MATERIAL_PCT: Record<FundTerms['kind'], Decimal> = {
  equity: new Decimal(1),
  mixed: new Decimal(1),
  bond: new Decimal('0.7'),
  'money-market': new Decimal('0.3'),
};

export const isMaterial = ({ price, correctPrice }: PublishedClass, terms: FundTerms): boolean =>
  correctPrice !== undefined && movedMoreThan(MATERIAL_PCT[terms.kind], price, correctPrice);

/** Notes each class's correct price in the day's record, and restates those that have not been restated to it before. */
export function restate(
  record: DayRecord,
  { priced }: Replayed,
  found: { cause: string; today: FundDay },
  on: FundDay,
): { record: DayRecord; restatements: Restatement[] } {
  const restatements: Restatement[] = [];
  const classes = record.classes.map((published): PublishedClass => {
    const { id, price, restated } = published;
    const correctPrice = priced.classes.find(({ terms }) => terms.id === id)?.price ?? price;
    if (correctPrice.eq(published.correctPrice ?? price)) return published;
    const next = { ...published, correctPrice: correctPrice.eq(price) ? undefined : correctPrice };
    if (!next.correctPrice || restated.some((earlier) => earlier.eq(correctPrice))) {
      const message = `The last restatement of class ${id} on ${on.day} no longer stands: the correct price is ${correctPrice.toString()} after all.`;
      raise(found.today, 'restatement-withdrawn', `${id} ${on.day}`, message);
      return next;
    }
    restatements.push({
      fundId: on.fund.id,
      classId: id,
      date: on.day,
      publishedPrice: price,
      correctPrice,
      errorPct: round(price.minus(correctPrice).abs().times(HUNDRED).div(price), 4),
      material: isMaterial(next, on.terms),
      foundOn: found.today.day,
      cause: found.cause,
      priceDecimals: on.terms.priceDecimals,
      eventId: eventId(on.fund.id, on.day, id, correctPrice),
    });
    return { ...next, restated: [...restated, correctPrice] };
  });
  return { record: { ...record, classes }, restatements };
}
