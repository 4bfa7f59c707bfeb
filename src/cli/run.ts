/** `navstrike run`: a book is valued, whole or in parts on threads, and its outputs and its report are written. */
import { on } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { readBook } from '../book/book';
import { joinOutputs, outputFiles, removeParts } from '../book/output-files';
import { partsOf, type BookPart } from '../book/parts';
import { InProcessEngine } from '../engine/in-process';
import { unpackValue } from '../engine/state/codec';
import { Collection } from '../reports/collection';
import { writeReport } from '../reports/pages/report';
import type { Published } from '../reports/published';
import { describeFiles } from './files-read';
import { spareTheCores } from './v8-settings';
import { fundsAfter, Outcome } from './outcome';
import { valuePart, type RunTask, type ValuedPart } from './run-part';
import type { ThreadReport, ThreadTask } from './run-thread';
import { say, withProgress, type OnProgress } from './terminal';

/** Four times V8's own, so that most of a fund's day is garbage before it would be copied. Only a new thread can have it. */
const YOUNG_GENERATION_MB = 192;

export interface RunResult {
  readonly tell: (asJson: boolean) => number;
}

async function finish(task: RunTask, parts: readonly ValuedPart[], whole?: Published): Promise<RunResult> {
  const statuses = parts.flatMap((part) => part.statuses);
  const published: Published = whole ?? {
    ...new Collection().published(new InProcessEngine(() => undefined)),
    statuses: () => Promise.resolve(statuses),
    refusals: () => Promise.resolve(parts.flatMap(({ refusals }) => refusals)),
  };
  await writeReport(
    published,
    parts.map(({ pages }) => pages),
    { kind: 'run', book: task.book },
    task.out,
  );
  const outcome = new Outcome();
  for (const part of parts) outcome.merge(part.outcome);
  const total = (of: (part: ValuedPart) => number | undefined): number =>
    parts.reduce((sum, part) => sum + (of(part) ?? 0), 0);
  const files = (parts[0]?.files ?? []).map((file, index) => ({
    ...file,
    rows: total((part) => part.files[index]?.rows),
  }));
  const funds = { ...fundsAfter(statuses), inOpeningBalances: total((part) => part.inOpeningBalances) };
  return {
    tell(asJson) {
      if (!asJson) say(...describeFiles(files));
      return outcome.tell(funds, task.out, asJson ? { files } : undefined);
    },
  };
}

export async function runWhole(task: RunTask): Promise<RunResult & { readonly published: Published }> {
  const book = await withProgress('Reading', (onProgress) => readBook(task.book, { onProgress }));
  const files = outputFiles(task.out);
  const { published, ...part } = await withProgress('Striking', (onProgress) =>
    valuePart(book, task, files, { onProgress }),
  );
  files.close();
  return { ...(await finish(task, [part], published)), published };
}

/** Gives each report of a thread but for its progress, and throws what it fails with. */
async function* reportsOf(thread: Worker, onProgress?: OnProgress): AsyncGenerator<ThreadReport> {
  for await (const [report] of on(thread, 'message') as AsyncIterable<[ThreadReport]>) {
    if (report.is === 'progress') onProgress?.(report.done, report.total);
    else yield report;
  }
}

/** Undefined if a part could not be read. */
async function runParts(
  task: RunTask,
  parts: readonly BookPart[],
  onProgress: OnProgress,
): Promise<ValuedPart[] | undefined> {
  const threads = parts.map(
    (part) =>
      new Worker(join(__dirname, 'run-thread.js'), {
        workerData: { task, part } satisfies ThreadTask,
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
      }),
  );
  const reports = threads.map((thread, index) => reportsOf(thread, index === 0 ? onProgress : undefined));
  const next = (): Promise<ThreadReport[]> =>
    Promise.all(reports.map(async (own) => (await own.next()).value as ThreadReport));
  try {
    const reaches = (await next()).flatMap((report) => (report.is === 'read' ? report.reach : []));
    if (reaches.length < parts.length) return undefined;
    for (const thread of threads) thread.postMessage(reaches);
    const valued = (await next()).flatMap((report) => (report.is === 'valued' ? report : []));
    if (valued.length < parts.length) return undefined;
    joinOutputs(
      task.out,
      valued.map(({ steps }) => steps),
    );
    return valued.map(({ pages, packed }) => ({
      ...(unpackValue(Buffer.from(packed)) as Omit<ValuedPart, 'pages'>),
      pages,
    }));
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
    removeParts(task.out, parts.length);
  }
}

/** A book with a fault is read again whole, which tells all its faults in their order. */
export async function run(task: RunTask, threads: number): Promise<RunResult> {
  spareTheCores();
  const parts = partsOf(task.book, threads);
  const valued =
    parts.length > 0 ? await withProgress('Valuing', (onProgress) => runParts(task, parts, onProgress)) : undefined;
  return valued ? finish(task, valued) : runWhole(task);
}
