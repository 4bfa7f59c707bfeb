import type { Producer } from 'kafkajs';
import type { Cursor } from '../../dist/stream/kafka/log';
import { setup } from '../../dist/stream/setup';
import type { Stack } from '../stack/stack';
import { Deployment, usedMemory } from './deployment';
import { expectedOf, Fingerprint } from './fingerprint';
import { bareProducer, plainEvent, writeEvents, type PlainEvent } from './peers/writer';
import { memoryRow, note, redisRow, row, timed, type Row } from './results';
import { nextWeekday, type Workload } from './workload';

/** As `serve` does: a little over a megabyte a transaction, and several at once. */
const EVENTS_A_TRANSACTION = 7000;
const WRITERS = 3;

/** To strike a fund again, as `run` would, takes as long as `serve` took. So many reach every shard. */
const MOST_FUNDS_COMPARED = 400;

/** Reads the outputs on from the cursors, and has the bare peer write them again. Only the peer's work is timed. */
async function rewrite(
  deployment: Deployment,
  cursors: Cursor[],
  producers: readonly Producer[],
  onEvent: (fundId: string, message: Buffer) => void,
): Promise<number> {
  let waiting: PlainEvent[] = [];
  let elapsed = 0;
  const flush = async (): Promise<void> => {
    const share = Math.ceil(waiting.length / WRITERS);
    const parts = producers.map((_, index) => waiting.slice(index * share, (index + 1) * share));
    elapsed += await timed(() =>
      Promise.all(producers.map((producer, index) => writeEvents(producer, 'bare', index, parts[index] ?? []))),
    );
    waiting = [];
  };
  for await (const [kind, values] of deployment.outputsSince(cursors)) {
    for (const message of values) {
      const event = plainEvent(kind, message);
      onEvent(event.value.fundId, message);
      waiting.push(event);
    }
    if (waiting.length >= WRITERS * EVENTS_A_TRANSACTION) await flush();
  }
  await flush();
  return elapsed;
}

/** The funds are opened on one day, and each round is a further day, all of whose input is in Redis before its trigger. */
class Administrator {
  readonly ours: number[] = [];
  readonly bare: number[] = [];
  readonly bytesAFact: number[] = [];
  private readonly fingerprint = new Fingerprint();

  private constructor(
    readonly workload: Workload,
    readonly deployment: Deployment,
    private readonly days: string[],
    private readonly cursors: Cursor[],
  ) {}

  static async open(stack: Stack, prefix: string, workload: Workload): Promise<Administrator> {
    const deployment = await Deployment.on(stack, prefix);
    const date = nextWeekday(workload.opened);
    await deployment.addInstance();
    await deployment.send(workload.reference(), workload.openings(), workload.market(date));
    note(`${workload.size.funds} funds: opened in ${Math.round(await deployment.strikeAll(date))} ms`);
    return new Administrator(workload, deployment, [date], await deployment.endsOfOutputs());
  }

  async round(stack: Stack, producers: readonly Producer[]): Promise<void> {
    const { workload, deployment, ours, bare } = this;
    const { funds, trades, orders, instruments } = workload.size;
    const date = nextWeekday(this.days.at(-1) ?? '');
    const before = await usedMemory(stack);
    this.days.push(date);
    await deployment.send(workload.day(date));
    await deployment.ingested();
    ours.push((await deployment.strikeAll(date)) / 1000);
    this.bytesAFact.push(((await usedMemory(stack)) - before) / (funds * (trades + orders) + instruments));
    const firstLeftOut = workload.fundId(MOST_FUNDS_COMPARED);
    const onEvent = (fundId: string, message: Buffer): void => {
      if (fundId < firstLeftOut) this.fingerprint.add(message);
    };
    bare.push((await rewrite(deployment, this.cursors, producers, onEvent)) / 1000);
    note(`${funds} funds: ${date} in ${ours.at(-1)?.toFixed(1)} s, and bare in ${bare.at(-1)?.toFixed(1)} s`);
  }

  async compareWithRun(): Promise<void> {
    const published = String(this.fingerprint);
    const funds = Math.min(this.workload.size.funds, MOST_FUNDS_COMPARED);
    const expected = String(await expectedOf(this.workload, funds, this.days));
    if (published !== expected) throw new Error(`serve published ${published}, and run gives ${expected}`);
    note(`${this.workload.size.funds} funds: all ${this.fingerprint.count} events of ${funds} are as run gives them`);
  }
}

const besideBare = ({ workload, ours, bare }: Administrator): Row =>
  row(
    `${workload.size.funds} funds, trigger to last commit`,
    'bare kafkajs and avsc',
    's',
    [ours, bare],
    'at most',
    1.6,
  );

function growthRows({ workload, deployment, ours }: Administrator, tenth: Administrator): Row[] {
  const funds = `${workload.size.funds} funds`;
  return [
    row(funds, String(tenth.workload.size.funds), 's', [ours, tenth.ours], 'at most', 11),
    memoryRow(`striking ${funds}`, [deployment.peakMemory()]),
  ];
}

/** The whole is taken once, between rounds of the tenth, since the machine's speed may drift. */
export async function measureAllFunds(
  stack: Stack,
  rounds: number,
  tenthWork: Workload,
  wholeWork: Workload | undefined,
): Promise<Row[]> {
  const whole = wholeWork && (await Administrator.open(stack, 'whole', wholeWork));
  const tenth = await Administrator.open(stack, 'tenth', tenthWork);
  const all = whole ? [tenth, whole] : [tenth];
  const { kafka, settings } = tenth.deployment.stream;
  await setup({ ...settings, prefix: 'bare' });
  const producers = await Promise.all(
    Array.from({ length: WRITERS }, (_, index) => bareProducer(kafka, `bare-${index}`)),
  );
  for (let round = 0; round < rounds; round++) {
    await tenth.round(stack, producers);
    if (round === 0) await whole?.round(stack, producers);
  }

  const rows = [
    ...all.map(besideBare),
    redisRow('each fact within the kept days', tenth.bytesAFact),
    ...(whole ? growthRows(whole, tenth) : []),
  ];
  await Promise.all([...all.map(({ deployment }) => deployment.close()), ...producers.map((one) => one.disconnect())]);
  for (const one of all) await one.compareWithRun();
  return rows;
}
