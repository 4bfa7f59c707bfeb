import { groupBy, inChunks } from '../../core/basics/collections';
import { dayNumber, dayOfNumber, type Day } from '../../core/basics/days';
import type { Cut } from '../../engine/state';
import { isBelow, partitionOfSource, shortOf, sourceOf, type Source } from '../cuts';
import { Bucket, CUT_GUARD, KEY_NAMES, OFFSET_ADVANCE, OFFSET_GUARD, type Span } from './bucket';
import { ByteReader, ByteWriter } from '../bytes';
import { script, type RedisConnection } from './connection';
import { entriesOf, since, writeChunk, type Entry, type Stored } from './entries';

/** A series is an instrument's prices, or under this name, which no instrument can have, all the rates. */
export const RATES = '';

export interface Quoted {
  readonly entry: Stored;
  readonly series: string;
  readonly date: Day;
  /** Of a price that has an id. */
  readonly identity: string | undefined;
}

const APPEND_REFERENCE = script(`${KEY_NAMES} ${OFFSET_GUARD}
  if #ARGV[4] > 0 then redis.call('ZADD', own('log:' .. ARGV[1]), ARGV[3], ARGV[4]) end ${OFFSET_ADVANCE}`);

/**
 * A series is a sorted set by date. Three small indexes find what is late without reading what is not: the dates that a
 * partition has touched, the series that it touched on each, and the ids that came more than once.
 */
const APPEND_QUOTED = script(`${KEY_NAMES} ${OFFSET_GUARD}
  local source, to, at = ARGV[1], ARGV[3], 1
  while at <= #ARGV[4] do
    local series, day, identity, member
    series, day, identity, member, at = struct.unpack('>I2c0I2c0I2c0I4c0', ARGV[4], at)
    redis.call('ZADD', own('series:' .. series), day, member)
    if identity ~= '' then
      local before = redis.call('HGET', key('ids'), identity)
      redis.call('HSET', own('ids'), identity, (before or '') .. struct.pack('>I4c0', #member, member))
      if before then redis.call('ZADD', own('revised:' .. source), to, identity) end
    end
  end
  for index = 5, #ARGV, 2 do
    redis.call('ZADD', own('dates:' .. source), to, ARGV[index])
    redis.call('ZADD', own('touched:' .. source .. ':' .. ARGV[index]), to, ARGV[index + 1])
  end ${OFFSET_ADVANCE}`);

const READ_LOG = script(
  `${KEY_NAMES} ${CUT_GUARD} return redis.call('ZRANGEBYSCORE', key('log:' .. ARGV[2]), '(' .. ARGV[3], '+inf', 'LIMIT', 0, 8)`,
);

/** For each of ARGV[2]'s [series, from, through]: the latest date up to `from`, and all members from there on. */
const READ_SERIES = script(`${KEY_NAMES} ${CUT_GUARD}
  local parts = {}
  for _, request in ipairs(cjson.decode(ARGV[2])) do
    local series = key('series:' .. request[1])
    local start = redis.call('ZREVRANGEBYSCORE', series, request[2], '-inf', 'WITHSCORES', 'LIMIT', 0, 1)[2]
    local members = redis.call('ZRANGEBYSCORE', series, start or '-inf', request[3])
    parts[#parts + 1] = struct.pack('>I2c0I4', #(start or ''), start or '', #members)
    for _, member in ipairs(members) do parts[#parts + 1] = struct.pack('>I4c0', #member, member) end
  end
  return table.concat(parts)`);

const READ_VERSIONS = script(`${KEY_NAMES} ${CUT_GUARD} return redis.call('HMGET', key('ids'), unpack(ARGV, 2))`);

const READ_NEWS = script(`${KEY_NAMES} ${CUT_GUARD}
  local touched, revised = {}, {}
  for source, offset in pairs(cjson.decode(ARGV[2])) do
    local since = '(' .. string.format('%d', offset)
    for _, date in ipairs(redis.call('ZRANGEBYSCORE', key('dates:' .. source), since, '+inf')) do
      if date <= ARGV[3] then
        for _, names in ipairs(redis.call('ZRANGEBYSCORE', key('touched:' .. source .. ':' .. date), since, '+inf')) do
          touched[#touched + 1] = {date, names}
        end
      end
    end
    for _, identity in ipairs(redis.call('ZRANGEBYSCORE', key('revised:' .. source), since, '+inf')) do revised[#revised + 1] = identity end
  end
  return {touched, revised}`);

const memberOf = ({ source, offset, at, value }: Entry): Buffer =>
  Buffer.from(
    new ByteWriter().integer(partitionOfSource(source), 2).integer(offset, 6).integer(at, 6).raw(value).bytes,
  );

