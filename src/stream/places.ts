/** Where each of a fund's days lies in the output topics, so that reading one takes no scan of a partition. */

import { groupBy } from '../core/basics/collections';
import { ALWAYS, type Day, NEVER } from '../core/basics/days';
import { dayOfEvent, type EventLists, type OutputKind } from '../core/model/events';
import type { FundState } from '../engine/state/fund-state';
import type { FundStatus } from '../engine/state/sections';
import { weekName } from '../engine/summaries/days';

/** A kind's position in this list is part of the stored format. */
const PLACED_KINDS: readonly OutputKind[] = [
  'valuation-lines',
  'settled-orders',
  'valuations',
  'unit-prices',
  'order-statuses',
  'price-moves',
  'findings',
  'compensations',
  'limit-checks',
];

/** Filed by week: for each day, runs of events. Under no name is the last day that may have events with no place. */
type Places = ReadonlyMap<Day, readonly (readonly [kind: number, first: number, count: number])[]>;

/** Formats 1 and 2 placed two kinds alone, each day under a name of its own. */
type OldPlace = readonly [first: number, last: number];

export interface Run {
  readonly offset: number;
  readonly end: number;
}

/** The events must be the next that are published. `before` is the fund's status without them. */
export async function notePlaces(
  state: FundState,
  before: FundStatus | undefined,
  events: EventLists,
  offsetOf: (kind: OutputKind) => number,
): Promise<void> {
  const runs: { day: Day; run: [number, number, number] }[] = [];
  for (const [position, kind] of PLACED_KINDS.entries()) {
    let offset = offsetOf(kind);
    let current: (typeof runs)[number] | undefined;
    for (const event of events[kind]) {
      const day = dayOfEvent(kind, event);
      if (day === undefined) current = undefined;
      else if (day === current?.day) current.run[2]++;
      else runs.push((current = { day, run: [position, offset, 1] }));
      offset++;
    }
  }
  const weeks = groupBy(runs, ({ day }) => weekName(day));
  await state.fetch('places', ['', ...weeks.keys()]);
  if (state.get('places') === undefined)
    state.set('places', '', before?.holds[0]?.date ?? before?.lastStruck ?? ALWAYS);
  for (const [week, own] of weeks) {
    const places = new Map(state.get('places', week) as Places | undefined);
    for (const { day, run } of own) places.set(day, [...(places.get(day) ?? []), run]);
    state.set('places', week, places);
  }
}

/** Undefined if the day's events of this kind may be anywhere in the partition. */
export async function runsOf(state: FundState, kind: OutputKind, day: Day): Promise<Run[] | undefined> {
  const position = PLACED_KINDS.indexOf(kind);
  const oldName = kind.charAt(0) + day;
  await state.fetch('places', ['', weekName(day), oldName]);
  const isOld = day <= ((state.get('places') as Day | undefined) ?? NEVER);
  if (position < 0 || (isOld && position > 1)) return undefined;
  const old = isOld ? (state.get('places', oldName) as OldPlace | undefined) : undefined;
  const runs = (state.get('places', weekName(day)) as Places | undefined)?.get(day) ?? [];
  return [
    ...(old ? [{ offset: old[0], end: old[1] + 1 }] : []),
    ...runs.flatMap(([of, first, count]) => (of === position ? { offset: first, end: first + count } : [])),
  ];
}

/** The runs that have the events from one position on, up to so many. */
export function sliceOfRuns(runs: readonly Run[], from: number, size: number): Run[] {
  let passed = 0;
  return runs.flatMap(({ offset, end }) => {
    const start = offset - passed;
    passed += end - offset;
    const part = { offset: Math.max(offset, start + from), end: Math.min(end, start + from + size) };
    return part.offset < part.end ? part : [];
  });
}
