/**
 * Left alone on a large machine, V8 lets a heap grow to four times what is alive before it collects, which takes a
 * catch-up past its memory. Held to one low share, a small heap is collected often, and each collection also throws
 * away the compiled code of the closures that are not in use just then. The setting is one for all threads.
 */
import { setFlagsFromString } from 'node:v8';

const CEILING_BYTES = 400 << 20;
const PERCENT = { least: 20, most: 150 };
const LOOK_EVERY_MS = 100;

/** Where our own threads have the cores, V8's helpers for a young collection only take time from them. */
export const collectOnOneThread = (): void => setFlagsFromString('--no-parallel-scavenge');

/** From now on the heaps grow less between collections, the nearer the process is to the ceiling. */
export function paceTheHeap(): void {
  const pace = (): void => {
    const percent = Math.round(100 * (CEILING_BYTES / process.memoryUsage.rss() - 1));
    setFlagsFromString(`--heap-growing-percent=${Math.min(Math.max(percent, PERCENT.least), PERCENT.most)}`);
  };
  pace();
  setInterval(pace, LOOK_EVERY_MS).unref();
}
