/** HANFA's rulebook on compensation (Narodne novine 16/2019), Art. 3: which prices were wrong, and by how much. */
import { Decimal, HUNDRED, movedMoreThan, round } from '../basics/decimal';
import type { DayRecord, PublishedClass, PublishedPrice } from '../closing/day-record';
import { eventId } from '../model/events';
import { finding, type RuleFinding } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { FundTerms, Restatement } from '../model/records';
import type { PricedClass } from '../pricing/prices';
import type { Replayed } from './replay';

const MATERIAL_PCT: Record<FundTerms['kind'], Decimal> = {
  equity: new Decimal(1),
  mixed: new Decimal(1),
  bond: new Decimal('0.7'),
  'money-market': new Decimal('0.3'),
};

/** The limits that new funds are given. A day is held while a quarter of a material error is at stake. */
export const recommendedLimits = (
  kind: FundTerms['kind'],
): Record<'maxDoubtPct' | 'instrumentMovePct' | 'debtMovePct', string> => ({
  maxDoubtPct: MATERIAL_PCT[kind].div(4).toString(),
  instrumentMovePct: '10',
  debtMovePct: '3',
});

/** The price that counts is in the currency that orders dealt in. */
export const priceThatCounts = (published: PublishedClass): PublishedPrice => published.denominated ?? published;

export function isMaterial(published: PublishedClass, terms: FundTerms): boolean {
  const { price, correctPrice } = priceThatCounts(published);
  return correctPrice !== undefined && movedMoreThan(MATERIAL_PCT[terms.kind], price, correctPrice);
}

/** The price that a restatement is of: the one that counts, unless only the other is wrong. */
const restatedPriceOf = (published: PublishedClass): PublishedPrice & { currency?: string } =>
  published.denominated?.correctPrice ? published.denominated : published;

const withCorrectPrice = <P extends PublishedPrice>(published: P, correct: Decimal): P => ({
  ...published,
  correctPrice: correct.eq(published.price) ? undefined : correct,
});

export interface Discovery extends Pick<Restatement, 'cause' | 'foundOn'> {
  /** Set for the days that are struck while a plan is open: nothing has come late for them. */
  readonly materialOnly: boolean;
}

function restateClass(
  published: PublishedClass,
  correct: PricedClass,
  { materialOnly, ...found }: Discovery,
  { fund, day, terms }: FundDay,
): { next: PublishedClass; restatement?: Restatement; withdrawal?: RuleFinding } {
  const { id, restated, denominated } = published;
  const next = {
    ...withCorrectPrice(published, correct.price),
    denominated: denominated && withCorrectPrice(denominated, correct.denominatedPrice),
  };
  const material = isMaterial(next, terms);
  if (materialOnly && !material) return { next: published };
  const { price, correctPrice, currency = terms.currency } = restatedPriceOf(next);
  if (String(correctPrice) === String(restatedPriceOf(published).correctPrice)) return { next };
  if (!correctPrice || restated.some((earlier) => earlier.eq(correctPrice))) {
    const message = `The last restatement of class ${id} on ${day} no longer stands: the correct price is ${(correctPrice ?? priceThatCounts(next).price).toString()} after all.`;
    return { next, withdrawal: finding('restatement-withdrawn', `${id} ${day}`, message) };
  }
  const restatement = {
    fundId: fund.id,
    classId: id,
    date: day,
    publishedPrice: price,
    correctPrice,
    errorPct: round(price.minus(correctPrice).abs().times(HUNDRED).div(price), 4),
    material,
    ...found,
    priceDecimals: terms.priceDecimals,
    eventId: eventId(fund.id, day, id, correctPrice),
    currency,
  };
  return { next: { ...next, restated: [...restated, correctPrice] }, restatement };
}

/** Notes each class's correct price in the day's record, and restates those that have not been restated to it before. */
export function restate(
  record: DayRecord,
  { prices }: Replayed,
  discovery: Discovery,
  fundDay: FundDay,
): { record: DayRecord; restatements: Restatement[]; findings: RuleFinding[] } {
  const results = record.classes.map((published): ReturnType<typeof restateClass> => {
    const correct = prices.find(({ last }) => last.id === published.id);
    return correct ? restateClass(published, correct, discovery, fundDay) : { next: published };
  });
  return {
    record: { ...record, classes: results.map(({ next }) => next) },
    restatements: results.flatMap(({ restatement }) => restatement ?? []),
    findings: results.flatMap(({ withdrawal }) => withdrawal ?? []),
  };
}

/** A warning for each class that is still materially off, on a day that was struck while a plan was open. */
export function openPlanWarnings({ classes }: DayRecord, terms: FundTerms): RuleFinding[] {
  return classes
    .filter((published) => isMaterial(published, terms))
    .map((published) => {
      const { price, correctPrice } = priceThatCounts(published);
      const message = `Class ${published.id} is priced at ${price.toString()}, and would be at ${String(correctPrice)} with the open compensation plan booked. Accept the plan with a compensate decision.`;
      return finding('open-plan', published.id, message);
    });
}
