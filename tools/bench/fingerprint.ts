/** Shows that `serve` published what `run` gives, without holding millions of events. */
import { hash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { HEADER_BYTES } from '../../dist/records/wire-format';
import { inParallel } from '../../dist/stream/waiting';
import { execute, succeeded } from '../stack/navstrike';
import type { Workload } from './workload';

/** Of a set of events, in any order. */
export class Fingerprint {
  count = 0;
  sum = 0;

  add(message: Buffer): void {
    this.merge({ count: 1, sum: parseInt(hash('md5', message.subarray(HEADER_BYTES)).slice(0, 12), 16) });
  }

  merge({ count, sum }: Pick<Fingerprint, 'count' | 'sum'>): void {
    this.count += count;
    this.sum = (this.sum + sum) % 2 ** 50;
  }

  toString(): string {
    return `${this.count} events, ${this.sum}`;
  }
}

/** Some of a workload's funds. The first day opens them, and its events do not count. */
export interface Part extends Pick<Workload, 'size' | 'opened' | 'seed'> {
  readonly days: readonly string[];
  readonly first: number;
  readonly count: number;
}

/** The engine in one process keeps all its state as objects, so each process takes a part of the funds. */
const MOST_FUNDS_A_PART = 250;

/** What `run`'s engine gives for the records of the workload's first so many funds. */
export async function expectedOf(
  { size, opened, seed }: Workload,
  funds: number,
  days: readonly string[],
): Promise<Fingerprint> {
  const cores = availableParallelism();
  const count = Math.min(Math.ceil(funds / cores), MOST_FUNDS_A_PART);
  const parts = Array.from({ length: Math.ceil(funds / count) }, (_, index): Part => {
    return { size, opened, seed, days, first: index * count, count: Math.min(count, funds - index * count) };
  });
  const fingerprint = new Fingerprint();
  const node = ['--max-old-space-size=4000', '--max-semi-space-size=64', '--import', 'tsx'];
  await inParallel(parts, cores, async (part) => {
    const result = await execute(process.execPath, [...node, join(__dirname, 'expected.ts'), JSON.stringify(part)]);
    fingerprint.merge(JSON.parse(succeeded(result).stdout));
  });
  return fingerprint;
}
