/**
 * Left alone on a large machine, V8 lets the heap grow to four times what is alive before it collects, which takes a
 * catch-up past its memory. Held to one low share, a small heap is collected often, and each collection also throws
 * away the compiled code of the closures that are not in use just then.
 */
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const CEILING_BYTES = 280 << 20;
const LEAST_PERCENT = 25;
/** A large fund's day lets no timer run, so the share that was set for an idle heap must be safe for that day too. */
const MOST_PERCENT = 150;
const LOOK_EVERY_MS = 100;

/** From now on the heap grows between collections only as far as the ceiling, or when it is near that, by `LEAST_PERCENT`. */
export function paceTheHeap(): void {
  const pace = (): void => {
    const percent = Math.round(100 * (CEILING_BYTES / getHeapStatistics().used_heap_size - 1));
    setFlagsFromString(`--heap-growing-percent=${Math.min(Math.max(percent, LEAST_PERCENT), MOST_PERCENT)}`);
  };
  pace();
  setInterval(pace, LOOK_EVERY_MS).unref();
}
