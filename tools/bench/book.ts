import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type BookDraft, filesOf, writeBook } from '../../src/book/writing';
import { getOrCreate } from '../../src/core/basics/collections';
import type { Input } from '../../src/core/model/events';
import { execute, navstrike, succeeded } from '../stack/navstrike';
import { inRounds, row, type Row, timed } from './results';
import { nextWeekday, trigger, Workload } from './workload';

function cellsOf({ kind, record }: Input): object {
  if (kind !== 'orders') return record;
  const instant = (value?: number): string | undefined => (value === undefined ? value : new Date(value).toISOString());
  return { ...record, receivedAt: instant(record.receivedAt), paidAt: instant(record.paidAt) };
}

export function draftOf(parts: readonly Iterable<Input>[]): BookDraft {
  const tables = new Map<string, object[]>([['funds', []]]);
  for (const part of parts)
    for (const input of part) getOrCreate(tables, input.kind, (): object[] => []).push(cellsOf(input));
  return Object.fromEntries(tables) as BookDraft;
}

/** The whole command, on a book of the openings and one day, beside parsing its files and writing as many rows. */
export async function measureRun(folder: string, workload: Workload, rounds: number): Promise<Row[]> {
  const date = nextWeekday(workload.opened);

  const [book, out, copy] = ['book', 'out', 'copy'].map((name) => join(folder, name)) as [string, string, string];
  writeBook(
    book,
    filesOf(draftOf([workload.reference(), workload.openings(), workload.day(date), [trigger({ date })]])),
  );
  const peer = async (...mode: string[]): Promise<number> => {
    mkdirSync(copy);
    const { stdout } = succeeded(
      await execute(process.execPath, [join(__dirname, 'peers/files.js'), book, out, copy, ...mode]),
    );
    rmSync(copy, { recursive: true });
    return Number(stdout);
  };
  const times = await inRounds(
    rounds,
    () => timed(async () => succeeded(await navstrike(['run', book, '--out', out]))),
    () => peer('decimals'),
    () => peer(),
  );
  const [ours = [], exact = [], bare = []] = times.map((own) => own.map((ms) => ms / 1000));
  const measure = `run, ${workload.size.funds} funds`;
  return [
    row(measure, 'parsing and writing, with decimal.js', 's', [ours, exact], 'at most', 2),
    row(measure, 'splitting and joining cells', 's', [ours, bare], 'at most', 2),
  ];
}

/** The same command on the same funds, with and without `limits: ucits`. */
export async function measureLimits(folder: string, { size, opened, seed }: Workload, rounds: number): Promise<Row[]> {
  const date = nextWeekday(opened);
  const runs = [false, true].map((hasNoLimits) => {
    const workload = new Workload({ ...size, hasNoLimits }, opened, seed);
    const book = join(folder, hasNoLimits ? 'without-limits' : 'with-limits');
    writeBook(
      book,
      filesOf(draftOf([workload.reference(), workload.openings(), workload.day(date), [trigger({ date })]])),
    );
    return async () =>
      (await timed(async () => succeeded(await navstrike(['run', book, '--out', `${book}-out`])))) / 1000;
  });
  const [tested = [], untested = []] = await inRounds(rounds, ...runs);
  return [row(`run, ${size.funds} funds with limits`, 'without', 's', [tested, untested], 'at most', 1.2)];
}
