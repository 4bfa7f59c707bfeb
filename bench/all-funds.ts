import { hash } from 'node:crypto';
import type { Producer } from 'kafkajs';
import { append, inChunks } from '../src/core/basics/collections';
import type { OutputKind } from '../src/core/events';
import { fundOf } from '../src/core/intake/refusals';
import { InProcessEngine } from '../src/engine/in-process';
import { avroWriter, HEADER_BYTES } from '../src/records/avro-writer';
import { OUTPUT_KINDS } from '../src/records/schemas';
import type { Cursor } from '../src/stream/kafka/log';
import { setup } from '../src/stream/setup';
import type { Stack } from '../stack/stack';
import { Deployment, usedMemory } from './deployment';
import { bareProducer, plainEvent, writeEvents, type PlainEvent } from './peers/writer';
import { note, timed } from './results';
import { nextWeekday, trigger, type Workload } from './workload';

/** Of a set of events, in any order. */
class Fingerprint {
  count = 0;
  private sum = 0;

  add(message: Buffer): void {
    this.count++;
    this.sum = (this.sum + parseInt(hash('md5', message.subarray(HEADER_BYTES)).slice(0, 12), 16)) % 2 ** 50;
  }

  toString(): string {
    return `${this.count} events, ${this.sum}`;
  }
}

/** As `serve` does: about 4 MB a transaction, and three shards at once. */
const [EVENTS_A_TRANSACTION, WRITERS] = [24_000, 3];

/** Reads the outputs on from the cursors, and has the bare peer write them again. Only the peer's work is timed. */
async function rewrite(
  { stream }: Deployment,
  cursors: Cursor[],
  producers: readonly Producer[],
  fingerprint: Fingerprint,
): Promise<number> {
  const ends = await stream.log.offsets(cursors, 'high');
  let [waiting, elapsed] = [[] as PlainEvent[], 0];
  const flush = async (): Promise<void> => {
    const share = Math.ceil(waiting.length / WRITERS);
    const parts = producers.map((_, index) => waiting.slice(index * share, (index + 1) * share));
    elapsed += await timed(() =>
      Promise.all(producers.map((producer, index) => writeEvents(producer, 'bare', index, parts[index] ?? []))),
    );
    waiting = [];
  };
  for (const [index, cursor] of cursors.entries()) {
    for await (const messages of stream.log.read(cursor, ends[index]?.offset ?? 0)) {
      for (const { value } of messages) fingerprint.add(value as Buffer);
      append(
        waiting,
        messages.map(({ value }) => plainEvent(cursor.kind as OutputKind, value as Buffer)),
      );
      if (waiting.length >= WRITERS * EVENTS_A_TRANSACTION) await flush();
    }
  }
  await flush();
  return elapsed;
}

/** The engine in one process keeps all its state as objects, so it takes the book a part at a time. */
const FUNDS_AT_ONCE = 500;

/** What `run`'s engine gives for the same records on the measured days. */
async function expectedOf(workload: Workload, days: readonly string[]): Promise<Fingerprint> {
  const writers = OUTPUT_KINDS.map((kind) => [kind, avroWriter(kind, 0)] as const);
  const fingerprint = new Fingerprint();
  const fundIds = Array.from({ length: workload.size.funds }, (_, fund) => workload.fundId(fund));
  for (const some of inChunks(fundIds, FUNDS_AT_ONCE)) {
    const wanted = new Set([undefined, ...some]);
    let isMeasured = false;
    const engine = new InProcessEngine((events) => {
      if (isMeasured)
        for (const [kind, write] of writers) for (const event of events[kind]) fingerprint.add(write(event));
    });
    for (const date of days) {
      isMeasured = date !== days[0];
      const parts = isMeasured
        ? [workload.day(date)]
        : [workload.reference(), workload.openings(), workload.market(date)];
      for (const part of parts)
        for (const input of part)
          if (wanted.has(fundOf(input.kind, input.record))) engine.receive({ where: '', ...input });
      await engine.answer([{ where: '', ...trigger({ id: date, date }) } as never]);
    }
  }
  return fingerprint;
}

export interface AllFunds {
  readonly ours: number[];
  readonly bare: number[];
  readonly memory: number;
  readonly bytesAFact: number[];
}

/** The funds are opened on one day, and each round is a further day, all of whose input is in Redis before its trigger. */
export async function measureAllFunds(
  stack: Stack,
  prefix: string,
  workload: Workload,
  rounds: number,
): Promise<AllFunds> {
  const deployment = await Deployment.on(stack, prefix);
  const { kafka, log, settings } = deployment.stream;
  const { funds, trades, orders, instruments } = workload.size;
  await setup({ ...settings, prefix: 'bare' });
  const producers = await Promise.all(
    Array.from({ length: WRITERS }, (_, index) => bareProducer(kafka, `bare-${index}`)),
  );

  const days = [nextWeekday(workload.opened)];
  await deployment.addInstance();
  await deployment.send(workload.reference(), workload.openings(), workload.market(days[0] ?? ''));
  note(`${funds} funds: opened in ${Math.round(await deployment.strikeAll(days[0] ?? ''))} ms`);
  const cursors = await log.offsets(await log.placesOf(OUTPUT_KINDS), 'high');
  const [fingerprint, ours, bare, bytesAFact] = [new Fingerprint(), [] as number[], [] as number[], [] as number[]];
  for (let round = 0; round < rounds; round++) {
    const [date, before] = [nextWeekday(days.at(-1) ?? ''), await usedMemory(stack)];
    days.push(date);
    await deployment.send(workload.day(date));
    await deployment.ingested();
    ours.push((await deployment.strikeAll(date)) / 1000);
    bytesAFact.push(((await usedMemory(stack)) - before) / (funds * (trades + orders) + instruments));
    bare.push((await rewrite(deployment, cursors, producers, fingerprint)) / 1000);
    note(`${funds} funds: ${date} in ${ours.at(-1)?.toFixed(1)} s, and bare in ${bare.at(-1)?.toFixed(1)} s`);
  }
  const memory = deployment.peakMemory();
  await Promise.all([deployment.close(), ...producers.map((producer) => producer.disconnect())]);

  const expected = await expectedOf(workload, days);
  if (String(expected) !== String(fingerprint))
    throw new Error(`serve published ${String(fingerprint)}, and run gives ${String(expected)}`);
  note(`${funds} funds: all ${fingerprint.count} events are as run gives them`);
  return { ours, bare, memory, bytesAFact };
}
