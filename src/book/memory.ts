/** A book's records are all in memory at once. One that would not fit is refused, before Node ends for want of room. */

import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { BookError } from './faults';

/** The shares of the heap that may be alive while a book is read, and while it is valued. */
export const HEAP_SHARES = { reading: 0.35, valuing: 0.75 } as const;

class OutOfRoom extends Error {
  constructor() {
    super('There is too little memory for this. Allow more with NODE_OPTIONS=--max-old-space-size=<MB>.');
  }
}

/** V8's own limit also counts the young generation, in which nothing can stay. */
function heapLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const megabytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return megabytes === undefined ? getHeapStatistics().heap_size_limit : Number(megabytes) * 2 ** 20;
}

const LIMIT = heapLimit();

/** Throws `OutOfRoom` unless what is alive, and `more` bytes, fit in that share of the heap. */
export function checkRoom(share: number, more = 0): void {
  const fits = (within: number): boolean => getHeapStatistics().used_heap_size + more < within * LIMIT;
  // The margin keeps a heap that is nearly at its share from being collected at every look.
  if (fits(share + 0.1)) return;
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  if (!fits(share)) throw new OutOfRoom();
}

/** Turns `OutOfRoom` into a fault of the book, and leaves any other error as it is. */
export function asTooLarge(error: unknown, files: readonly { name: string; size: number }[]): unknown {
  if (!(error instanceof OutOfRoom) || files.length === 0) return error;
  const { name, size } = files.reduce((largest, file) => (file.size > largest.size ? file : largest));
  const megabytes = (bytes: number): number => Math.ceil(bytes / 2 ** 20);
  return new BookError([
    `${name}: with its ${megabytes(size)} MB it is the largest file of a book that does not fit in ${megabytes(LIMIT)} MB of memory. ` +
      `Give navstrike strike a part at a time, or allow more with NODE_OPTIONS=--max-old-space-size=${4 * megabytes(LIMIT)}.`,
  ]);
}
