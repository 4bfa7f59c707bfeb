/** A late record is booked with the next day struck, and the days that it touches are worked out again. */
import { groupBy, required } from '../../core/basics/collections';
import { addDays, daysAfter, earlier, later } from '../../core/basics/days';
import { amended } from '../../core/corrections/amendments';
import { withCorrectedPortfolio } from '../../core/corrections/portfolio-correction';
import { type DayStart, withMoreFindings } from '../../core/ledger/close';
import type { MarketDay } from '../../core/market/market';
import { mergeEvents, noEvents } from '../../core/model/events';
import { finding, leavesAGap, type RuleFinding } from '../../core/model/findings';
import type { Fund } from '../../core/model/fund';
import { lateConfirms } from '../intake/confirmations';
import { lateRecords } from '../intake/new-records';
import type { MarketAccess } from '../market/access';
import { firstKeptDay } from '../state/bounds';
import type { FundState } from '../state/fund-state';
import type { LateFact, Progress } from '../state/sections';
import { catchUpDays, splitsToMake } from './catching-up';
import type { Corrected } from './compensating';
import { lateMarketFacts } from './exposure';
import { replan } from './planning';
import { rebook } from './rebooking';
import { replayFrom, restateDays } from './restating';

const NAMED_IN_A_CAUSE = 10;

/** These may have changed nothing that was used, and are worth a warning only if a NAV differs. */
const mayChangeNothing = ({ kind }: LateFact): boolean => ['prices', 'rates', 'instruments', 'funds'].includes(kind);

/** One for each record, with its earliest date, in an order that does not depend on how they arrived. */
function distinct(facts: readonly LateFact[]): LateFact[] {
  const groups = [...groupBy(facts, ({ kind, ref }) => `${kind} ${ref}`)].sort(([a], [b]) => (a < b ? -1 : 1));
  return groups.map(([, same]) => same.reduce((first, other) => (other.date < first.date ? other : first)));
}

function describe(facts: readonly LateFact[]): string {
  const names = facts.slice(0, NAMED_IN_A_CAUSE).map(({ kind, ref }) => `${kind} ${ref}`);
  return names.join(', ') + (facts.length > names.length ? ` and ${facts.length - names.length} more` : '');
}

function warningsOf(
  late: readonly LateFact[],
  navsDiffer: boolean,
  { keptAfter }: Progress,
  { opened }: Fund,
): RuleFinding[] {
  return late.flatMap((fact) => {
    const { kind, ref, date } = fact;
    const findings: RuleFinding[] = [];
    if (keptAfter !== undefined && date <= keptAfter) {
      const message = `Late ${kind} ${ref} is booked, but days before ${addDays(keptAfter, 1)} are no longer kept, and could not be restated.`;
      findings.push(finding('not-restated', ref, message));
    }
    if (navsDiffer || !mayChangeNothing(fact)) {
      const message = `Late ${kind} ${ref} bears on the days from ${later(date, addDays(opened, 1))}, which were struck without it.`;
      findings.push(finding('late-fact', ref, message));
    }
    return findings;
  });
}

export async function bookLateFacts(
  state: FundState,
  access: MarketAccess,
  start: DayStart,
  today: MarketDay,
): Promise<Corrected> {
  const { fund } = today;
  const found = [
    await lateConfirms(state, start.close, today),
    await lateMarketFacts(state, access, start.close, today),
  ];
  const late = distinct([...state.pending.late.values(), ...found.flat()]);
  const unchanged = { start, events: noEvents(), records: [] };
  if (late.length === 0) return unchanged;
  state.editPending().late = new Map();

  const { progress, errors } = state;
  const firstKept = firstKeptDay(state, fund);
  const earliest = late.map(({ date }) => date).reduce(earlier);
  const touched = later(earlier(earliest, errors.unrestatedFrom ?? earliest), firstKept);
  const { from, resumes } = replayFrom(state, touched, fund);
  const isOlder = late.some(
    ({ kind, date }) => date < firstKept && kind !== 'prices' && kind !== 'rates' && kind !== 'funds',
  );
  const rebooked = await rebook(state, access, from, isOlder, today);
  if (rebooked.findings.some(leavesAGap)) return { ...unchanged, start: withMoreFindings(start, rebooked.findings) };

  const { factsOn } = rebooked;
  const {
    past,
    amendments,
    distributions,
    findings: ofDistributions,
  } = await catchUpDays(state, access, rebooked, today);
  if (ofDistributions.some(leavesAGap)) return { ...unchanged, start: withMoreFindings(start, ofDistributions) };
  const discovery = { cause: describe(late), foundOn: today.day, materialOnly: false };
  const { result: restated, findings } = await restateDays(state, access, { past, touched, discovery, resumes }, today);
  state.update('errors', { unrestatedFrom: restated ? undefined : touched });
  const { portfolio } = required(past.at(-1), 'a struck day');
  const cause = `late ${discovery.cause}`;
  const corrected = withMoreFindings(
    withCorrectedPortfolio(amended(start, amendments), portfolio, restated?.marks, cause),
    [...findings, ...warningsOf(late, restated?.differs ?? true, progress, fund)],
  );
  const struck = past.flatMap(({ day, record }) => daysAfter(record.previous, day).map(factsOn));
  const booked = {
    records: lateRecords(late, struck, today),
    late: { rebooked, cause, distributions, splits: splitsToMake(state, late, struck, today) },
  };
  if (!restated) return { ...unchanged, start: corrected, ...booked };

  const ofThePlan = await replan(state, restated, today.day);
  return {
    start: { ...withMoreFindings(amended(corrected, restated.amendments), ofThePlan), lastPrices: restated.prices },
    events: mergeEvents([{ restatements: restated.restatements }]),
    ...booked,
  };
}
