/** `run` on two years of one fund, beside two programs for plain-text accounts that value the same trades and prices. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf, writeBook } from '../../dist/book/writing';
import type { Input } from '../../dist/core/model/events';
import { CLI, execute, succeeded } from '../stack/navstrike';
import { draftOf } from './book';
import { inRounds, row, type Row } from './results';
import { nextWeekday, trigger, Workload } from './workload';

const SIZE = { funds: 1, instruments: 200, holdings: 200, investors: 1, trades: 20, orders: 0, isSharesOnly: true };

/** The form that both read. */
function entryOf({ kind, record }: Input): string {
  if (kind === 'prices') return `P ${record.date} "${record.instrumentId}" ${record.price.toString()} EUR\n`;
  if (kind === 'openings' && record.kind !== 'units') {
    const held =
      record.kind === 'cash' ? `${String(record.amount)} EUR` : `${String(record.quantity)} "${record.ref ?? ''}"`;
    return `${record.date} Opening\n  assets:${record.kind}  ${held}\n  equity\n\n`;
  }
  if (kind !== 'trades') return '';
  const shares = `${record.kind === 'sell' ? '-' : ''}${String(record.quantity)} "${record.instrumentId ?? ''}"`;
  return `${record.tradeDate} ${record.id}\n  assets:position  ${shares} @ ${String(record.price)} EUR\n  assets:cash\n\n`;
}

/** The seconds of all a command's threads, as bash counts them, and what it printed. */
async function cpuTime(...command: string[]): Promise<{ seconds: number; stdout: string }> {
  const { stdout, stderr } = succeeded(
    await execute('bash', ['-c', 'TIMEFORMAT="%U %S"; time "$@"', '-', ...command], { LC_ALL: 'C' }),
  );
  const [user = NaN, system = NaN] = (stderr.trim().split('\n').at(-1) ?? '').split(' ').map(Number);
  return { seconds: user + system, stdout };
}

export async function measureLedgers(folder: string, days: number, rounds: number, seed: number): Promise<Row[]> {
  const workload = new Workload(SIZE, '2023-01-02', seed);
  const inputs = [...workload.reference(), ...workload.openings()];
  let date = workload.opened;
  for (let day = 0; day < days; day++) inputs.push(...workload.day((date = nextWeekday(date))));
  const [book, out, journal] = ['years', 'years-out', 'years.journal'].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ];
  writeBook(book, filesOf(draftOf([inputs, [trigger({ date })]])));
  writeFileSync(journal, inputs.map(entryOf).join(''));

  const valued = ['-f', journal, 'balance', 'assets', '--depth', '1', '--market'];
  const [ours = [], lastDay = []] = await inRounds(
    rounds,
    async () => (await cpuTime(process.execPath, CLI, 'run', book, '--out', out)).seconds,
    async () => (await cpuTime('ledger', '--args-only', ...valued)).seconds,
  );
  const eachDay = await cpuTime('hledger', ...valued, '--daily', '--historical', '--output-format', 'csv');
  return [
    row(`run, ${days} days of one fund, CPU`, "ledger, the last day's value", 's', [ours, lastDay], 'at most', 1.5),
    row("hledger, each day's value, CPU", 'run', 's', [[eachDay.seconds], ours], 'at least', 30),
  ];
}
