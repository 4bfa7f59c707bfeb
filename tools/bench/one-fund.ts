/** One fund beside a bare peer that answers each trigger with the same events. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Server } from '../stack/processes';
import { envOf, type Stack } from '../stack/stack';
import { Deployment } from './deployment';
import { inRounds, note, percentile, row, type Row } from './results';
import { answerTime, type Plan, type Rig } from './single-funds';
import { FULL } from './workload';

/** A fund of the administrator's work, and the same on a day that brings only prices. */
const DAYS = { busy: { trades: FULL.trades, orders: FULL.orders }, quiet: {} };

export async function measureLatency(stack: Stack, rig: Rig, plan: Plan, day: keyof typeof DAYS): Promise<Row[]> {
  const { deployment, producer } = rig;
  const fund = await rig.open(day, DAYS[day]);
  await fund.strike(1); // from here on, each day also settles the last one's trades
  const cursors = await deployment.endsOfOutputs();
  await fund.strike(1);
  const events: [kind: string, base64: string][] = [];
  for await (const [kind, values] of deployment.outputsSince(cursors))
    for (const value of values) events.push([kind, value.toString('base64')]);
  note(`The bare peer answers with ${events.length} events`);
  const file = join(stack.folder, `${day}-events.json`);
  writeFileSync(file, JSON.stringify(events));

  const bare = await Deployment.on(stack, `answer-${day}`);
  const launch = {
    name: 'The bare peer',
    command: process.execPath,
    args: ['--import', 'tsx', join(__dirname, 'peers/answer.ts'), file],
  };
  const peer: Server = new Server({
    ...launch,
    env: { ...envOf(stack), NAVSTRIKE_PREFIX: `answer-${day}` },
    logFile: `${file}.log`,
    isUp: async () => peer.log.includes('ready'),
  });
  await peer.start();
  const [ours, theirs] = [[], []] as [number[][], number[][]];
  for (let round = -1; round < plan.rounds; round++) {
    const count = round < 0 ? plan.triggersARound / 5 : plan.triggersARound; // the first only warms up
    const [own = [], other = []] = await inRounds(
      count,
      () => fund.strike(1),
      () => answerTime(bare, producer, 'F', '2024-01-08', true),
    );
    if (round >= 0) {
      ours[round] = own;
      theirs[round] = other;
    }
  }
  await Promise.all([peer.stop('SIGKILL'), bare.close()]);
  const at = (share: number): [number[], number[]] => [
    ours.map((times) => percentile(times, share)),
    theirs.map((times) => percentile(times, share)),
  ];
  const name = day === 'busy' ? 'One fund' : 'One fund on a quiet day';
  return [
    row(`${name}, median`, 'bare kafkajs and avsc', 'ms', at(0.5), 'at most', 2),
    row(`${name}, 99th percentile`, 'bare kafkajs and avsc', 'ms', at(0.99), 'at most', 2),
  ];
}
