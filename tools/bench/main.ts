/**
 * The real `serve`, with every check on, beside its peers in the same run. docs/performance.md has the method.
 * It imports the built code, which is far faster than what tsx makes of the source.
 */
import { Command, Option } from 'commander';
import { cpus } from 'node:os';
import { startStack } from '../stack/stack';
import { measureAllFunds } from './all-funds';
import { measureBacklog } from './backlog';
import { measureRun } from './book';
import { measureGrowth, measureRegister, measureRestatement } from './growth';
import { measureIngest } from './ingest';
import { measureKeptBook } from './kept-book';
import { measureLargeDay } from './large-day';
import { measureLedgers } from './ledgers';
import { measureLatency } from './one-fund';
import { note, type Row, tableOf } from './results';
import { onFreshInstance, type Rig } from './single-funds';
import { measureSpread } from './spread';
import { FULL, type Size, Workload } from './workload';

const PARTS = [
  'ingest',
  'backlog',
  'one-fund',
  'quiet-day',
  'restating',
  'growth',
  'large-day',
  'years',
  'run',
  'strike',
  'tenth',
  'all-funds',
];

/** They run only when they are named, which keeps the whole within 45 minutes. */
const FURTHER_PARTS = ['register', 'spread'];

const {
  quick,
  json,
  seed,
  only = PARTS,
  rounds: asked,
} = new Command('npm run bench --')
  .option('--quick', 'a small size and one round, to see that it works')
  .option('--json', 'print the rows as JSON')
  .option('--seed <n>', 'of the work', Number, 1)
  .option('--rounds <n>', 'of each measure', Number, 3)
  .addOption(new Option('--only <parts...>').choices([...PARTS, ...FURTHER_PARTS]))
  .parse()
  .opts<{ quick?: boolean; json?: boolean; seed: number; rounds: number; only?: string[] }>();

const size: Size = quick ? { ...FULL, funds: 20, instruments: 1000, holdings: 100 } : FULL;
const tenthSize = { ...size, funds: size.funds / 10, instruments: quick ? size.instruments : size.instruments / 10 };
const whole = new Workload(size, '2025-03-03', seed);
const tenth = new Workload(tenthSize, '2025-03-03', seed);
const rounds = quick ? 1 : asked;
const isWanted = (part: string): boolean => only.includes(part);

async function main(): Promise<void> {
  note(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}`);
  const stack = await startStack({ kafka: { isTimed: true } });
  const rows: Row[] = [];
  try {
    const plan = quick
      ? { rounds, triggersARound: 5, daysRestated: 15, years: 1, investors: 10_000, holdings: 500, orders: 1000 }
      : {
          rounds,
          triggersARound: 100,
          daysRestated: 250,
          years: 10,
          investors: 1_000_000,
          holdings: 5000,
          orders: 10_000,
        };
    const singles: Record<string, (rig: Rig) => Promise<Row[]>> = {
      'one-fund': (rig) => measureLatency(stack, rig, plan, 'busy'),
      'quiet-day': (rig) => measureLatency(stack, rig, plan, 'quiet'),
      restating: (rig) => measureRestatement(rig, plan),
      growth: (rig) => measureGrowth(rig, plan),
      register: (rig) => measureRegister(rig, plan),
      'large-day': (rig) => measureLargeDay(rig, 10 * plan.orders),
    };
    if (isWanted('ingest')) rows.push(...(await measureIngest(stack, whole, rounds)));
    if (isWanted('backlog')) rows.push(...(await measureBacklog(stack, plan.daysRestated, seed)));
    for (const [part, measure] of Object.entries(singles))
      if (isWanted(part)) rows.push(...(await onFreshInstance(stack, part, seed, measure)));
    if (isWanted('years')) rows.push(...(await measureLedgers(stack.folder, quick ? 20 : 522, rounds, seed)));
    if (isWanted('run')) rows.push(...(await measureRun(stack.folder, tenth, rounds)));
    if (isWanted('strike')) rows.push(...(await measureKeptBook(stack.folder, plan.years, rounds, seed)));
    if (isWanted('tenth') || isWanted('all-funds'))
      rows.push(...(await measureAllFunds(stack, rounds, tenth, isWanted('all-funds') ? whole : undefined)));
  } finally {
    await stack.stop();
  }
  if (isWanted('spread')) rows.push(...(await measureSpread(tenth)));
  note(`It took ${(process.uptime() / 60).toFixed(1)} minutes`);
  console.log(json ? JSON.stringify(rows, undefined, 2) : tableOf(rows));
}

main().then(
  () => process.exit(0),
  (error: unknown) => {
    console.error(error);
    process.exit(1);
  },
);
