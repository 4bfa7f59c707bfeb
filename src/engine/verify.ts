/** Art. 16/19, the depositary's check: strikes every published day again from the recorded input, and compares. */
import { LONGEST_ARRAY } from '../core/basics/list-sizes';
import type { EventLists, OutputKind } from '../core/model/events';
import type { Outputs, Valuation } from '../core/model/records';
import { printField } from '../records/printing';
import { shapeOf } from '../records/schemas';
import { drive, type DueFunds, hasMoreToDo } from './driver';
import { InProcessEngine } from './in-process';
import { type Arrival, DEFAULT_POLICY, type Policy } from './intake/arrivals';
import { PACKED_AS_TEXT } from './state/codec';
import { StoreInMemory } from './state/store';

/** Rejections and order statuses are no figures of a day, and some go out before any cut. */
export const VERIFIED_KINDS = [
  'valuations',
  'unit-prices',
  'settled-orders',
  'valuation-lines',
  'journal',
  'restatements',
  'compensations',
  'distributions',
  'realised-gains',
  'limit-checks',
] as const;
export type VerifiedKind = (typeof VERIFIED_KINDS)[number];

export interface VerifiedEvent {
  readonly kind: VerifiedKind;
  readonly event: Outputs[VerifiedKind];
}

/** What one transaction did. */
export interface RecordedPass {
  /** The input, triggers aside, that it saw and the one before it did not. */
  readonly arrivals: Iterable<Arrival>;
  readonly funds: DueFunds;
  readonly policy: Policy;
  /** Whether it ended its round, so that every trigger had then been answered. */
  readonly isLast: boolean;
}

export interface Difference {
  readonly record: OutputKind;
  readonly fundId: string;
  readonly date: string;
  readonly eventId: string;
  /** A field's name, or what is wrong with the event as a whole. */
  readonly field: string;
  readonly published: string;
  readonly recomputed: string;
}

export interface Verification {
  readonly days: number;
  readonly events: number;
  readonly differences: readonly Difference[];
}

export function* verifiedAmong(events: EventLists): Generator<VerifiedEvent> {
  for (const kind of VERIFIED_KINDS) for (const event of events[kind]) yield { kind, event };
}

export const identityOfEvent = ({ kind, event }: VerifiedEvent): string => `${kind} ${event.eventId}`;

export async function recompute(
  passes: AsyncIterable<RecordedPass>,
  take: (event: VerifiedEvent) => void,
): Promise<void> {
  // It holds all the kept days of all a shard's funds, so they are packed.
  const store = new StoreInMemory(PACKED_AS_TEXT);
  const publish = (events: EventLists): void => {
    for (const event of verifiedAmong(events)) take(event);
  };
  const engine = new InProcessEngine(publish, DEFAULT_POLICY, store);
  engine.longestInbox = LONGEST_ARRAY;
  for await (const { arrivals, funds, policy, isLast } of passes) {
    for (const arrival of arrivals) engine.receive(arrival);
    engine.policy = policy;
    await drive(engine, funds, 1);
    // An earlier release may have struck more days in one pass.
    const behind = isLast ? engine.store.statuses().filter(hasMoreToDo) : [];
    await drive(
      engine,
      behind.map(({ fundId }) => [fundId, []]),
    );
  }
}

function difference(
  { kind, event }: VerifiedEvent,
  published: string,
  recomputed: string,
  field = 'the whole event',
): Difference {
  return { record: kind, fundId: event.fundId, date: event.date, eventId: event.eventId, field, published, recomputed };
}

/** What formats 1 and 2 did not publish. A fund that they struck has costs only from its upgrade, which cannot be repeated. */
const ADDED_FIELDS = ['doubt', 'distribution', 'currency', 'dueDate', 'toInvestorId'];
const OF_COSTS = ['cost', 'unrealised'];
/** They wrote out every flow of every purchase at amortised cost. The figure that the workings give is still compared. */
const WRITTEN_OTHERWISE = ['workings'];
const OF_THE_ACCOUNTS: readonly VerifiedKind[] = ['journal', 'realised-gains'];
const ADDED_KINDS: readonly VerifiedKind[] = ['distributions', 'limit-checks'];

function differencesBetween(
  published: VerifiedEvent,
  recomputed: VerifiedEvent | undefined,
  ignored: readonly string[],
): Difference[] {
  if (!recomputed) return [difference(published, 'present', 'missing')];
  return shapeOf(published.kind).fields.flatMap((field) => {
    const theirs = printField(field, published.event);
    const ours = printField(field, recomputed.event);
    return theirs === ours || ignored.includes(field.name) || (theirs === '' && ADDED_FIELDS.includes(field.name))
      ? []
      : difference(published, theirs, ours, field.name);
  });
}

/** `publishedSince` came out while the input was being read, and is compared only where it has been recomputed. */
export function compareEvents(
  published: readonly VerifiedEvent[],
  publishedSince: readonly VerifiedEvent[],
  recomputed: ReadonlyMap<string, VerifiedEvent>,
): Verification {
  const met = new Set<string>();
  const dayOf = ({ event }: VerifiedEvent): string => `${event.date} ${event.fundId}`;
  const old = published.filter(({ kind, event }) => kind === 'valuations' && (event as Valuation).doubt === undefined);
  const oldDays = new Set(old.map(dayOf));
  const upgraded = new Set(old.map(({ event }) => event.fundId));
  const isCompared = (verified: VerifiedEvent): boolean =>
    OF_THE_ACCOUNTS.includes(verified.kind)
      ? !upgraded.has(verified.event.fundId)
      : !ADDED_KINDS.includes(verified.kind) || !oldDays.has(dayOf(verified));
  const ignoredIn = (verified: VerifiedEvent): string[] => [
    ...(upgraded.has(verified.event.fundId) ? OF_COSTS : []),
    ...(oldDays.has(dayOf(verified)) ? WRITTEN_OTHERWISE : []),
  ];
  const compared = [...published, ...publishedSince.filter((event) => recomputed.has(identityOfEvent(event)))].filter(
    isCompared,
  );
  const differences = compared.flatMap((event) => {
    const identity = identityOfEvent(event);
    const found = differencesBetween(event, recomputed.get(identity), ignoredIn(event));
    if (met.has(identity) && found.length === 0) return difference(event, 'twice', 'once');
    met.add(identity);
    return found;
  });
  for (const [identity, event] of recomputed)
    if (!met.has(identity) && isCompared(event)) differences.push(difference(event, 'missing', 'present'));
  return {
    days: [...met].filter((identity) => identity.startsWith('valuations ')).length,
    events: met.size,
    differences,
  };
}
