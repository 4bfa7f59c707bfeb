import { isBelow } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import type { Source } from '../cuts';
import { Bucket, CUT_GUARD, KEY_NAMES } from './bucket';
import { entriesOf, type ChunkEntry } from './chunks';
import { script } from './connection';

const CHUNKS_A_READ = 8;

/** Lua that adds the chunk in ARGV[4] to the log of its source. */
export const APPEND_TO_LOG = `
  if #ARGV[4] > 0 then redis.call('ZADD', own('log:' .. ARGV[1]), ARGV[3], ARGV[4]) end`;

const READ = script(`${KEY_NAMES} ${CUT_GUARD}
  return redis.call('ZRANGEBYSCORE', key('log:' .. ARGV[2]), '(' .. ARGV[3], '+inf', 'LIMIT', 0, ${CHUNKS_A_READ})`);

/** A bucket with a plain log for each source, which every process follows. */
export class LogBucket extends Bucket {
  async read(source: Source, start: number, cut: Cut): Promise<ChunkEntry[]> {
    const entries: ChunkEntry[] = [];
    for (let from = start; from < (cut[source] ?? 0);) {
      const chunks = await this.below<Buffer[]>(READ, cut, source, from);
      const page = chunks.flatMap((chunk) => entriesOf(source, chunk)).filter(({ offset }) => offset >= from);
      for (const entry of page) if (isBelow(entry, cut)) entries.push(entry);
      if (chunks.length < CHUNKS_A_READ) break;
      from = (page.at(-1)?.offset ?? from) + 1;
    }
    return entries;
  }
}
