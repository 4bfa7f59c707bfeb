import { inChunks } from '../../core/basics/collections';
import { OPERATIONS, unpackValue } from '../../engine/state/codec';
import { keyOf, SECTION_LETTERS, type Cut, type FundStatus, type InvestorAccount } from '../../engine/state/sections';
import { ByteReader, ByteWriter } from '../../records/bytes';
import { ALL_OFFSETS, Bucket, CUT_GUARD, cutOf, KEY_NAMES, OFFSET_ADVANCE, OFFSET_GUARD, type Span } from './bucket';
import type { ChunkWriter } from './chunks';
import { MOST_ARGUMENTS, script, type RedisConnection } from './connection';
import { BYTES_A_READ, Inbox } from './inbox';

/** The shard's own inbox and state go under the one id that no fund can have. */
export const SHARD_ITSELF = '';

/** What a chunk in the shard's own inbox holds. A fund's own chunks are all `records`. */
export const TAGS = { records: '-', refusals: '!', newTerms: '?' } as const;

/** Among a shard's offsets: how far its partition of the `closes` topic has been applied. */
export const CLOSES = 'closes';

/** ARGV[4]: for each chunk, its fund, its tag and its bytes. */
const APPEND = script(`${KEY_NAMES} ${OFFSET_GUARD}
  local span, at = ARGV[1] .. ' ' .. ARGV[2] .. ' ' .. ARGV[3], 1
  while at <= #ARGV[4] do
    local fund, tag, chunk
    fund, tag, chunk, at = struct.unpack('>I2c0I2c0I4c0', ARGV[4], at)
    if redis.call('HSET', key('inbox:' .. fund), tag .. span, chunk) == 1 and redis.call('SADD', key('funds'), fund) == 1 then
      own('funds') own('inbox:' .. fund) redis.call('SADD', own('waiting'), fund)
    end
  end ${OFFSET_ADVANCE}`);

/** From ARGV[4], four for each fund: its id, the offset of its message, its writes, and the chunks that it has used up. */
const APPLY = script(`${KEY_NAMES} ${OFFSET_GUARD}
  for at = 4, #ARGV, 4 do
    local fund, offset, writes, spent = unpack(ARGV, at, at + 3)
    local state, fields, count, from = own('state:' .. fund), {}, 0, 1
    redis.call('SADD', own('funds'), fund)
    own('inbox:' .. fund)
    while from <= #writes do
      local name, operation, value
      name, operation, value, from = struct.unpack('>I2c0I1I4c0', writes, from)
      if operation == ${OPERATIONS.DELETE} then redis.call('HDEL', state, name)
      elseif operation == ${OPERATIONS.DELETE_WITH_NOTE} then redis.call('HDEL', state, name, '@' .. name)
      elseif operation ~= ${OPERATIONS.NOTE} then fields[count + 1], fields[count + 2], count = name, value, count + 2 end
      if operation == ${OPERATIONS.SET_AND_NOTE} or operation == ${OPERATIONS.NOTE} then fields[count + 1], fields[count + 2], count = '@' .. name, offset, count + 2 end
      if count >= 1000 or (count > 0 and from > #writes) then redis.call('HSET', state, unpack(fields, 1, count)) count = 0 end
    end
    for _, chunk in ipairs(cjson.decode(spent)) do redis.call('HDEL', key('inbox:' .. fund), chunk) end
  end ${OFFSET_ADVANCE}`);

const RAISE = script(`${CUT_GUARD}
  for source, offset in pairs(cjson.decode(ARGV[2])) do
    if tonumber(redis.call('HGET', KEYS[1], source) or 0) < offset then redis.call('HSET', KEYS[1], source, string.format('%d', offset)) end
  end`);

/** The bucket's offsets, and each chunk's name with its bytes, which are left out once there are enough. */
const LIST = script(`${KEY_NAMES} ${CUT_GUARD}
  local inbox, parts, room = key('inbox:' .. ARGV[2]), {}, ${BYTES_A_READ}
  for index, name in ipairs(redis.call('HKEYS', inbox)) do
    local chunk = room > 0 and redis.call('HGET', inbox, name) or ''
    parts[index], room = struct.pack('>I2c0I4c0', #name, name, #chunk, chunk), room - #chunk
  end
  return {table.concat(parts), ARGV[2] == '' and ${ALL_OFFSETS} or ''}`);

const CHUNKS = script(`${KEY_NAMES} ${CUT_GUARD}
  local chunks, room = {}, ${BYTES_A_READ}
  for index = 3, #ARGV do
    local chunk = redis.call('HGET', key('inbox:' .. ARGV[2]), ARGV[index])
    if not chunk then return redis.error_reply('BEHIND') end
    chunks[index - 2], room = chunk, room - #chunk
    if room <= 0 then break end
  end
  return chunks`);

const FUNDS = script(`${KEY_NAMES} ${CUT_GUARD} return redis.call('SMEMBERS', key('funds'))`);

/** The funds that have input and no state. `waiting` may have more, and format 2 did not keep it. */
const WAITING = script(`${KEY_NAMES} ${CUT_GUARD}
  if redis.call('SETNX', own('waiting-is-whole'), 1) == 1 then redis.call('SUNIONSTORE', own('waiting'), key('funds')) end
  for _, fund in ipairs(redis.call('SMEMBERS', key('waiting'))) do
    if redis.call('EXISTS', key('state:' .. fund)) == 1 then redis.call('SREM', key('waiting'), fund) end
  end
  return redis.call('SMEMBERS', key('waiting'))`);

