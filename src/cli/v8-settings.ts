/** How V8 collects garbage and compiles, in the commands that do much work. Each setting is one for all threads. */
import { setFlagsFromString } from 'node:v8';

/** Below the limit of 400, since every thread's heap grows by the share at once. */
const CEILING_MB = 360;
const PERCENT = { least: 10, most: 100, forEachMb: 1.5 };
const LOOK_EVERY_MS = 100;

/** Our own threads have the cores, so whatever V8's helpers do takes time from them. */
export function spareTheCores(): void {
  setFlagsFromString('--no-parallel-scavenge');
  // Left alone, the optimising compiler takes a quarter of the time: much of it for closures, anew after each collection.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  setFlagsFromString('--no-flush-bytecode');
  if (!process.version.startsWith('v20.')) return; // later ones do not have these two
  setFlagsFromString('--interrupt-budget=400000');
  setFlagsFromString('--max-bytecode-size-for-early-opt=0');
}

/** Enough by itself for a command that works on its main thread, where no timer runs during a long day. */
export function keepTheHeapSmall(): void {
  // A day's values live just long enough for V8 to take them for lasting, and to make the next day's in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');
  setFlagsFromString(`--heap-growing-percent=${PERCENT.least}`);
}

/**
 * Left alone on a large machine, V8 lets a heap grow to four times what is alive before it collects, which takes a
 * catch-up past its memory. Held to one low share, a small heap is collected often, and each collection also throws
 * away the compiled code of the closures that are not in use just then. So from now on the heaps grow less between
 * collections, the nearer the process is to the ceiling.
 */
export function paceTheHeap(): void {
  keepTheHeapSmall();
  const pace = (): void => {
    const percent = Math.round(PERCENT.forEachMb * (CEILING_MB - process.memoryUsage.rss() / 2 ** 20));
    setFlagsFromString(`--heap-growing-percent=${Math.min(Math.max(percent, PERCENT.least), PERCENT.most)}`);
  };
  pace();
  setInterval(pace, LOOK_EVERY_MS).unref();
}
