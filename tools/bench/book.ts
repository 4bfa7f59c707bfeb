import { join } from 'node:path';
import { type BookDraft, filesOf, writeBook } from '../../dist/book/writing';
import { getOrCreate } from '../../dist/core/basics/collections';
import type { Input } from '../../dist/core/model/events';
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

/** Writes the openings and one day, and gives a function that times the whole command on some cores, in seconds. */
function runOf(book: string, workload: Workload): (cores: string) => Promise<number> {
  const date = nextWeekday(workload.opened);
  writeBook(
    book,
    filesOf(draftOf([workload.reference(), workload.openings(), workload.day(date), [trigger({ date })]])),
  );
  return async (cores) => {
    const command = ['-c', cores, process.execPath, CLI, 'run', book, '--out', `${book}-out`];
    return (await timed(async () => succeeded(await execute('taskset', command)))) / 1000;
  };
}

/** The same command on one core and on two, and on the same funds without `limits: ucits`. */
export async function measureRun(folder: string, workload: Workload, rounds: number): Promise<Row[]> {
  const { size, opened, seed } = workload;
  const run = runOf(join(folder, 'with-limits'), workload);
  const withoutLimits = runOf(
    join(folder, 'without-limits'),
    new Workload({ ...size, hasNoLimits: true }, opened, seed),
  );
  const [one = [], two = [], untested = []] = await inRounds(
    rounds,
    () => run('0'),
    () => run('0,1'),
    () => withoutLimits('0,1'),
  );
  return [
    row(`run, ${size.funds} funds on one core`, 'on two', 's', [one, two], 'at least', 1.6),
    row(`run, ${size.funds} funds with limits`, 'without', 's', [two, untested], 'at most', 1.2),
  ];
}
