import { asText } from '../../dist/reports/figures';

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(Math.ceil(share * values.length) - 1, 0)] ?? NaN;
}

interface Series {
  readonly median: number;
  readonly least: number;
  readonly most: number;
}

export interface Row {
  readonly measure: string;
  readonly beside: string;
  readonly unit: string;
  readonly ours: Series;
  readonly peer: Series;
  /** Our median over the peer's. */
  readonly ratio: number;
  readonly target: number;
  readonly bound: 'at least' | 'at most';
  readonly met: boolean;
}

const seriesOf = (values: readonly number[]): Series => ({
  median: median(values),
  least: Math.min(...values),
  most: Math.max(...values),
});

export function row(
  measure: string,
  beside: string,
  unit: string,
  [ours, peer]: [number[], number[]],
  bound: Row['bound'],
  target: number,
): Row {
  const ratio = Number((median(ours) / median(peer)).toPrecision(3));
  const result = {
    measure,
    beside,
    unit,
    ours: seriesOf(ours),
    peer: seriesOf(peer),
    ratio,
    target,
    bound,
    met: bound === 'at least' ? ratio >= target : ratio <= target,
  };
  note(`${measure}, beside ${beside}: ${median(ours).toFixed(2)} to ${median(peer).toFixed(2)} ${unit}, ${ratio}`);
  return result;
}

export const memoryRow = (during: string, megabytes: number[]): Row =>
  row(`Memory, ${during}`, 'the limit', 'MB', [megabytes, [400]], 'at most', 1);

export const redisRow = (fact: string, bytes: number[]): Row =>
  row(`Redis, for ${fact}`, 'the limit', 'bytes', [bytes, [250]], 'at most', 1);

export function tableOf(rows: readonly Row[]): string {
  const short = (value: number): string => Number(value.toPrecision(3)).toLocaleString('en');
  const shown = ({ median: middle, least, most }: Series, unit: string): string =>
    `${short(middle)} ${unit}${least === most ? '' : ` (${short(least)} to ${short(most)})`}`;
  return asText(
    {
      header: ['Measure', 'Ours', 'Beside', 'Theirs', 'Ratio', 'Target', 'Met'],
      rows: rows.map((r) => [
        r.measure,
        shown(r.ours, r.unit),
        r.beside,
        shown(r.peer, r.unit),
        String(r.ratio),
        `${r.bound} ${r.target}`,
        r.met ? 'yes' : 'NO',
      ]),
    },
    '',
  );
}

export const note = (text: string): void => console.error(`${new Date().toISOString().slice(11, 19)} ${text}`);

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export async function inRounds(rounds: number, ...work: (() => Promise<number>)[]): Promise<number[][]> {
  const times = work.map((): number[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, next] of work.entries()) times[index]?.push(await next());
  return times;
}
