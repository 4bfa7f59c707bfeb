/** A cut, never a guess: Kafka keeps no order between topics, so a trigger can overtake the records that it covers. */
import type { Cut } from '../../engine/state/sections';
import { Outage } from '../../engine/state/store';
import { isSameCut, kindOfSource, partitionOfSource, partOf, shortOf } from '../cuts';
import { step, type Instance } from '../instance/instance';
import { describeTransaction, openTransactions } from '../open-transactions';
import { storedCut } from '../redis/buckets';
import { OperatorError, topicOf } from '../settings';
import { ifReplaced } from '../topic-marks';

const SAY_SO_AFTER_MS = 5000;
const MOST_TRIES = 5;

/** Fixes the high watermark of every input partition, and waits until Redis has passed them all. */
async function fixAndAwait(instance: Instance, whileWaiting: () => Promise<void>): Promise<Cut> {
  const { log, buckets, stored, settings, problems, metrics, stopping } = instance;
  const cut = partOf(await log.inputCut('high'), (kind) => kind !== 'triggers');
  step('cut-fixed');
  const began = Date.now();
  try {
    for (let looked = began, askedAt = began; !stopping.aborted; await stored.wait(20)) {
      const offsets = await storedCut(buckets, Object.keys(cut));
      const [source] = shortOf(offsets, cut);
      if (source === undefined) {
        step('cut-reached');
        return cut;
      }
      metrics.cutWait.set((Date.now() - began) / 1000);
      if (Date.now() - looked > 200) {
        await whileWaiting();
        looked = Date.now();
      }

      const end = { kind: kindOfSource(source), partition: partitionOfSource(source), offset: cut[source] ?? 0 };
      if (Date.now() - askedAt < SAY_SO_AFTER_MS) continue;
      askedAt = Date.now();
      const [open] = await openTransactions(instance, [end]).catch(() => []);
      const place = `${topicOf(settings, end.kind)} partition ${end.partition}`;
      problems.report(
        'cut',
        `The cut waits for ${place} to reach offset ${end.offset}. ${open ? describeTransaction(open) : 'Ingest is behind.'}`,
      );
    }
    throw new Outage('Stopping');
  } finally {
    problems.clear('cut');
    metrics.cutWait.set(0);
  }
}

/**
 * `seen` is what Redis held before the cut was fixed. A held day is tried again at a moment that no sender chose, so with
 * `settle` the cut is fixed again until it stands still: then no upstream transaction is seen in part.
 */
export async function takeCut(
  instance: Instance,
  seen: Cut,
  settle: boolean,
  whileWaiting: () => Promise<void>,
): Promise<Cut> {
  let cut = await fixAndAwait(instance, whileWaiting);
  const [ahead] = shortOf(
    cut,
    partOf(seen, (kind) => kind !== 'triggers'),
  );
  if (ahead !== undefined)
    throw new OperatorError(`Redis is ahead of Kafka in ${ahead}. ${ifReplaced(kindOfSource(ahead))}`);
  for (let tries = 1; settle && tries < MOST_TRIES; tries++) {
    const before = cut;
    cut = await fixAndAwait(instance, whileWaiting);
    if (isSameCut(before, cut)) break;
  }
  return cut;
}
