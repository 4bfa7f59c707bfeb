/** How a fund's day grows with its holdings, orders, age and investors, and with the age of a mistake. */
import { recordFrom } from '../../dist/book/plain-records';
import { Decimal } from '../../dist/core/basics/decimal';
import type { Input } from '../../dist/core/model/events';
import { recordsOf } from '../../dist/stream/client/reading';
import { inRounds, median, memoryRow, row, timed, type Row } from './results';
import type { Fund, Plan, Rig } from './single-funds';
import { nextWeekday } from './workload';

const shown = (count: number): string => count.toLocaleString('en');

const SMALL = { holdings: 30, investors: 1000, trades: 10, orders: 10 };
const DAYS_A_MONTH = 21;

/** For each fund and round, the median of so many days. */
const compared = (rounds: number, days: number, ...funds: Fund[]): Promise<number[][]> =>
  inRounds(rounds, ...funds.map((fund) => async () => median(await fund.days(days))));

export async function measureGrowth(
  { open, deployment }: Rig,
  { rounds, years, holdings, orders, triggersARound }: Plan,
): Promise<Row[]> {
  const young = await open('young', SMALL);
  const old = await open('old', SMALL, '2014-06-02');
  await young.strike(DAYS_A_MONTH);
  for (let year = 0; year < years; year++) await old.strike(261);
  const [ofYoung = [], ofOld = []] = await compared(rounds, triggersARound / 5, young, old);
  const pageOf =
    ({ workload }: Fund) =>
    (): Promise<number> =>
      timed(async () => (await fetch(`${deployment.instances[0]?.url}/?fund=${workload.fundId(0)}`)).text());
  const [oldPage = [], youngPage = []] = await inRounds(10 * rounds, pageOf(old), pageOf(young));
  const [wide = [], narrow = []] = await compared(
    rounds,
    3,
    await open('wide', { holdings }),
    await open('narrow', { holdings: holdings / 10 }),
  );
  const dealing = { holdings: 30, investors: 10_000 };
  const [busy = [], quiet = [], nominee = []] = await compared(
    rounds,
    3,
    await open('busy', { ...dealing, orders }),
    await open('quiet', { ...dealing, orders: orders / 10 }),
    await open('nominee', { ...dealing, investors: 1, orders: orders / 10 }),
  );
  return [
    row(`${shown(holdings)} holdings`, shown(holdings / 10), 'ms', [wide, narrow], 'at most', 11),
    row(`${shown(orders)} orders`, shown(orders / 10), 'ms', [busy, quiet], 'at most', 11),
    row(`${shown(orders / 10)} orders of one investor`, 'of 10,000', 'ms', [nominee, quiet], 'at most', 1.2),
    row(`A day after ${years} years`, 'after a month', 'ms', [ofOld, ofYoung], 'at most', 1.2),
    row(`A fund's page after ${years} years`, 'after a month', 'ms', [oldPage, youngPage], 'at most', 1.5),
  ];
}

export async function measureRegister(
  { open, deployment }: Rig,
  { rounds, investors, triggersARound }: Plan,
): Promise<Row[]> {
  const few = await open('few', SMALL);
  const crowded = await open('crowded', { ...SMALL, investors });
  for (const fund of [few, crowded]) await fund.strike(DAYS_A_MONTH);
  const [ofFew = [], ofCrowded = []] = await compared(rounds, triggersARound / 5, few, crowded);
  const opening = deployment.peakMemory();
  const decided = {
    fundId: crowded.workload.fundId(0),
    date: nextWeekday(crowded.day),
    by: 'A',
    approvedBy: 'B',
    reason: 'Agreed',
  };
  await crowded.strike(1, [
    recordFrom('decisions', { ...decided, id: 'D', kind: 'distribute', amount: '0.5' }),
    recordFrom('decisions', { ...decided, id: 'S', kind: 'split', newUnits: '3', oldUnits: '2' }),
  ]);
  await crowded.strike(1); // It waits for the last holder's row.
  return [
    row(`A day with ${shown(investors)} investors`, 'with 1,000', 'ms', [ofCrowded, ofFew], 'at most', 1.2),
    memoryRow(`opening a register of ${shown(investors)}`, [opening]),
    memoryRow(`a distribution and a split for ${shown(investors)}`, [deployment.peakMemory()]),
  ];
}

export async function measureRestatement({ open, deployment }: Rig, { rounds, daysRestated }: Plan): Promise<Row[]> {
  const [again, first] = [[], []] as [number[], number[]];
  for (let round = 0; round < rounds; round++) {
    const fund = await open(`wrong-${round}`, { holdings: 100, trades: 10, orders: 10 });
    const [, close] = fund.workload.market(nextWeekday(nextWeekday(fund.workload.opened)));
    first.push(await fund.strike(daysRestated));
    again.push(await fund.strike(1, [{ ...close, record: { ...close?.record, price: new Decimal(115) } } as Input]));
  }
  const restated = new Set<string>();
  for await (const batch of recordsOf(deployment.stream, 'restatements'))
    for (const { fundId } of batch) restated.add(fundId);
  if (restated.size !== rounds) throw new Error(`Only ${restated.size} of ${rounds} wrong prices were restated`);
  return [row(`Restating ${daysRestated} days`, 'striking them at first', 'ms', [again, first], 'at most', 1)];
}