/** ARGV[3]: the names, each after its length. */
const READ = script(`${KEY_NAMES} ${CUT_GUARD}
  local names, at = {}, 1
  while at <= #ARGV[3] do names[#names + 1], at = struct.unpack('>I2c0', ARGV[3], at) end
  local found = {}
  for index, value in ipairs(redis.call('HMGET', key('state:' .. ARGV[2]), unpack(names))) do
    if value then found[#found + 1] = struct.pack('>I2I4c0', index - 1, #value, value) end
  end
  return table.concat(found)`);

const STATUSES = script(`${KEY_NAMES} ${CUT_GUARD}
  local statuses = {}
  for _, fund in ipairs(redis.call('SMEMBERS', key('funds'))) do
    statuses[#statuses + 1] = redis.call('HGET', key('state:' .. fund), '${keyOf('status')}') or nil
  end
  return statuses`);

const ACCOUNTS = script(`${KEY_NAMES} ${CUT_GUARD}
  return redis.call('HSCAN', key('state:' .. ARGV[2]), ARGV[3], 'MATCH', '${SECTION_LETTERS.accounts}*', 'COUNT', 5000)`);

/** Lua's `unpack` takes under 8,000 values. */
const KEYS_A_READ = 4000;

/** For one call of `apply`, with room for the few that end a round. */
export const MOST_CHANGES = MOST_ARGUMENTS / 4 - 10;

/** What one batch of one partition has for one inbox. */
export interface Delivery {
  readonly fundId: string;
  readonly tag: (typeof TAGS)[keyof typeof TAGS];
  readonly chunk: ChunkWriter;
}

/** A fund's part of one transaction. */
export interface Change {
  readonly fundId: string;
  /** Of its first message in the `closes` topic. */
  readonly offset: number;
  readonly writes: Buffer;
  readonly spent: readonly string[];
}

/** One shard's funds: the input that waits for each, and its state. Every read names the cut that it relies on. */
export class ShardBucket extends Bucket {
  constructor(
    redis: RedisConnection,
    readonly shard: number,
  ) {
    super(redis, String(shard));
  }

  append({ source, from, to }: Span, deliveries: readonly Delivery[]): Promise<number> {
    const parts = deliveries.map(({ fundId, tag, chunk }) => ({ fundId, tag, bytes: chunk.since(from) }));
    const packed = new ByteWriter(parts.reduce((length, { bytes }) => length + bytes.length + 32, 512));
    for (const { fundId, tag, bytes } of parts) if (bytes.length > 0) packed.text(fundId).text(tag).blob(bytes);
    return this.redis.run(APPEND, this.keys, [source, from, to, packed.bytes]);
  }

  /** As `append`, for what has been committed to the `closes` topic. */
  apply(from: number, to: number, changes: readonly Change[]): Promise<number> {
    const each = changes.flatMap(({ fundId, offset, writes, spent }) => [
      fundId,
      offset,
      writes,
      JSON.stringify(spent),
    ]);
    return this.redis.run(APPLY, this.keys, [CLOSES, from, to, ...each]);
  }

  /** Skips input that the state already holds, provided that the state is still there. */
  async raiseOffsets(reached: Cut, applied: number): Promise<void> {
    await this.below(RAISE, { [CLOSES]: applied }, JSON.stringify(reached));
  }

  /** The shard's own inbox comes with the bucket's offsets at that moment. */
  async inbox(fundId: string, cut: Cut): Promise<{ inbox: Inbox; offsets: Cut }> {
    const [listing, offsets] = await this.below<[Buffer, Buffer]>(LIST, cut, fundId);
    const load = (names: readonly string[]): Promise<Buffer[]> =>
      this.below(CHUNKS, cut, fundId, ...names.slice(0, MOST_ARGUMENTS));
    return { inbox: new Inbox(listing, load), offsets: cutOf(offsets) };
  }

  async fundIds(cut: Cut): Promise<string[]> {
    const members = await this.below<Buffer[]>(FUNDS, cut);
    return members.map(String).filter((id) => id !== SHARD_ITSELF);
  }

  async waitingFundIds(cut: Cut): Promise<string[]> {
    return (await this.below<Buffer[]>(WAITING, cut)).map(String).filter((id) => id !== SHARD_ITSELF);
  }

  async read(fundId: string, names: readonly string[], cut: Cut): Promise<(Buffer | undefined)[]> {
    const parts = [...inChunks(names, KEYS_A_READ)].map(async (part) => {
      const packed = new ByteWriter();
      for (const name of part) packed.text(name);
      const found = new ByteReader(await this.below<Buffer>(READ, cut, fundId, packed.bytes));
      const values = new Array<Buffer | undefined>(part.length).fill(undefined);
      while (!found.isDone) values[found.integer(2)] = found.blob();
      return values;
    });
    return (await Promise.all(parts)).flat();
  }

  async statuses(cut: Cut): Promise<FundStatus[]> {
    return (await this.below<Buffer[]>(STATUSES, cut)).map((bytes) => unpackValue(bytes) as FundStatus);
  }

  /** Redis may give an account twice. */
  async *accounts(fundId: string, cut: Cut): AsyncGenerator<[investorId: string, account: InvestorAccount]> {
    let cursor = '0';
    do {
      const [next, page] = await this.below<[Buffer, Buffer[]]>(ACCOUNTS, cut, fundId, cursor);
      for (const [key, value] of inChunks(page, 2))
        yield [String(key).slice(1), unpackValue(value as Buffer) as InvestorAccount];
      cursor = next.toString();
    } while (cursor !== '0');
  }
}
