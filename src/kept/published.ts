/** What the reports read of a book: what it has published if it is kept, and else what valuing it afresh gives. */
import { readBook } from '../book/book';
import { runBook, type RunOptions } from '../book/run';
import type { InProcessEngine } from '../engine/in-process';
import { Collection } from '../reports/collection';
import type { Published } from '../reports/published';
import type { Reconciliation } from '../reports/reconciliation/result';
import { keptPublished } from './events';
import { isKept, withKept } from './tables';

export async function withBookPublished<T>(
  book: string,
  fundId: string | undefined,
  report: (published: Published) => Promise<T>,
  showingProgress = (
    work: (onProgress?: RunOptions['onProgress']) => Promise<InProcessEngine>,
  ): Promise<InProcessEngine> => work(),
): Promise<T> {
  if (await isKept(book)) return withKept(book, 'read', (kept) => report(keptPublished(kept)));
  const collection = new Collection(Infinity, fundId ?? '');
  const engine = await showingProgress((onProgress) =>
    runBook(readBook(book), { publish: collection.add, onProgress }),
  );
  return report(collection.published(engine));
}

/** Keeps it for the pages, in a book that is kept. Gives whether it is. */
export async function keepReconciliation(book: string, result: Reconciliation): Promise<boolean> {
  if (!(await isKept(book))) return false;
  await withKept(book, 'write', (kept) =>
    Promise.resolve(kept('reconciliations').set([result.fundId, result.date], result)),
  );
  return true;
}
