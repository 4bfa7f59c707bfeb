import { setTimeout as sleep } from 'node:timers/promises';

/** False if the signal came first. */
export const sleptThrough = (ms: number, signal: AbortSignal): Promise<boolean> =>
  sleep(ms, true, { signal }).catch(() => false);

/** Lets a loop sleep until something happens, or at most so long. A notification while no one waits ends the next wait. */
export class Notifier {
  private wake: (() => void) | undefined;
  private isNotified = false;

  notify(): void {
    this.isNotified = true;
    this.wake?.();
  }

  async wait(ms: number): Promise<void> {
    if (!this.isNotified) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, ms);
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    this.isNotified = false;
    this.wake = undefined;
  }
}

const LAST_MOMENT_MS = 200;

/** kafkajs retries inside its retries, so that a dead server can keep a call for minutes. */
export async function within<T>(ms: number, what: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    // After a long computation the answer may be waiting to be read, so it gets a last moment.
    const giveUp = (): void => reject(new Error(`${what} took over ${ms / 1000} s`));
    timer = setTimeout(() => (timer = setTimeout(giveUp, LAST_MOMENT_MS)), ms);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Closing what is already broken may fail or hang, and neither matters. */
export const ignoringFailure = (closing: Promise<unknown> | undefined): Promise<unknown> =>
  within(3000, 'closing', closing ?? Promise.resolve()).catch(() => undefined);

/** Works through `items` with at most `width` under way at once. */
export async function inParallel<T>(
  items: Iterable<T>,
  width: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const queue = [...items];
  const worker = async (): Promise<void> => {
    for (let item = queue.shift(); item !== undefined; item = queue.shift()) await work(item);
  };
  await Promise.all(Array.from({ length: width }, worker));
}
