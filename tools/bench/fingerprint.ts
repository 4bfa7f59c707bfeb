/** Shows that `serve` published what `run` gives, without holding millions of events. */
import { hash } from 'node:crypto';
import { inChunks } from '../../src/core/basics/collections';
import { fundOf } from '../../src/core/model/refusals';
import { InProcessEngine } from '../../src/engine/in-process';
import { avroWriter } from '../../src/records/avro-writer';
import { OUTPUT_KINDS } from '../../src/records/schemas';
import { HEADER_BYTES } from '../../src/records/wire-format';
import { trigger, type Workload } from './workload';

/** Of a set of events, in any order. */
export class Fingerprint {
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

/** The engine in one process keeps all its state as objects, so it takes the book a part at a time. */
const FUNDS_AT_ONCE = 500;

/** What `run`'s engine gives for the same records on the measured days. */
export async function expectedOf(workload: Workload, days: readonly string[]): Promise<Fingerprint> {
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
