import type { Cut } from '../../engine/state/sections';
import { isBelow, type Source } from '../cuts';
import { Bucket, CUT_GUARD, KEY_NAMES, OFFSET_ADVANCE, OFFSET_GUARD, type Span } from './bucket';
import { entriesOf, type ChunkEntry, type ChunkWriter } from './chunks';
import { script, type RedisConnection } from './connection';

const CHUNKS_A_READ = 8;

const APPEND = script(`${KEY_NAMES} ${OFFSET_GUARD}
  if #ARGV[4] > 0 then redis.call('ZADD', own('log:' .. ARGV[1]), ARGV[3], ARGV[4]) end ${OFFSET_ADVANCE}`);

const READ = script(`${KEY_NAMES} ${CUT_GUARD}
  return redis.call('ZRANGEBYSCORE', key('log:' .. ARGV[2]), '(' .. ARGV[3], '+inf', 'LIMIT', 0, ${CHUNKS_A_READ})`);

/** Instruments and corporate actions: a plain log, which every process follows. */
export class ReferenceBucket extends Bucket {
  constructor(redis: RedisConnection) {
    super(redis, 'market');
  }

  append({ source, from, to }: Span, chunk: ChunkWriter): Promise<number> {
    return this.redis.run(APPEND, this.keys, [source, from, to, chunk.since(from)]);
  }

  async read(source: Source, start: number, cut: Cut): Promise<ChunkEntry[]> {
    const entries: ChunkEntry[] = [];
    for (let from = start; from < (cut[source] ?? 0);) {
      const chunks = await this.below<Buffer[]>(READ, cut, source, from);
      const page = chunks.flatMap((chunk) => entriesOf(source, chunk)).filter(({ offset }) => offset >= from);
      if (page.length === 0 && chunks.length < CHUNKS_A_READ) break;
      for (const entry of page) if (isBelow(entry, cut)) entries.push(entry);
      from = (page.at(-1)?.offset ?? from) + 1;
    }
    return entries;
  }
}