function entryOf(series: string, member: Buffer): Entry {
  const reader = new ByteReader(member);
  const source = sourceOf(series === RATES ? 'rates' : 'prices', reader.integer(2));
  return { source, offset: reader.integer(6), at: reader.integer(6), value: reader.rest() };
}

export interface SeriesRequest {
  readonly series: string;
  readonly from: Day;
  readonly through: Day;
}

export interface SeriesPart extends SeriesRequest {
  /** The entries are all that there are from this date through `through`. Undefined: from the beginning. */
  readonly start: Day | undefined;
  readonly entries: readonly Entry[];
}

/** The market, stored once for all funds. Each read gives only what lies below its cut. */
export class MarketBucket extends Bucket {
  constructor(redis: RedisConnection) {
    super(redis, 'market');
  }

  /** Instruments and corporate actions are a plain log, which every process follows. */
  appendReference({ source, from, to }: Span, entries: readonly Stored[]): Promise<number> {
    const chunk = writeChunk(new ByteWriter(), since(entries, from));
    return this.redis.run(APPEND_REFERENCE, this.keys, [source, from, to, chunk.bytes]);
  }

  appendQuoted({ source, from, to }: Span, all: readonly Quoted[]): Promise<number> {
    const packed = new ByteWriter();
    const quoted = all.filter(({ entry }) => entry.offset >= from);
    for (const entry of quoted)
      packed
        .text(entry.series)
        .text(String(dayNumber(entry.date)))
        .text(entry.identity ?? '')
        .blob(memberOf({ ...entry.entry, source }));
    const touched = [...groupBy(quoted, ({ date }) => date)].flatMap(([date, own]) => [
      date,
      JSON.stringify([from, ...new Set(own.map(({ series }) => series))]),
    ]);
    return this.redis.run(APPEND_QUOTED, this.keys, [source, from, to, packed.bytes, ...touched]);
  }

  async reference(source: Source, since: number, cut: Cut): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (let from = since; from < (cut[source] ?? 0);) {
      const chunks = await this.redis.run<Buffer[]>(READ_LOG, this.keys, [JSON.stringify(cut), source, from]);
      const page = chunks.flatMap((chunk) => entriesOf(source, chunk)).filter(({ offset }) => offset >= from);
      if (page.length === 0 && chunks.length < 8) break;
      for (const entry of page) if (isBelow(entry, cut)) entries.push(entry);
      from = (page.at(-1)?.offset ?? from) + 1;
    }
    return entries;
  }

  async series(requests: readonly SeriesRequest[], cut: Cut): Promise<SeriesPart[]> {
    const parts = [...inChunks(requests, 2000)].map(async (some) => {
      const asked = JSON.stringify(
        some.map(({ series, from, through }) => [series, dayNumber(from), dayNumber(through)]),
      );
      const reader = new ByteReader(await this.redis.run<Buffer>(READ_SERIES, this.keys, [JSON.stringify(cut), asked]));
      return some.map((request) => {
        const start = reader.text();
        const entries = Array.from({ length: reader.integer(4) }, () => entryOf(request.series, reader.blob()));
        return {
          ...request,
          start: start === '' ? undefined : dayOfNumber(Number(start)),
          entries: entries.filter((entry) => isBelow(entry, cut)),
        };
      });
    });
    return (await Promise.all(parts)).flat();
  }

  /** Every version of these prices, whatever instrument and date each names. */
  async versions(identities: readonly string[], cut: Cut): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const some of inChunks(identities, 4000)) {
      for (const versions of await this.redis.run<(Buffer | null)[]>(READ_VERSIONS, this.keys, [
        JSON.stringify(cut),
        ...some,
      ])) {
        for (const reader = new ByteReader(versions ?? Buffer.alloc(0)); !reader.isDone;)
          entries.push(entryOf('a price', reader.blob()));
      }
    }
    return entries.filter((entry) => isBelow(entry, cut));
  }

  /** What may have changed between two cuts: the series and dates up to `through`, and the prices whose ids came again. */
  async news(since: Cut, through: Day, cut: Cut): Promise<{ touched: SeriesRequest[]; revised: string[] }> {
    const from = Object.fromEntries(shortOf(since, cut).map((source) => [source, since[source] ?? 0]));
    const [touched, revised] = await this.redis.run<[Buffer[][], Buffer[]]>(READ_NEWS, this.keys, [
      JSON.stringify(cut),
      JSON.stringify(from),
      through,
    ]);
    const requests = new Map<string, SeriesRequest>();
    for (const [date, names] of touched.map((pair) => pair.map(String))) {
      const [, ...all] = JSON.parse(names ?? '[]') as string[];
      for (const series of all) if (date) requests.set(date + series, { series, from: date, through: date });
    }
    return { touched: [...requests.values()], revised: revised.map(String) };
  }
}
