/** Single funds on an idle system, each timed from sending its trigger to its price at a reader. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Producer } from 'kafkajs';
import type { Day } from '../src/core/basics/days';
import { Decimal } from '../src/core/basics/decimal';
import type { Input } from '../src/core/events';
import { OUTPUT_KINDS } from '../src/records/schemas';
import { decodeAll } from '../src/stream/client/reading';
import { producerOf } from '../stack/producer';
import { Server } from '../stack/processes';
import { envOf, type Stack } from '../stack/stack';
import { Deployment } from './deployment';
import { median, percentile, row, timed, type Row } from './results';
import { FULL, nextWeekday, trigger, Workload, type Size } from './workload';

export interface Plan {
  readonly rounds: number;
  readonly triggersARound: number;
  readonly daysRestated: number;
  readonly years: number;
  readonly investors: number;
  readonly seed: number;
}

const IDLE_MS = 40;

async function answerTime(
  { stream }: Deployment,
  producer: Producer,
  fundId: string,
  date: Day,
  isBare = false,
): Promise<number> {
  const { log, registry, settings } = stream;
  const cursors = await log.offsets(await log.placesOf(['unit-prices']), 'high');
  const value = (await registry.writer('triggers'))(trigger({ id: date, date, fundId }).record);
  await sleep(IDLE_MS);
  return timed(async () => {
    await producer.send({ topic: `${settings.prefix}.triggers`, messages: [{ key: fundId, value }] });
    for (const began = Date.now(); Date.now() - began < 600_000;) {
      for (const [, messages] of await log.poll(cursors, 500)) {
        if (
          isBare
            ? messages.length > 0
            : (await decodeAll(stream, 'unit-prices', messages)).some((price) => price.date === date)
        )
          return;
      }
    }
    throw new Error(`${fundId} got no price for ${date}`);
  });
}

class Fund {
  readonly workload: Workload;
  private day: Day;

  constructor(
    private readonly deployment: Deployment,
    private readonly producer: Producer,
    name: string,
    size: Partial<Size>,
    seed: number,
    opened = '2024-01-05',
  ) {
    const { holdings = FULL.holdings } = size;
    this.workload = new Workload(
      { ...FULL, funds: 1, trades: 0, orders: 0, ...size, instruments: holdings },
      opened,
      seed,
      `${name}-`,
    );
    this.day = opened;
  }

  async open(): Promise<this> {
    await this.deployment.send(this.workload.reference(), this.workload.openings());
    await this.strike(1);
    return this;
  }

  /** Sends so many days' input, and times the one trigger for them all. */
  async strike(days: number, ...more: Input[]): Promise<number> {
    const parts = Array.from({ length: days }, () => this.workload.day((this.day = nextWeekday(this.day))));
    await this.deployment.send(...parts, more);
    await this.deployment.ingested();
    return answerTime(this.deployment, this.producer, this.workload.fundId(0), this.day);
  }

  async days(count: number): Promise<number[]> {
    const times: number[] = [];
    while (times.length < count) times.push(await this.strike(1));
    return times;
  }
}

type Open = (name: string, size: Partial<Size>, opened?: Day) => Promise<Fund>;

async function inRounds(rounds: number, ...work: (() => Promise<number>)[]): Promise<number[][]> {
  const times = work.map((): number[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, next] of work.entries()) times[index]?.push(await next());
  return times;
}

