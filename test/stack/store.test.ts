import fc from 'fast-check';
import { randomBytes } from 'node:crypto';
import { packWrites } from '../../src/engine/state/codec';
import { keyOf } from '../../src/engine/state/sections';
import { ARCHIVED, StoreInMemory, type Store } from '../../src/engine/state/store';
import { restore, storeOf } from '../../src/stream/closes';
import type { Instance } from '../../src/stream/instance/instance';
import { bucketsOf } from '../../src/stream/redis/buckets';
import { RedisConnection } from '../../src/stream/redis/connection';
import { Outbox } from '../../src/stream/shards/outbox';
import { Publisher } from '../../src/stream/shards/publisher';
import { seeded } from '../support/properties';
import { afterTest, deploy } from './support/deployment';

const ARCHIVABLE = [keyOf('facts', '2025-03-04'), keyOf('settlements', '2025-03-04'), keyOf('openingRows')];
const OTHERS = [keyOf('close'), keyOf('oldIds', '2025-03-07'), keyOf('accounts', 'ANA'), keyOf('accounts', 'Ž @1')];
const KEYS = [...ARCHIVABLE, ...OTHERS];

/** One shard's state as `serve` keeps it, in its partition of `closes` and in Redis. */
async function shardOfServe() {
  const { stream } = await deploy({}, 1);
  const redis = await RedisConnection.open(stream.settings);
  afterTest(() => redis.close());
  const buckets = bucketsOf(redis, 1);
  const bucket = buckets.shards[0]!;
  const instance = { ...stream, buckets } as unknown as Instance;
  const publisher = await Publisher.open(instance, 0);
  afterTest(() => publisher.close());
  const outbox = new Outbox(instance, bucket, publisher, new Map(), 0);
  const closes = { log: stream.log, shard: 0, shards: 1 };
  return {
    store: storeOf(closes, bucket, () => outbox.applied),
    async commit(fundId: string, turns: Map<string, unknown>[]) {
      for (const writes of turns) await outbox.addState({ fundId, writes: packWrites(writes), spent: [] });
      await outbox.commit(undefined);
    },
    async refill() {
      await bucket.empty();
      await restore(closes, bucket, outbox.applied);
    },
  };
}

const contentsOf = async (store: Store, fundId: string) => ({
  values: await store.read(fundId, KEYS),
  investorIds: [...(await store.investorIds(fundId))].sort(),
});

test('after any sets, deletes and archives, Redis and Kafka give what the store in memory gives, also once refilled', async () => {
  const shard = await shardOfServe();
  const inMemory = new StoreInMemory();
  const value = fc.record({ moves: fc.array(fc.nat(), { maxLength: 3 }) });
  const write = fc.oneof(
    fc.tuple(fc.constantFrom(...KEYS), fc.option(value, { nil: undefined, freq: 3 })),
    fc.tuple(fc.constantFrom(...ARCHIVABLE), fc.constant(ARCHIVED)),
  );
  const turn = fc.array(write, { minLength: 1, maxLength: 6 }).map((writes) => new Map<string, unknown>(writes));
  const transactions = fc.array(fc.array(turn, { minLength: 1, maxLength: 2 }), { minLength: 4, maxLength: 8 });
  let funds = 0;
  await fc.assert(
    fc.asyncProperty(transactions, async (all) => {
      const fundId = `F${funds++}`;
      for (const turns of all) {
        await shard.commit(fundId, turns);
        for (const writes of turns) inMemory.write(fundId, writes);
        expect(await contentsOf(shard.store, fundId)).toEqual(await contentsOf(inMemory, fundId));
      }
    }),
    seeded(30),
  );
  await shard.refill();
  for (let fund = 0; fund < funds; fund++)
    expect(await contentsOf(shard.store, `F${fund}`)).toEqual(await contentsOf(inMemory, `F${fund}`));
});

test('a value that takes several messages is read back whole once it is archived', async () => {
  const shard = await shardOfServe();
  const [facts = ''] = ARCHIVABLE;
  const text = randomBytes(1_500_000).toString('base64');
  await shard.commit('F', [new Map([[facts, text]])]);
  await shard.commit('F', [new Map([[facts, ARCHIVED]])]);
  await shard.refill();
  expect((await shard.store.read('F', [facts]))[0] === text).toBe(true);
});
