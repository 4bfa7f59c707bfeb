import { setTimeout as sleep } from 'node:timers/promises';
import { readBook } from '../../src/book/book';
import { sendBook } from '../../src/stream/client/send';
import { Sender } from '../../src/stream/client/sender';
import { withStream } from '../../src/stream/connection';
import type { Settings } from '../../src/stream/settings';

export interface Sending {
  /** Lets one more step of the book go. */
  allow(): void;
  /** Whether all that was allowed has been answered. */
  isIdle(): boolean;
  isOver(): boolean;
  /** With the reason, if it failed. */
  readonly ended: Promise<string | undefined>;
}

/** Sends a book as `send` does, but a step at a time, so that the work does not outrun the faults. */
export function sendInSteps(settings: Settings, book: string, timeoutMs: number): Sending {
  let isAllowed = true;
  let isWaiting = false;
  let isOver = false;
  const { send } = Sender.prototype;
  Sender.prototype.send = async function (...args) {
    for (isWaiting = true; !isAllowed;) await sleep(10);
    isAllowed = false;
    isWaiting = false;
    return send.apply(this, args);
  };
  const ended = withStream(settings, (stream) =>
    sendBook(stream, readBook(book), { timeoutMs, publish: () => undefined }),
  )
    .then(
      () => undefined,
      (error: Error) => error.message,
    )
    .finally(() => (isOver = true));
  return {
    allow: () => (isAllowed = true),
    isIdle: () => isOver || (isWaiting && !isAllowed),
    isOver: () => isOver,
    ended,
  };
}
