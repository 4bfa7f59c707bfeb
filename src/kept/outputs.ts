/** The files that `run` writes, with all that a kept book has ever published. */
import { join } from 'node:path';
import { BookError } from '../book/faults';
import { KEPT_FOLDER } from '../book/folder';
import { outputFiles } from '../book/output-files';
import { Collection } from '../reports/collection';
import { fundPagesOf, REPORT_LIMITS, writeReport } from '../reports/pages/report';
import type { Published } from '../reports/published';
import { allEvents } from './events';
import { KeptFunds } from './funds';
import { keptMarket } from './market';
import { type Kept, withKept } from './tables';

export async function writeOutputs(kept: Kept, book: string, out: string): Promise<void> {
  const files = outputFiles(out);
  const collection = new Collection(REPORT_LIMITS.rows);
  for (const events of allEvents(kept)) {
    files.write(events);
    collection.add(events);
  }
  files.close();
  const published: Published = {
    ...collection.published({ store: new KeptFunds(kept), market: keptMarket(kept) }),
    reconciliations: (fundId) => [...kept('reconciliations').values([fundId, ''])],
  };
  const origin = { kind: 'kept', book } as const;
  await writeReport(published, [await fundPagesOf(published, collection, origin)], origin, out);
}

export const defaultOutputs = (book: string): string => join(book, KEPT_FOLDER, 'out');

/** After a call has been kept. It waits for any other call, so that the files are of one state of the book. */
export async function writeKeptOutputs(book: string, out: string): Promise<void> {
  try {
    await withKept(book, 'try', (kept) => writeOutputs(kept, book, out));
  } catch (error) {
    if (!(error instanceof BookError) && (error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw new BookError([
      `The call was kept, but its outputs could not be written to ${out}: ${(error as Error).message}. Strike again to write them.`,
    ]);
  }
}
