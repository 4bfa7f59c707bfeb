/** The fault run: a generated book goes through three instances while things break, and must come out as `run` gives it. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { type BookDraft, filesOf, writeBook } from '../../src/book/writing';
import { Random } from '../../src/samples/random';
import { generateBook } from '../../test/support/generated-book';
import { eventually } from '../stack/processes';
import { compare, startExpected } from './comparison';
import { LONG_FAULTS, FAULTS } from './faults';
import { sendInSteps, type Sending } from './pacing';
import { startRig, type Rig } from './rig';

/** With a safeguard taken out, only the faults that it guards against are worth the time. */
const GUARDED_AGAINST: Record<string, string[]> = {
  'offset-guard': ['put Redis back'],
  transaction: ['kill at committed'],
  fencing: ['freeze at struck'],
};

const options = new Command('npm run chaos --')
  .option('--seed <n>', 'of the book and of the faults', Number, 1)
  .option('--short', 'a small book, for CI')
  .option(
    '--long',
    'three brokers with three replicas, whose leaders and coordinators are killed too, and a Redis Cluster',
  )
  .option('--only <faults...>', 'these kinds of fault, by their names')
  .addOption(
    new Option('--without <safeguard>', 'take it out, and see the run fail').choices(Object.keys(GUARDED_AGAINST)),
  )
  .parse()
  .opts<{ seed: number; short?: boolean; long?: boolean; only?: string[]; without?: string }>();

/** Each kind in turn, in a new order each round. Each meets a step of the book, and some meet the recovery from the last. */
async function breakThings(rig: Rig, sending: Sending): Promise<Map<string, number>> {
  const random = new Random(options.seed);
  const faults = Object.entries({ ...FAULTS, ...(options.long && LONG_FAULTS) }).filter(
    ([name]) => (options.only ?? GUARDED_AGAINST[options.without ?? ''])?.includes(name) ?? true,
  );
  const counts = new Map(faults.map(([name]) => [name, 0]));
  for (let deck: typeof faults = []; !sending.isOver();) {
    if (deck.length === 0) deck = [...faults];
    const [[name, fault] = ['', undefined]] = deck.splice(random.whole(0, deck.length - 1), 1);
    sending.allow();
    // A trap, or a snapshot that is to lack the step's input, must come before the step.
    await sleep(name.includes(' at ') || options.without ? 0 : random.whole(0, 400));
    if (await fault?.(rig, random).catch((error: unknown) => console.log(`Could not ${name}: ${String(error)}`))) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      console.log(`${new Date().toISOString().slice(11, 19)} ${name}`);
    }
    if (random.chance(0.6)) await eventually('the step', sending.isIdle, 30_000).catch(() => undefined);
  }
  return counts;
}

/** While a fund is held, every instant at which something was recorded is a step. A large book's orders have thousands. */
const withOrdersAtSix = (draft: BookDraft): BookDraft => ({
  ...draft,
  orders: draft.orders?.map((order) => ({ ...order, recordedAt: `${String(order.recordedAt).slice(0, 10)}T18:00` })),
});

async function main(): Promise<boolean> {
  const { seed, short, long, without } = options;
  const size = short
    ? { funds: 7, days: 8, tradesADay: 12, ordersADay: 3 }
    : { funds: 50, days: 30, tradesADay: 120, ordersADay: 10 };
  const draft = generateBook({
    seed,
    ...size,
    late: 0.02,
    tools: true,
    restrictions: true,
    mishaps: true,
    ownTriggers: 2,
  });
  const folder = mkdtempSync(join(tmpdir(), 'navstrike-chaos-'));
  const book = join(folder, 'book');
  writeBook(book, filesOf(short ? draft : withOrdersAtSix(draft)));
  console.log(`Seed ${seed}: ${size.funds} funds, ${size.days} days, ${Object.values(draft).flat().length} records`);
  const expected = startExpected(book);

  const rig = await startRig(long ? 3 : 1, without);
  try {
    for (let count = 0; count < 3; count++) await rig.addInstance();
    await eventually('the instances', async () =>
      (await Promise.all(rig.instances.map(({ url }) => fetch(`${url}/readyz`)))).every(({ ok }) => ok),
    );
    const sending = sendInSteps(rig.settings, book, without ? 90_000 : 300_000);
    await eventually('the first step', sending.isIdle, 120_000);
    const counts = await breakThings(rig, sending);
    const failure = await sending.ended;
    const { events, lost, extra } = await compare(rig, await expected());

    console.table(Object.fromEntries([...counts].sort()));
    const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
    console.log(
      `Seed ${seed}: ${total} faults, ${events} events read, ${lost.length} lost, ${extra.length} twice or different`,
    );
    for (const line of [
      ...lost.slice(0, 3).map((event) => `lost: ${event}`),
      ...extra.slice(0, 3).map((event) => `extra: ${event}`),
    ])
      console.log(line.trimEnd());
    if (failure)
      console.log(`Sending failed: ${failure}`, ...rig.instances.map(({ server }) => server.log.slice(-1500)));
    // A short run is over before every kind has had its turn.
    const missed = short ? [] : [...counts].flatMap(([name, count]) => (count === 0 ? name : []));
    if (missed.length > 0) console.log(`These never happened: ${missed.join(', ')}`);
    return !failure && total > 0 && missed.length === 0 && lost.length + extra.length === 0;
  } finally {
    await rig.stop();
    rmSync(folder, { recursive: true });
  }
}

void main().then((hasPassed) => {
  console.log(hasPassed ? 'PASSED' : 'FAILED');
  process.exit(hasPassed ? 0 : 1);
});
