/** `expected.ts PART`: prints the fingerprint of the events that `run`'s engine gives for a part of a workload. */
import { spareTheCores } from '../../dist/cli/v8-settings';
import { fundOf } from '../../dist/core/model/refusals';
import { InProcessEngine } from '../../dist/engine/in-process';
import { avroWriter } from '../../dist/records/avro-writer';
import { OUTPUT_KINDS } from '../../dist/records/schemas';
import { Fingerprint, type Part } from './fingerprint';
import { trigger, Workload } from './workload';

async function fingerprintOf({ size, opened, seed, days, first, count }: Part): Promise<Fingerprint> {
  const workload = new Workload(size, opened, seed);
  const wanted = new Set([undefined, ...Array.from({ length: count }, (_, index) => workload.fundId(first + index))]);
  const writers = OUTPUT_KINDS.map((kind) => [kind, avroWriter(kind, 0)] as const);
  const fingerprint = new Fingerprint();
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
  return fingerprint;
}

spareTheCores();
void fingerprintOf(JSON.parse(process.argv[2] ?? '')).then((fingerprint) => console.log(JSON.stringify(fingerprint)));
