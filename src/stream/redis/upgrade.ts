/** Format 1 had all prices and rates in the bucket of the instruments, and so on one node of a cluster. */
import { groupBy, inChunks } from '../../core/basics/collections';
import type { Input } from '../../core/model/events';
import { isQuoteKind } from '../../engine/market/access';
import { isBelow } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import { Outage } from '../../engine/state/store';
import { ByteReader } from '../../records/bytes';
import { partOf } from '../cuts';
import type { Registry } from '../kafka/registry';
import { Bucket, CUT_GUARD, KEY_NAMES } from './bucket';
import { quotedOf, quoteWrites, type Buckets } from './buckets';
import { readerOf, type ChunkEntry } from './chunks';
import { script, type RedisConnection } from './connection';
import { entryAt } from './quote-bucket';

const SERIES_AT_ONCE = 50;

const NAMES = script(`${KEY_NAMES} ${CUT_GUARD} return redis.call('SMEMBERS', key('index'))`);
const MEMBERS = script(`${KEY_NAMES} ${CUT_GUARD} return redis.call('ZRANGE', key(ARGV[2]), 0, -1)`);

/** In one step with their offsets, so that an instance of format 1 that still runs finds them behind, and not absent. */
const DROP = script(`${KEY_NAMES}
  for _, name in ipairs(redis.call('SMEMBERS', key('index'))) do
    if not string.match(name, '^log:') then redis.call('UNLINK', key(name)) redis.call('SREM', key('index'), name) end
  end
  for _, source in ipairs(redis.call('HKEYS', KEYS[1])) do
    if string.match(source, '^prices/') or string.match(source, '^rates/') then redis.call('HDEL', KEYS[1], source) end
  end`);

class OldMarket extends Bucket {
  async *pages(cut: Cut): AsyncGenerator<ChunkEntry[]> {
    const names = (await this.below<Buffer[]>(NAMES, cut)).map(String).filter((name) => name.startsWith('series:'));
    const entriesOf = async (name: string): Promise<ChunkEntry[]> =>
      (await this.below<Buffer[]>(MEMBERS, cut, name)).map((member) =>
        entryAt(name.slice('series:'.length), new ByteReader(member), member.length),
      );
    for (const some of inChunks(names, SERIES_AT_ONCE))
      yield (await Promise.all(some.map(entriesOf))).flat().filter((entry) => isBelow(entry, cut));
  }

  async drop(): Promise<void> {
    await this.redis.run(DROP, this.keys);
  }
}

/** The new buckets stay at offset 0 until they have everything, and one that is past it takes nothing. */
async function move(old: OldMarket, cut: Cut, buckets: Buckets, registry: Registry): Promise<void> {
  for await (const entries of old.pages(cut)) {
    const read = await readerOf(registry, entries);
    for (const [source, own] of groupBy(entries, (entry) => entry.source)) {
      const quoted = own
        .sort((a, b) => a.offset - b.offset)
        .map((entry) => quotedOf(entry, read(entry) as Input<'prices' | 'rates'>));
      await Promise.all(quoteWrites(buckets, quoted).map((write) => write({ source, from: 0, to: 0 })));
    }
  }
  for (const [source, to] of Object.entries(cut))
    await Promise.all(quoteWrites(buckets, []).map((write) => write({ source, from: 0, to })));
  await old.drop();
}

/** It needs nothing from Kafka, can be cut short and repeated, and several instances may do it at once. */
export async function upgradeRedis(redis: RedisConnection, buckets: Buckets, registry: Registry): Promise<void> {
  await redis.markFormat();
  const old = new OldMarket(redis, 'market');
  const left = async (): Promise<Cut> => partOf(await old.offsets(), isQuoteKind);
  const cut = await left();
  if (Object.keys(cut).length === 0) return;
  try {
    await move(old, cut, buckets, registry);
  } catch (error) {
    const isOvertaken = error instanceof Outage && Object.keys(await left()).length === 0;
    if (!isOvertaken) throw error;
  }
}
