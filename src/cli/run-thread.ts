/** Reads and values one part of a book. In between it learns how far the other parts reach, for a book with no triggers. */
import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { bookFrom, reachOf, type Book, type Reach } from '../book/book';
import { readContents } from '../book/contents';
import { BookError } from '../book/faults';
import { outputFiles, type StepEnd } from '../book/output-files';
import { ownFundsOf, type BookPart } from '../book/parts';
import { required } from '../core/basics/collections';
import { packValue } from '../engine/state/codec';
import type { FundPages } from '../reports/pages/report';
import { valuePart, type RunTask } from './run-part';

export interface ThreadTask {
  readonly task: RunTask;
  readonly part: BookPart;
}

export type ThreadReport =
  | { readonly is: 'progress'; readonly done: number; readonly total: number }
  | { readonly is: 'read'; readonly reach: Reach }
  /** `packed` is the rest of a `ValuedPart`, whose decimals would not survive a message. */
  | {
      readonly is: 'valued';
      readonly steps: readonly StepEnd[];
      readonly pages: FundPages;
      readonly packed: Uint8Array;
    }
  | { readonly is: 'faulty' };

/** Of the time that a part takes. */
const READING_SHARE = 0.15;

const port = required(parentPort ?? undefined, 'a main thread');
const report = (message: ThreadReport): void => port.postMessage(message);

async function read({ task, part }: ThreadTask): Promise<Book> {
  const contents = readContents(task.book, {
    isOwn: ownFundsOf(part),
    onProgress: (done, total) => report({ is: 'progress', done: READING_SHARE * done, total }),
  });
  report({ is: 'read', reach: reachOf(contents) });
  const [reaches] = (await once(port, 'message')) as [Reach[]];
  return bookFrom(contents, reaches);
}

async function value({ task, part }: ThreadTask): Promise<void> {
  const book = await read({ task, part });
  const files = outputFiles(task.out, part.index + 1);
  const steps: StepEnd[] = [];
  const { pages, ...rest } = await valuePart(book, task, files, {
    part,
    afterStep: (at) => steps.push({ at, sizes: files.flush() }),
    onProgress: (done, total) => report({ is: 'progress', done: done + READING_SHARE * (total - done), total }),
  });
  report({ is: 'valued', steps, pages, packed: packValue({ ...rest, published: undefined }) });
}

value(workerData as ThreadTask).catch((error: unknown) => {
  if (!(error instanceof BookError)) throw error;
  report({ is: 'faulty' });
});
