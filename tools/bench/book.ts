import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type BookDraft, filesOf, writeBook } from '../../src/book/writing';
import { getOrCreate } from '../../src/core/basics/collections';
import type { Input } from '../../src/core/model/events';
import { CLI, execute, succeeded } from '../stack/navstrike';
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

/** Writes the openings and one day, and gives a function that times the whole command on them, in seconds. */
function runOf(book: string, workload: Workload): (...launcher: string[]) => Promise<number> {
  const date = nextWeekday(workload.opened);
  if (!existsSync(book))
    writeBook(
      book,
      filesOf(draftOf([workload.reference(), workload.openings(), workload.day(date), [trigger({ date })]])),
    );
  return async (...launcher) => {
    const command = [...launcher, process.execPath, CLI, 'run', book, '--out', `${book}-out`];
    return (await timed(async () => succeeded(await execute('env', command)))) / 1000;
  };
}

export async function measureCores(folder: string, workload: Workload, rounds: number): Promise<Row[]> {
  const run = runOf(join(folder, 'with-limits'), workload);
  const [one = [], two = []] = await inRounds(
    rounds,
    () => run('taskset', '-c', '0'),
    () => run('taskset', '-c', '0,1'),
  );
  return [row(`run, ${workload.size.funds} funds on one core`, 'on two', 's', [one, two], 'at least', 1.6)];
}

/** The same command on the same funds, with and without `limits: ucits`. */
export async function measureLimits(folder: string, { size, opened, seed }: Workload, rounds: number): Promise<Row[]> {
  const runs = [false, true].map((hasNoLimits) =>
    runOf(
      join(folder, hasNoLimits ? 'without-limits' : 'with-limits'),
      new Workload({ ...size, hasNoLimits }, opened, seed),
    ),
  );
  const [tested = [], untested = []] = await inRounds(rounds, ...runs);
  return [row(`run, ${size.funds} funds with limits`, 'without', 's', [tested, untested], 'at most', 1.2)];
}
