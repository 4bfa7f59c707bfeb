/** A late record is booked with the next day struck, and the days that it touches are worked out again. */
import { certain, groupBy } from '../../core/basics/collections';
import { addDays, earlier, later, type Day } from '../../core/basics/days';
import { firstGap, raise } from '../../core/controls/findings';
import { amended, amending } from '../../core/corrections/amendments';
import { catchUp } from '../../core/corrections/catch-up';
import { withCorrectedPortfolio } from '../../core/corrections/portfolio-correction';
import { onDay, type FundDay } from '../../core/day';
import type { Start } from '../../core/strike';
import type { Divergence, Head, LateFact } from '../state';
import type { Work } from '../work';
import { lateMarketFacts } from './exposure';
import { rebook, struckDays } from './rebooking';
import { replan, restateDays } from './restating';

const NAMED_IN_A_CAUSE = 10;

/** These may have changed nothing that was used, and are worth a warning only if a NAV differs. */
const isDoubtful = ({ kind }: LateFact): boolean => ['prices', 'rates', 'instruments', 'funds'].includes(kind);

/** One for each record, with its earliest date, in an order that does not depend on how they arrived. */
function distinct(facts: readonly LateFact[]): LateFact[] {
  const groups = [...groupBy(facts, ({ kind, ref }) => `${kind} ${ref}`)].sort(([a], [b]) => (a < b ? -1 : 1));
  return groups.map(([, same]) => same.reduce((first, other) => (other.date < first.date ? other : first)));
}

function describe(facts: readonly LateFact[]): string {
  const names = facts.slice(0, NAMED_IN_A_CAUSE).map(({ kind, ref }) => `${kind} ${ref}`);
  return names.join(', ') + (facts.length > names.length ? ` and ${facts.length - names.length} more` : '');
}

/**
 * Where the replay begins. It carries on the correct books where they are on file. It never begins inside a compensated
 * error, whose real books were wrong until the plan was accepted: it goes back to before it.
 */
function replayFrom({ divergence, closedErrors }: Head, touched: Day, reach: Day): { from: Day; resumes?: Divergence } {
  const open = divergence && addDays(divergence.through, 1) >= reach ? divergence : undefined;
  let from = open ? earlier(touched, addDays(open.through, 1)) : touched;
  if (open && from > open.from) return { from, resumes: open };
  for (const closed of closedErrors.toReversed()) if (closed.from < from && from <= closed.to) from = closed.from;
  return { from: later(from, reach) };
}

export async function bookLateFacts(work: Work, start: Start, today: FundDay): Promise<Start> {
  const { cabinet, head } = work;
  const { opened } = today.fund;
  const late = distinct([...head.late.values(), ...(await lateMarketFacts(work, start.close))]);
  if (late.length === 0) return start;
  head.late = new Map();

  const reach = addDays(head.horizon ?? opened, 1);
  const earliest = late.map(({ date }) => date).reduce(earlier);
  const touched = later(earlier(earliest, head.unrestatedFrom ?? earliest), reach);
  const { from, resumes } = replayFrom(head, touched, reach);
  const days = await struckDays(work, from);
  const isOlder = late.some(
    ({ kind, date }) => date < reach && kind !== 'prices' && kind !== 'rates' && kind !== 'funds',
  );
  const { past: rebooked, factsOn } = await rebook(work, days, isOlder, today);
  if (firstGap(today.concerns)) return start;

  const amendments = amending(start.close.capital, today);
  let bases = (await cabinet.load('days', certain(rebooked[0], 'a struck day').record.previous))?.capital.feeBases;
  const past = rebooked.map((struck) => {
    const record = catchUp(amendments, struck.record, bases, factsOn, onDay(today, struck.day));
    bases = record.capital.feeBases;
    cabinet.set('days', struck.day, record);
    return { ...struck, record };
  });

  const cause = describe(late);
  const restated = await restateDays(work, { past, factsOn, touched, cause, resumes }, today);
  head.unrestatedFrom = restated ? undefined : touched;
  const { portfolio } = certain(past.at(-1), 'a struck day');
  const corrected = withCorrectedPortfolio(
    amended(start, amendments),
    portfolio,
    restated?.last.marks,
    `late ${cause}`,
  );

  for (const fact of late) {
    const { kind, ref, date } = fact;
    const isTooOld = head.horizon !== undefined && date < reach;
    if (isTooOld)
      raise(
        today,
        'not-restated',
        ref,
        `Late ${kind} ${ref} is booked, but days before ${reach} are no longer kept, and could not be restated.`,
      );
    if (isDoubtful(fact) && restated?.differs === false) continue;
    raise(
      today,
      'late-fact',
      ref,
      `Late ${kind} ${ref} bears on the days from ${later(date, addDays(opened, 1))}, which were struck without it.`,
    );
  }
  if (!restated) return corrected;
  await replan(work, restated, touched, corrected.close.capital, today);
  return {
    ...corrected,
    lastPrices: new Map(restated.last.priced.classes.map(({ terms, price }) => [terms.id, price])),
  };
}
