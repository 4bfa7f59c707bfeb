/** One fund floods the topics with a year's trades while no instance runs. Then one starts, and strikes the year. */
import type { Stack } from '../stack/stack';
import { Deployment, usedMemory } from './deployment';
import { memoryRow, redisRow, row, type Row } from './results';
import { FULL, nextWeekday, Workload } from './workload';

const SIZE = { ...FULL, funds: 1, instruments: 100, holdings: 100, trades: 2000, orders: 0 };

/** A member that is silent for so long is put out of the group, and must join again. */
const SESSION_TIMEOUT_MS = 3000;

export async function measureBacklog(stack: Stack, days: number, seed: number): Promise<Row[]> {
  const deployment = await Deployment.on(stack, 'backlog');
  const workload = new Workload(SIZE, '2024-01-05', seed);
  let date = workload.opened;
  const year = Array.from({ length: days }, () => workload.day((date = nextWeekday(date))));
  await deployment.send(workload.reference(), workload.openings(), ...year);

  const before = await usedMemory(stack);
  const { server } = await deployment.addInstance({
    NAVSTRIKE_SESSION_TIMEOUT: String(SESSION_TIMEOUT_MS),
    NAVSTRIKE_KEEP_DAYS: '7',
  });
  await deployment.strikeAll(date);
  const bytesAFact = ((await usedMemory(stack)) - before) / (days * (SIZE.trades + SIZE.instruments));
  const memory = deployment.peakMemory();
  const joins = server.log.split('Joined the consumer group').length - 1;
  await deployment.close();
  return [
    memoryRow(`one fund ${(days * SIZE.trades).toLocaleString('en')} trades behind`, [memory]),
    row('Joining the group, during that backlog', 'once', 'times', [[joins], [1]], 'at most', 1),
    redisRow('each fact past the kept days', [bytesAFact]),
  ];
}
