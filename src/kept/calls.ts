/** Each call's input is kept, so that all can be struck again from it alone. */
import { BookError } from '../book/faults';
import { receiveAll } from '../book/run';
import { inChunks, required } from '../core/basics/collections';
import { InProcessEngine } from '../engine/in-process';
import type { Arrival, TriggerArrival } from '../engine/intake/arrivals';
import { compareEvents, identityOfEvent, verifiedAmong, type Verification, type VerifiedEvent } from '../engine/verify';
import { allEvents } from './events';
import { ordinal } from './store';
import { headOf, updateHead, withKept, type Call, type Kept } from './tables';

const INPUTS_A_PART = 5000;

/** The same for a new call and for one that is repeated. `triggersFor` is asked once the records are in. */
export async function applyCall(
  engine: InProcessEngine,
  arrivals: readonly Arrival[],
  triggersFor: () => readonly TriggerArrival[],
  onProgress?: (share: number) => void,
): Promise<void> {
  engine.forgetUnstruckFunds();
  receiveAll(engine, arrivals);
  await engine.answer(triggersFor(), true, onProgress);
}

export function keepCall(kept: Kept, call: Call, arrivals: readonly Arrival[]): void {
  const { calls } = headOf(kept);
  kept('calls').set([ordinal(calls)], call);
  for (const [index, part] of [...inChunks(arrivals, INPUTS_A_PART)].entries())
    kept('inputs').set([ordinal(calls), ordinal(index)], part);
  updateHead(kept, { calls: calls + 1 });
}

/** Strikes every call again, in memory, and compares the events with those that were published. */
export function verifyKept(
  book: string,
  fundId?: string,
  onProgress?: (done: number, total: number) => void,
): Promise<Verification> {
  return withKept(book, 'read', async (kept) => {
    const { calls } = headOf(kept);
    if (calls === 0)
      throw new BookError([`${book}: navstrike strike has published nothing from it, so there is nothing to verify.`]);
    const isWanted = ({ event }: VerifiedEvent): boolean => event.fundId === (fundId ?? event.fundId);
    const recomputed = new Map<string, VerifiedEvent>();
    const engine = new InProcessEngine((events) => {
      for (const event of verifiedAmong(events)) if (isWanted(event)) recomputed.set(identityOfEvent(event), event);
    });
    for (let number = 0; number < calls; number++) {
      onProgress?.(number, calls);
      const { triggers, policy } = required(kept('calls').get(ordinal(number)), 'a call');
      engine.policy = policy;
      await applyCall(engine, [...kept('inputs').values([ordinal(number), ''])].flat(), () => triggers);
    }
    const published = Array.from(allEvents(kept), (events) => [...verifiedAmong(events)].filter(isWanted)).flat();
    return compareEvents(published, [], recomputed);
  });
}
