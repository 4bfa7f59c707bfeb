import type { Events } from '../core/model/events';
import { InProcessEngine } from '../engine/in-process';
import type { Policy } from '../engine/intake/arrivals';
import type { Book } from './book';

export interface RunOptions {
  readonly policy?: Policy;
  /** Gets each fund's events as they are struck. */
  readonly publish: (events: Events) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Values a book in one process. The engine that it gives has each fund's status and register. */
export async function runBook(
  { steps, orphans }: Book,
  { policy, publish, onProgress }: RunOptions,
): Promise<InProcessEngine> {
  const engine = new InProcessEngine(publish, policy);
  for (const [index, { arrivals, triggers }] of steps.entries()) {
    for (const arrival of arrivals) engine.receive(arrival);
    await engine.answer(triggers, false, (share) => onProgress?.(index + share, steps.length));
  }
  await engine.answer([], true);
  engine.reject(orphans);
  return engine;
}
