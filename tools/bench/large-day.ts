/** One fund's day of very many orders: struck, corrected, compensated and verified. */
import { setTimeout as sleep } from 'node:timers/promises';
import { recordFrom } from '../../dist/book/plain-records';
import { required } from '../../dist/core/basics/collections';
import type { Day } from '../../dist/core/basics/days';
import { Decimal } from '../../dist/core/basics/decimal';
import type { Input } from '../../dist/core/model/events';
import { recordsOf } from '../../dist/stream/client/reading';
import { CLI, execute, succeeded } from '../stack/navstrike';
import { envOf } from '../stack/stack';
import { memoryRow, row, timed, type Row } from './results';
import type { Rig } from './single-funds';
import { nextWeekday, Workload } from './workload';

/** Gives the longest that `/healthz` took to answer during the work, in milliseconds. */
async function slowestHealth(url: string, work: () => Promise<unknown>): Promise<number> {
  const done = new AbortController();
  const working = work().finally(() => done.abort());
  let slowest = 0;
  for (; !done.signal.aborted; await sleep(100))
    slowest = Math.max(slowest, await timed(() => fetch(`${url}/healthz`)));
  await working;
  return slowest;
}

/** Node's own count of the most that it had resident, in kB. */
const PEAK_AT_EXIT = `data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))`;

export async function measureLargeDay({ open, deployment }: Rig, orders: number): Promise<Row[]> {
  const fund = await open('large', { holdings: 30, investors: orders, orders: 0 });
  const { url } = required(deployment.instances[0], 'an instance');
  const { workload } = fund;
  const day = nextWeekday(fund.day);
  const all = [...new Workload({ ...workload.size, orders }, workload.opened, workload.seed, 'large-').orders(day)];
  const striking = await slowestHealth(url, () => fund.strike(1, all));
  const struck = deployment.peakMemory();
  // A share in euros has doubled, so the day's price was materially wrong and every order has a claim.
  const doubledOn = (date: Day): Input => {
    const close = [...workload.market(date)][4];
    return { ...close, record: { ...close?.record, price: new Decimal(200) } } as Input;
  };
  const correcting = await slowestHealth(url, () => fund.strike(1, [doubledOn(day), doubledOn(nextWeekday(day))]));
  const peak = deployment.peakMemory();
  let claims = 0;
  for await (const batch of recordsOf(deployment.stream, 'compensations')) claims += batch.length;
  if (claims !== orders) throw new Error(`Only ${claims} of ${orders} orders were compensated`);
  const acceptance = recordFrom('decisions', {
    id: 'C',
    fundId: workload.fundId(0),
    date: nextWeekday(fund.day),
    kind: 'compensate',
    by: 'A',
    approvedBy: 'B',
    reason: 'Agreed',
  });
  const accepting = await slowestHealth(url, () => fund.strike(1, [doubledOn(nextWeekday(fund.day)), acceptance]));
  const accepted = deployment.peakMemory();
  let status: string | undefined;
  for await (const batch of recordsOf(deployment.stream, 'plan-statuses')) status = batch.at(-1)?.status ?? status;
  if (status !== 'accepted') throw new Error(`The plan is ${status}, not accepted`);
  const page = await (await fetch(`${url}/?fund=${workload.fundId(0)}&date=${day}`)).text();

  const { settings } = deployment.stream;
  const env = { ...envOf(settings), NAVSTRIKE_PREFIX: settings.prefix };
  const { stderr } = succeeded(await execute(process.execPath, ['--import', PEAK_AT_EXIT, CLI, 'verify'], env));
  const name = `a day of ${orders.toLocaleString('en')} orders`;
  return [
    memoryRow(`striking ${name}`, [struck]),
    memoryRow('correcting it', [peak]),
    memoryRow('accepting its plan', [accepted]),
    memoryRow('verifying it', [Number(stderr.trim().split('\n').at(-1)) / 1024]),
    row(
      '/healthz meanwhile, at its slowest',
      'the limit',
      'ms',
      [[Math.max(striking, correcting, accepting)], [1000]],
      'at most',
      1,
    ),
    row("That day's page", 'the limit', 'kB', [[page.length / 1000], [1000]], 'at most', 1),
  ];
}
