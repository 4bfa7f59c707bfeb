/**
 * Left alone on a large machine, V8 lets the heap grow to four times what is alive before it collects, which takes a
 * catch-up past its memory. Held to one low share, a small heap is collected so often that ingest loses a sixth.
 */
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const ROOM_BYTES = 48 << 20;
const [LEAST_PERCENT, MOST_PERCENT] = [25, 200];
const LOOK_EVERY_MS = 100;

/** From now on the heap grows by about `ROOM_BYTES` between collections, or when it is large, by `LEAST_PERCENT`. */
export function paceTheHeap(): void {
  const pace = (): void => {
    const percent = Math.round((100 * ROOM_BYTES) / getHeapStatistics().used_heap_size);
    setFlagsFromString(`--heap-growing-percent=${Math.min(Math.max(percent, LEAST_PERCENT), MOST_PERCENT)}`);
  };
  pace();
  setInterval(pace, LOOK_EVERY_MS).unref();
}
