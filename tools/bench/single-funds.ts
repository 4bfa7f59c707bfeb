/** Single funds on an idle system, each timed from sending its trigger to its price at a reader. */
import type { Producer } from 'kafkajs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Day } from '../../dist/core/basics/days';
import type { Input } from '../../dist/core/model/events';
import { decodeAll } from '../../dist/stream/client/reading';
import { producerOf } from '../stack/producer';
import type { Stack } from '../stack/stack';
import { Deployment } from './deployment';
import { timed, type Row } from './results';
import { FULL, nextWeekday, trigger, Workload, type Size } from './workload';

export interface Plan {
  readonly rounds: number;
  readonly triggersARound: number;
  readonly daysRestated: number;
  readonly years: number;
  readonly investors: number;
  /** Each is set beside a tenth of it. */
  readonly holdings: number;
  readonly orders: number;
}

const IDLE_MS = 40;

export async function answerTime(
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
      for (const { messages } of await log.fetch(cursors, 500)) {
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

export class Fund {
  readonly workload: Workload;
  /** The last one that it has been sent. */
  day: Day;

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
  async strike(days: number, more: readonly Input[] = []): Promise<number> {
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

export interface Rig {
  readonly deployment: Deployment;
  readonly producer: Producer;
  readonly open: (name: string, size: Partial<Size>, opened?: Day) => Promise<Fund>;
}

export async function onFreshInstance(
  stack: Stack,
  prefix: string,
  seed: number,
  measure: (rig: Rig) => Promise<Row[]>,
): Promise<Row[]> {
  const deployment = await Deployment.on(stack, prefix);
  await deployment.addInstance();
  const producer = producerOf(deployment.stream.kafka);
  await producer.connect();
  const open: Rig['open'] = (name, size, opened) => new Fund(deployment, producer, name, size, seed, opened).open();
  try {
    return await measure({ deployment, producer, open });
  } finally {
    await Promise.all([producer.disconnect(), deployment.close()]);
  }
}
