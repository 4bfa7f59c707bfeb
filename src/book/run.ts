import type { Instant } from '../core/basics/days';
import type { EventLists } from '../core/model/events';
import { InProcessEngine } from '../engine/in-process';
import type { Arrival, Policy } from '../engine/intake/arrivals';
import type { Book } from './book';
import { sizesOf } from './contents';
import { asTooLarge, checkRoom, HEAP_SHARES } from './memory';

export interface RunOptions {
  readonly policy?: Policy;
  /** Gets each fund's events as they are struck. */
  readonly publish: (events: EventLists) => void;
  /** Told each step's instant once its events are out, and at last infinity. */
  readonly afterStep?: (at: Instant) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

const LOOK_EVERY_RECORDS = 10_000;

export function receiveAll(engine: InProcessEngine, arrivals: readonly Arrival[]): void {
  for (const [index, arrival] of arrivals.entries()) {
    if ((index + 1) % LOOK_EVERY_RECORDS === 0) checkRoom(HEAP_SHARES.valuing);
    engine.receive(arrival);
  }
}

export const withinRoom =
  (publish: (events: EventLists) => void) =>
  (events: EventLists): void => {
    if (events.valuations.length > 0) checkRoom(HEAP_SHARES.valuing);
    publish(events);
  };

/** Values a book in one process. The engine that it gives has each fund's status and register. */
export async function runBook(
  { steps, orphans, files }: Book,
  { policy, publish, onProgress, afterStep }: RunOptions,
): Promise<InProcessEngine> {
  const engine = new InProcessEngine(withinRoom(publish), policy);
  try {
    for (const [index, { at, arrivals, triggers }] of steps.entries()) {
      receiveAll(engine, arrivals);
      await engine.answer(triggers, false, (share) => onProgress?.(index + share, steps.length));
      afterStep?.(at);
    }
    await engine.answer([], true);
  } catch (error) {
    throw asTooLarge(error, sizesOf(files));
  }
  engine.reject(orphans);
  afterStep?.(Infinity);
  return engine;
}
