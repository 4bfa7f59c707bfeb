import { SingleBar } from 'cli-progress';
import { printable } from '../reports/figures';

/** Each is one line, whatever users' text it holds. */
export const say = (...lines: string[]): void => console.log(lines.map(printable).join('\n'));
export const warn = (...lines: string[]): void => console.error(lines.map(printable).join('\n'));

export const sayJson = (value: unknown): void => console.log(JSON.stringify(value, undefined, 2));

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export type OnProgress = (done: number, total: number) => void;

/** Shows a bar on a terminal, and nothing anywhere else. */
export async function withProgress<T>(task: string, work: (progress: OnProgress) => Promise<T> | T): Promise<T> {
  if (!process.stderr.isTTY) return work(() => undefined);
  const bar = new SingleBar({
    format: `${task} {bar} {percentage}%`,
    barsize: 30,
    clearOnComplete: true,
    barCompleteChar: '█',
    barIncompleteChar: '░',
  });
  bar.start(1, 0);
  try {
    return await work((done, total) => {
      bar.setTotal(Math.max(total, 1));
      bar.update(done);
    });
  } finally {
    bar.stop();
  }
}

/** The first lines of a long list, and how many more there are. */
export const firstOf = (lines: readonly string[], most: number): string[] =>
  lines.length > most ? [...lines.slice(0, most), `and ${lines.length - most} more`] : [...lines];