async function latency(
  stack: Stack,
  deployment: Deployment,
  producer: Producer,
  open: Open,
  plan: Plan,
): Promise<Row[]> {
  const fund = await open('idle', {});
  const { log } = deployment.stream;
  const cursors = await log.offsets(await log.placesOf(OUTPUT_KINDS), 'high');
  await fund.strike(1);
  await sleep(200);
  const events = (await log.poll(cursors, 0)).flatMap(([{ kind }, messages]) =>
    messages.map(({ value }) => [kind, value?.toString('base64')]),
  );
  const file = join(stack.folder, 'events.json');
  writeFileSync(file, JSON.stringify(events));

  const bare = await Deployment.on(stack, 'answer');
  const launch = {
    name: 'The bare peer',
    command: process.execPath,
    args: ['--import', 'tsx', join(__dirname, 'peers/answer.ts'), file],
  };
  const peer: Server = new Server({
    ...launch,
    env: { ...envOf(stack), NAVSTRIKE_PREFIX: 'answer' },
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
    if (round >= 0) [ours[round], theirs[round]] = [own, other];
  }
  await Promise.all([peer.stop('SIGKILL'), bare.close()]);
  const at = (share: number): [number[], number[]] => [
    ours.map((times) => percentile(times, share)),
    theirs.map((times) => percentile(times, share)),
  ];
  return [
    row('One fund, median', 'bare kafkajs and avsc', 'ms', at(0.5), 'at most', 2),
    row('One fund, 99th percentile', 'bare kafkajs and avsc', 'ms', at(0.99), 'at most', 2),
  ];
}

async function growth(open: Open, { rounds, years, investors, triggersARound }: Plan): Promise<Row[]> {
  const compared = async (days: number, ...funds: Fund[]): Promise<number[][]> =>
    inRounds(rounds, ...funds.map((fund) => async () => median(await fund.days(days))));
  const small = { holdings: 30, investors: 1000, trades: 10, orders: 10 };
  const [young, old] = [await open('young', small), await open('old', small, '2014-06-02')];
  await young.strike(21);
  for (let year = 0; year < years; year++) await old.strike(261);
  const crowded = await open('crowded', { ...small, investors });
  await crowded.strike(21);
  const [ofYoung = [], ofOld = [], ofCrowded = []] = await compared(triggersARound / 5, young, old, crowded);
  const [wide = [], narrow = []] = await compared(
    3,
    await open('wide', { holdings: 5000 }),
    await open('narrow', { holdings: 500 }),
  );
  const dealing = { holdings: 30, investors: 10_000 };
  const [busy = [], quiet = []] = await compared(
    3,
    await open('busy', { ...dealing, orders: 10_000 }),
    await open('quiet', { ...dealing, orders: 1000 }),
  );
  return [
    row('5,000 holdings', '500', 'ms', [wide, narrow], 'at most', 11),
    row('10,000 orders', '1,000', 'ms', [busy, quiet], 'at most', 11),
    row(`A day after ${years} years`, 'after a month', 'ms', [ofOld, ofYoung], 'at most', 1.2),
    row(
      `A day with ${investors.toLocaleString('en')} investors`,
      'with 1,000',
      'ms',
      [ofCrowded, ofYoung],
      'at most',
      1.2,
    ),
  ];
}

async function restatement(open: Open, { rounds, daysRestated }: Plan): Promise<Row> {
  const [again, first] = [[], []] as [number[], number[]];
  for (let round = 0; round < rounds; round++) {
    const fund = await open(`wrong-${round}`, { holdings: 100, trades: 10, orders: 10 });
    const [, close] = fund.workload.market(nextWeekday(nextWeekday(fund.workload.opened)));
    first.push(await fund.strike(daysRestated));
    again.push(await fund.strike(1, { ...close, record: { ...close?.record, price: new Decimal(115) } } as Input));
  }
  return row(`Restating ${daysRestated} days`, 'striking them at first', 'ms', [again, first], 'at most', 1);
}

export async function measureOneFund(stack: Stack, plan: Plan): Promise<Row[]> {
  const deployment = await Deployment.on(stack, 'single');
  await deployment.addInstance();
  const producer = producerOf(deployment.stream.kafka);
  await producer.connect();
  const open: Open = (name, size, opened) => new Fund(deployment, producer, name, size, plan.seed, opened).open();
  const rows = [
    ...(await latency(stack, deployment, producer, open, plan)),
    await restatement(open, plan),
    ...(await growth(open, plan)),
  ];
  rows.push(
    row(
      `Memory, opening a register of ${plan.investors.toLocaleString('en')}`,
      'the limit',
      'MB',
      [[deployment.peakMemory()], [512]],
      'at most',
      1,
    ),
  );
  await Promise.all([producer.disconnect(), deployment.close()]);
  return rows;
}
