/**
 * Redis is divided into buckets, each under one hash tag: buckets.ts lists them. A bucket keeps its
 * own offset in every partition beside the data, so whatever is lost of Redis, what is left is whole up to its offsets.
 */
import type { Cut } from '../../engine/state/sections';
import type { Source } from '../cuts';
import { script, type RedisConnection, type Script } from './connection';

/** Lets a batch in only if it follows the stored offset. KEYS[1] is the offsets; ARGV begins with source, from and to. */
export const OFFSET_GUARD = `
  local stored = tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or 0)
  if stored ~= tonumber(ARGV[2]) then return stored end`;

/** Comes last, so that a script that fails half way, for lack of memory, leaves the batch to be taken again. */
export const OFFSET_ADVANCE = `
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
  return tonumber(ARGV[3])`;

/** Lets a read through only if the bucket has reached the cut in ARGV[1]. */
export const CUT_GUARD = `
  for source, offset in pairs(cjson.decode(ARGV[1])) do
    if tonumber(redis.call('HGET', KEYS[1], source) or 0) < offset then return redis.error_reply('BEHIND') end
  end`;

/** Lua that gives the bucket's offsets as one text, which `cutOf` reads. */
export const ALL_OFFSETS = `table.concat(redis.call('HGETALL', KEYS[1]), ' ')`;

export function cutOf(offsets: Buffer): Cut {
  const words = offsets.toString().split(' ');
  const cut: Record<Source, number> = {};
  for (let index = 1; index < words.length; index += 2) cut[words[index - 1] ?? ''] = Number(words[index]);
  return cut;
}

const OFFSETS = script(`return ${ALL_OFFSETS}`);

/** Every other key of a bucket is listed in its index, so that it can be emptied in one step. */
const EMPTY = script(`
  for _, name in ipairs(redis.call('SMEMBERS', KEYS[1] .. ':index')) do redis.call('UNLINK', KEYS[1] .. ':' .. name) end
  return redis.call('UNLINK', KEYS[1], KEYS[1] .. ':index')`);

/** Lua that gives the full name of one of the bucket's keys. `own` also lists it. */
export const KEY_NAMES = `
  local function key(name) return KEYS[1] .. ':' .. name end
  local function own(name) redis.call('SADD', key('index'), name) return key(name) end`;

export interface Span {
  readonly source: Source;
  readonly from: number;
  readonly to: number;
}

/** Gives the bucket's offset afterwards, which is the span's end only if the span followed it. */
export type Write = (span: Span) => Promise<number>;

export const tagOf = ({ settings }: RedisConnection, name: string): string => `{${settings.prefix}:${name}}`;

export class Bucket {
  protected readonly keys: [string];

  constructor(
    protected readonly redis: RedisConnection,
    name: string,
  ) {
    this.keys = [tagOf(redis, name)];
  }

  async offsets(): Promise<Cut> {
    return cutOf(await this.redis.run<Buffer>(OFFSETS, this.keys));
  }

  async empty(): Promise<void> {
    await this.redis.run(EMPTY, this.keys);
  }

  /** Runs a script that has `CUT_GUARD`. */
  protected below<T>(lua: Script, cut: Cut, ...args: (string | number | Buffer)[]): Promise<T> {
    return this.redis.run(lua, this.keys, [JSON.stringify(cut), ...args]);
  }
}
