/** HANFA's rulebook on compensation (Narodne novine 16/2019), Art. 3: which prices were wrong, and by how much. */
import { Decimal, HUNDRED, movedMoreThan, round } from '../basics/decimal';
import type { DayRecord, PublishedClass } from '../closing/day-record';
import { eventId } from '../model/events';
import { finding, type RuleFinding } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { FundTerms, Restatement } from '../model/records';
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
  { prices }: Replayed,
  found: Pick<Restatement, 'cause' | 'foundOn'>,
  { fund, day, terms }: FundDay,
): { record: DayRecord; restatements: Restatement[]; findings: RuleFinding[] } {
  const restatements: Restatement[] = [];
  const findings: RuleFinding[] = [];
  const classes = record.classes.map((published): PublishedClass => {
    const { id, price, restated } = published;
    const correctPrice = prices.find(({ last }) => last.id === id)?.price ?? price;
    if (correctPrice.eq(published.correctPrice ?? price)) return published;
    const next = { ...published, correctPrice: correctPrice.eq(price) ? undefined : correctPrice };
    if (!next.correctPrice || restated.some((earlier) => earlier.eq(correctPrice))) {
      const message = `The last restatement of class ${id} on ${day} no longer stands: the correct price is ${correctPrice.toString()} after all.`;
      findings.push(finding('restatement-withdrawn', `${id} ${day}`, message));
      return next;
    }
    restatements.push({
      fundId: fund.id,
      classId: id,
      date: day,
      publishedPrice: price,
      correctPrice,
      errorPct: round(price.minus(correctPrice).abs().times(HUNDRED).div(price), 4),
      material: isMaterial(next, terms),
      ...found,
      priceDecimals: terms.priceDecimals,
      eventId: eventId(fund.id, day, id, correctPrice),
    });
    return { ...next, restated: [...restated, correctPrice] };
  });
  return { record: { ...record, classes }, restatements, findings };
}
