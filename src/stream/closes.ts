/**
 * The `closes` topic: the record of the funds' state, of which Redis holds a working copy. A message is one fund's writes
 * in one transaction, keyed by the fund, and cut into parts if it is large.
 */
import { canBeArchived, STATE_FORMAT, unpackValue, valueIn } from '../engine/state/codec';
import { Outage, type Store } from '../engine/state/store';
import { ByteReader, ByteWriter } from '../records/bytes';
import type { KafkaLog } from './kafka/log';
import { CLOSES, type Change, MOST_CHANGES, type ShardBucket } from './redis/shard-bucket';
import { OperatorError, reasonOf } from './settings';

const PART_BYTES = 512 << 10;
const RESTORE_BYTES = 4 << 20;

/** Each part begins with the format's version, the number of shards, and how many parts follow it. */
export function* closeMessages(writes: Buffer, shards: number): Generator<Buffer> {
  const count = Math.max(Math.ceil(writes.length / PART_BYTES), 1);
  for (let index = 0; index < count; index++) {
    const header = new ByteWriter()
      .integer(STATE_FORMAT, 1)
      .integer(shards, 2)
      .integer(count - 1 - index, 4);
    yield Buffer.concat([header.bytes, writes.subarray(index * PART_BYTES, (index + 1) * PART_BYTES)]);
  }
}

export interface ClosesPartition {
  readonly log: KafkaLog;
  readonly shard: number;
  readonly shards: number;
}

/** The committed changes from an offset on, each with the offset after it. */
export async function* readCloses(
  { log, shard, shards }: ClosesPartition,
  from: number,
  end: number,
  stopAtOpen = false,
): AsyncGenerator<Change & { next: number }> {
  let parts: Buffer[] = [];
  let first = from;
  for await (const messages of log.read({ kind: 'closes', partition: shard, offset: from }, end, stopAtOpen)) {
    for (const { key, value, offset } of messages) {
      const reader = new ByteReader(value ?? Buffer.alloc(7));
      const version = reader.integer(1);
      const written = reader.integer(2);
      const following = reader.integer(4);
      if (version < 1 || version > STATE_FORMAT)
        throw new OperatorError(
          `The closes topic has state of format ${version}, and this navstrike reads up to format ${STATE_FORMAT}.`,
        );
      if (written !== shards)
        throw new OperatorError(
          `The closes topic was written with ${written} partitions and now has ${shards}. Their number, the shards, must never change.`,
        );
      if (parts.length === 0) first = offset;
      parts.push(reader.rest());
      if (following > 0) continue;
      yield {
        fundId: key?.toString() ?? '',
        offset: first,
        writes: Buffer.concat(parts),
        spent: [],
        next: offset + 1,
      };
      parts = [];
    }
  }
}

/** Brings a shard's state in Redis up to `end`. Published days come back as they were: nothing is computed. */
export async function restore(partition: ClosesPartition, bucket: ShardBucket, end: number): Promise<void> {
  let applied = (await bucket.offsets())[CLOSES] ?? 0;
  if (applied > end)
    throw new OperatorError(
      `Redis is ahead of the closes topic in shard ${partition.shard}: it was filled from another Kafka. Run: navstrike rebuild`,
    );
  let changes: Change[] = [];
  let bytes = 0;
  const apply = async (to: number): Promise<void> => {
    if ((await bucket.apply(applied, to, changes)) !== to)
      throw new Outage('Redis changed while it was being refilled');
    applied = to;
    changes = [];
    bytes = 0;
  };
  for await (const change of readCloses(partition, applied, end)) {
    changes.push(change);
    bytes += change.writes.length;
    if (bytes > RESTORE_BYTES || changes.length >= MOST_CHANGES) await apply(change.next);
  }
  await apply(end);
}

/** The funds' state as of `applied()`. What has been archived out of Redis is read back from the topic. */
export function storeOf(partition: ClosesPartition, bucket: ShardBucket, applied: () => number): Store {
  const readFromKafka = async (offset: number, key: string): Promise<unknown> => {
    try {
      for await (const { writes } of readCloses(partition, offset, applied())) return valueIn(writes, key);
      throw new Error('the message is gone');
    } catch (error) {
      throw new Outage(`An archived day cannot be read from the closes topic: ${reasonOf(error)}`);
    }
  };
  return {
    async investorIds(fundId) {
      const investorIds = new Set<string>();
      for await (const [investorId] of bucket.accounts(fundId, { [CLOSES]: applied() })) investorIds.add(investorId);
      return investorIds;
    },
    async read(fundId, keys) {
      const noted = keys.filter(canBeArchived);
      const found = await bucket.read(fundId, [...keys, ...noted.map((key) => `@${key}`)], { [CLOSES]: applied() });
      const offsets = new Map(noted.map((key, index) => [key, found[keys.length + index]]));
      const values: unknown[] = [];
      for (const [index, key] of keys.entries()) {
        const bytes = found[index];
        const offset = bytes || noted.length === 0 ? undefined : offsets.get(key);
        values.push(offset ? await readFromKafka(Number(offset.toString()), key) : bytes && unpackValue(bytes));
      }
      return values;
    },
  };
}
