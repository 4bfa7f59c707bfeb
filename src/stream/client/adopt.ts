/**
 * Takes an input topic that was deleted and made again for the old one. The funds' state names offsets of the old log, so
 * each partition is first filled past those, with records that are aborted. What the new log had is then sent again.
 */
import { randomUUID } from 'node:crypto';
import type { InputKind } from '../../core/model/events';
import type { Cut } from '../../engine/state/sections';
import type { Stream } from '../connection';
import { furthest, partitionOfSource, partOf, sourceOf } from '../cuts';
import type { Cursor, KafkaLog, Place } from '../kafka/log';
import { TransactionWriter } from '../kafka/transactions';
import { REFUSAL_HEADER, SYNC_HEADER } from '../messages';
import { allOf, bucketsOf, type Buckets } from '../redis/buckets';
import type { RedisConnection } from '../redis/connection';
import { OperatorError, topicOf } from '../settings';
import { markOf, replacedTopics } from '../topic-marks';
import { recordsOf } from './reading';
import { SEND_TIMEOUT_MS } from './sender';

const AT_ONCE = 100_000;

/** For each source, the furthest offset that Redis or any receipt has reached. */
async function furthestRead(stream: Stream, buckets: Buckets): Promise<Cut> {
  let read = (await Promise.all(allOf(buckets).map((bucket) => bucket.offsets()))).reduce(furthest);
  for await (const receipts of recordsOf(stream, 'cuts'))
    for (const { cut } of receipts) read = furthest(read, JSON.parse(cut) as Cut);
  return read;
}

async function fill(writer: TransactionWriter, end: Cursor, goal: number): Promise<void> {
  for (let left = goal - end.offset; left > 0; left -= AT_ONCE) {
    for (let count = Math.min(left, AT_ONCE); count > 0; count--) writer.queueFor(end).add(null, null);
    await writer.send(() => undefined);
    await writer.abort();
  }
}

async function sendAgain(log: KafkaLog, writer: TransactionWriter, place: Place, end: number): Promise<number> {
  let count = 0;
  for await (const messages of log.read({ ...place, offset: 0 }, end)) {
    for (const message of messages) {
      const refusal = message.header(REFUSAL_HEADER);
      if (message.header(SYNC_HEADER) === undefined)
        writer
          .queueFor(place)
          .add(
            message.key?.toString() ?? null,
            message.value,
            refusal === undefined ? undefined : { [REFUSAL_HEADER]: refusal },
          );
    }
    count += writer.queueFor(place).count;
    await writer.send(() => undefined);
    await writer.commit();
  }
  return count;
}

/** Gives how many records it sent again. It is safe beside running instances, and to repeat if it is cut short. */
export async function adoptTopic(stream: Stream, redis: RedisConnection, kind: InputKind): Promise<number> {
  const { log, settings } = stream;
  const buckets = bucketsOf(redis, stream.shards);
  const topic = topicOf(settings, kind);
  const marks = await buckets.reference.mergeMarks({});
  const places = await log.placesOf([kind]);
  if (!(await replacedTopics(log, marks, await log.inputCut('high'))).includes(kind))
    throw new OperatorError(
      `${topic} is the log that was read before, so there is nothing to adopt. If Redis has been emptied since, start serve first.`,
    );
  const read = partOf(await furthestRead(stream, buckets), (other) => other === kind);
  const needed = Math.max(...Object.keys(read).map(partitionOfSource)) + 1;
  if (places.length < needed)
    throw new OperatorError(`${topic} had ${needed} partitions or more, and has ${places.length}. Add the rest first.`);

  const writer = await TransactionWriter.open(settings, `${settings.prefix}.send-${randomUUID()}`, SEND_TIMEOUT_MS);
  let count = 0;
  try {
    for (const end of await log.offsets(places, 'high')) {
      const goal = Math.max(read[sourceOf(kind, end.partition)] ?? 0, end.partition === 0 ? 1 : 0);
      await fill(writer, end, goal);
      if (goal > 0) count += await sendAgain(log, writer, end, end.offset);
    }
  } finally {
    await writer.close();
  }
  await buckets.reference.mergeMarks({
    [kind]: await markOf(log, { kind, partition: 0 }, (marks[kind]?.generation ?? 0) + 1),
  });
  return count;
}
