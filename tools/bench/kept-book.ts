/** A day's `strike` of a fund with a long history, beside one with a month's. Their old files are archived. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf } from '../../dist/book/writing';
import { addDays, type Day } from '../../dist/core/basics/days';
import { execute, succeeded } from '../stack/navstrike';
import { draftOf } from './book';
import { inRounds, row, timed, type Row } from './results';
import { FULL, nextWeekday, Workload } from './workload';

const SIZE = {
  ...FULL,
  funds: 1,
  instruments: 60,
  holdings: 60,
  investors: 500,
  trades: 5,
  orders: 5,
};
const DAYS_A_YEAR = 260;
const DAYS_A_MONTH = 21;

/** In a process of its own, as the command is, but without the outputs and the pages. */
const STRIKE = `require(process.argv[1]).openBook(process.argv[2]).strike().then(({ events }) => console.log(events.valuations.length))`;

class KeptFund {
  private readonly workload: Workload;
  private day: Day;

  constructor(
    private readonly folder: string,
    opened: Day,
    seed: number,
  ) {
    this.workload = new Workload(SIZE, (this.day = opened), seed);
  }

  /** Gives the seconds that the call took. */
  async strike(days: number, isFirst = false): Promise<number> {
    const parts = Array.from({ length: days }, () => this.workload.day((this.day = nextWeekday(this.day))));
    const files = filesOf(draftOf(isFirst ? [this.workload.reference(), this.workload.openings(), ...parts] : parts));
    const paths = Object.keys(files).map((name) => join(this.folder, name.replace('.', `-${this.day}.`)));
    mkdirSync(this.folder, { recursive: true });
    Object.values(files).forEach((text, index) => writeFileSync(paths[index] ?? '', text));
    const ms = await timed(async () => {
      const { stdout } = succeeded(
        await execute(process.execPath, ['-e', STRIKE, join(__dirname, '../..'), this.folder]),
      );
      if (Number(stdout) < days) throw new Error(`${this.day} was not struck`);
    });
    for (const path of paths) rmSync(path);
    return ms / 1000;
  }
}

export async function measureKeptBook(folder: string, years: number, rounds: number, seed: number): Promise<Row[]> {
  // Both are measured in the middle of a quarter, which needs no test of the markets.
  const old = new KeptFund(join(folder, 'old'), addDays('2025-01-03', -364 * years), seed);
  const young = new KeptFund(join(folder, 'young'), '2025-01-03', seed);
  for (let year = 0; year < years; year++) await old.strike(DAYS_A_YEAR, year === 0);
  await old.strike(DAYS_A_MONTH);
  await young.strike(DAYS_A_MONTH, true);
  const [ofOld = [], ofYoung = []] = await inRounds(
    3 * rounds,
    () => old.strike(1),
    () => young.strike(1),
  );
  return [row(`strike, a day after ${years} years`, 'after a month', 's', [ofOld, ofYoung], 'at most', 1.5)];
}
