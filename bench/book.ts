import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf, writeBook, type Draft } from '../src/book/writing';
import { remember } from '../src/core/basics/collections';
import type { Input } from '../src/core/events';
import { execute, navstrike, succeeded } from '../stack/navstrike';
import { row, timed, type Row } from './results';
import { nextWeekday, trigger, type Workload } from './workload';

function cellsOf({ kind, record }: Input): object {
  if (kind !== 'orders') return record;
  const instant = (value?: number): string | undefined => (value === undefined ? value : new Date(value).toISOString());
  return { ...record, receivedAt: instant(record.receivedAt), paidAt: instant(record.paidAt) };
}

/** The whole command, on a book of the openings and one day, beside parsing its files and writing as many rows. */
export async function measureRun(folder: string, workload: Workload, rounds: number): Promise<Row> {
  const [date, tables] = [nextWeekday(workload.opened), new Map<string, object[]>()];
  for (const part of [workload.reference(), workload.openings(), workload.day(date), [trigger({ date })]]) {
    for (const input of part) remember(tables, input.kind, (): object[] => []).push(cellsOf(input));
  }
  const [book, out, copy] = ['book', 'out', 'copy'].map((name) => join(folder, name)) as [string, string, string];
  writeBook(book, filesOf(Object.fromEntries(tables) as Draft));
  const [ours, bare] = [[], []] as [number[], number[]];
  for (let round = 0; round < rounds; round++) {
    ours.push((await timed(async () => succeeded(await navstrike(['run', book, '--out', out])))) / 1000);
    mkdirSync(copy);
    bare.push(
      Number(succeeded(await execute(process.execPath, [join(__dirname, 'peers/files.js'), book, out, copy])).stdout) /
        1000,
    );
    rmSync(copy, { recursive: true });
  }
  return row(`run, ${workload.size.funds} funds`, 'parsing and writing', 's', [ours, bare], 'at most', 2);
}
