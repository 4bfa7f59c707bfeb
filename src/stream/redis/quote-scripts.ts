/**
 * The keys of a bucket of prices and rates, and the scripts on them. A place is a partition and an offset, in 8 bytes.
 *
 *   series:<name>            a sorted set by day, of each message's place, time and bytes
 *   names                    the series' names, complete once `named` is set
 *   log:<source>             in the first bucket: the messages that were refused
 *   ids                         for each id of a price: the place, day and series of each version
 *   archived                 for each series: the first and the last day whose messages have left Redis
 *   blocks                   a sorted set by day, of the blocks of offsets that those messages lie in
 *   horizon                  all that is archived is dated before this day
 *
 * Three indexes, scored by offset, find what is late without reading what is not:
 *
 *   dates:<source>           the dates that a partition has touched
 *   touched:<source>:<date>  the series that it touched on one; of an archived date, only that it did
 *   revised:<source>         the place and id of each price whose id came more than once
 */
import { CUT_GUARD, KEY_NAMES, OFFSET_ADVANCE, OFFSET_GUARD } from './bucket';
import { script } from './connection';
import { APPEND_TO_LOG } from './log-bucket';

/** A block is so many offsets of one partition. It is a member of `blocks` as "<day> <source> <number>". */
export const BLOCK_OFFSETS = 4096;

/** Lua that notes a message as archived, and that gives a series' archived days. Format 2 kept each message's place in `archive`. */
const ARCHIVED_DAYS = `
  local function noteArchived(series, places)
    local span, first, last = redis.call('HGET', key('archived'), series), math.huge, -math.huge
    if span then first, last = struct.unpack('>i4i4', span) end
    for at = 1, #places, 12 do
      local day, partition, high, low = struct.unpack('>i4I2I2I4', places, at)
      local block = math.floor((high * 2 ^ 32 + low) / ${BLOCK_OFFSETS})
      redis.call('ZADD', key('blocks'), day, string.format('%d %s/%d %d', day, series == '' and 'rates' or 'prices', partition, block))
      first, last = math.min(first, day), math.max(last, day)
    end
    own('blocks')
    redis.call('HSET', own('archived'), series, struct.pack('>i4i4', first, last))
  end
  local function archivedDays(series)
    local places = redis.call('HGET', key('archive'), series)
    if places then
      noteArchived(series, places)
      redis.call('HDEL', key('archive'), series)
    end
    local span = redis.call('HGET', key('archived'), series)
    if span then return struct.unpack('>i4i4', span) end
  end`;

/** ARGV[4] has the refusals, ARGV[5] the ids, ARGV[6] the messages. ARGV[7] has each date, with an offset and the series touched. */
export const APPEND = script(`${KEY_NAMES} ${OFFSET_GUARD} ${APPEND_TO_LOG}
  local source, at = ARGV[1], 1
  while at <= #ARGV[6] do
    local series, day, member
    series, day, member, at = struct.unpack('>I2c0i4I4c0', ARGV[6], at)
    if redis.call('SADD', key('index'), 'series:' .. series) == 1 then redis.call('SADD', own('names'), series) end
    redis.call('ZADD', key('series:' .. series), day, member)
  end
  at = 1
  while at <= #ARGV[5] do
    local identity, version
    identity, version, at = struct.unpack('>I2c0I4c0', ARGV[5], at)
    local versions, from = (redis.call('HGET', key('ids'), identity) or '') .. version, 1
    redis.call('HSET', own('ids'), identity, versions)
    while #versions > #version and from <= #versions do
      local place, partition, high, low = string.sub(versions, from, from + 7), struct.unpack('>I2I2I4', versions, from)
      redis.call('ZADD', own('revised:prices/' .. partition), high * 2 ^ 32 + low + 1, place .. identity)
      from = select(3, struct.unpack('>i4I2c0', versions, from + 8))
    end
  end
  for _, touched in ipairs(cjson.decode(ARGV[7])) do
    local dates, date, offset = own('dates:' .. source), touched[1], touched[2]
    if tonumber(redis.call('ZSCORE', dates, date) or 0) < tonumber(offset) then redis.call('ZADD', dates, offset, date) end
    redis.call('ZADD', own('touched:' .. source .. ':' .. date), offset, touched[3])
  end ${OFFSET_ADVANCE}`);

/**
 * For each of ARGV[2]'s [series, from, through]: a day up to `from` to start at, and from there the members and archived days.
 * Most ask for one day that is there, which takes one call. The days come as text, since Redis is slow to print a number.
 */
export const READ_SERIES = script(`${KEY_NAMES} ${CUT_GUARD} ${ARCHIVED_DAYS}
  local parts, horizon = {}, tonumber(redis.call('GET', key('horizon')))
  for _, request in ipairs(cjson.decode(ARGV[2])) do
    local series, from, through, archived = key('series:' .. request[1]), tonumber(request[2]), tonumber(request[3]), {1, 0}
    local members = from == through and redis.call('ZRANGEBYSCORE', series, request[2], request[2]) or {}
    local start = members[1] and from or
      tonumber(redis.call('ZREVRANGEBYSCORE', series, from, '-inf', 'WITHSCORES', 'LIMIT', 0, 1)[2])
    if horizon and (not start or start < horizon) then
      local first, last = archivedDays(request[1])
      if first and first <= from then start = math.max(start or first, math.min(from, last)) end
      if first then archived = {math.max(start or first, first), math.min(through, last)} end
    end
    if start ~= through or not members[1] then members = redis.call('ZRANGEBYSCORE', series, start or '-inf', through) end
    parts[#parts + 1] = struct.pack('>I1i4i4i4I4', start and 1 or 0, start or 0, archived[1], archived[2], #members)
    for _, member in ipairs(members) do parts[#parts + 1] = struct.pack('>I4c0', #member, member) end
  end
  return table.concat(parts)`);

/** A text that changes with the series' names, and then the names, unless that text is ARGV[2]. Format 2 had only the index. */
export const READ_NAMES = script(`${KEY_NAMES} ${CUT_GUARD}
  if not redis.call('GET', key('named')) then
    for _, name in ipairs(redis.call('SMEMBERS', key('index'))) do
      if string.sub(name, 1, 7) == 'series:' then redis.call('SADD', own('names'), string.sub(name, 8)) end
    end
    redis.call('SET', own('named'), table.concat(redis.call('TIME'), '.'))
  end
  local version = redis.call('GET', key('named')) .. ' ' .. redis.call('SCARD', key('names'))
  return {version, version == ARGV[2] and {} or redis.call('SMEMBERS', key('names'))}`);

export const READ_BLOCKS = script(
  `${KEY_NAMES} ${CUT_GUARD} return redis.call('ZRANGEBYSCORE', key('blocks'), ARGV[2], ARGV[3])`,
);

export const READ_VERSIONS = script(
  `${KEY_NAMES} ${CUT_GUARD} return redis.call('HMGET', key('ids'), unpack(ARGV, 2))`,
);

/** Past the offsets in ARGV[2]: each source and date up to ARGV[3] that was touched, and the ids that were revised. */
export const READ_CHANGED = script(`${KEY_NAMES} ${CUT_GUARD}
  local dates, revised = {}, {}
  for source, offset in pairs(cjson.decode(ARGV[2])) do
    for _, date in ipairs(redis.call('ZRANGEBYSCORE', key('dates:' .. source), offset + 1, '+inf')) do
      if date <= ARGV[3] then dates[#dates + 1] = {source, date} end
    end
    for _, member in ipairs(redis.call('ZRANGEBYSCORE', key('revised:' .. source), offset + 1, '+inf')) do
      revised[#revised + 1] = string.sub(member, 9)
    end
  end
  return {dates, revised}`);

/** Lists of the series that source ARGV[2] touched on date ARGV[3], past offset ARGV[4]. Each begins with a number, and with no more stands for all. */
export const READ_TOUCHED = script(`${KEY_NAMES} ${CUT_GUARD}
  return redis.call('ZRANGEBYSCORE', key('touched:' .. ARGV[2] .. ':' .. ARGV[3]), ARGV[4] + 1, '+inf')`);

/**
 * Archives what is dated before day ARGV[1], which is date ARGV[3], in one page of the bucket's keys. Gives the next page. Each series keeps
 * its latest such day, since the days that are kept may be valued at it.
 */
export const ARCHIVE = script(`${KEY_NAMES} ${ARCHIVED_DAYS}
  local horizon, page = tonumber(ARGV[1]), redis.call('SSCAN', key('index'), ARGV[2], 'COUNT', 500)
  if tonumber(redis.call('GET', key('horizon')) or horizon) <= horizon then redis.call('SET', own('horizon'), horizon) end
  for _, name in ipairs(page[2]) do
    local series, date = string.match(name, '^series:(.*)'), string.match(name, '^touched:.*:(.*)')
    if series then
      local kept = redis.call('ZREVRANGEBYSCORE', key(name), horizon, '-inf', 'WITHSCORES', 'LIMIT', 0, 1)[2]
      local old, places = kept and redis.call('ZRANGEBYSCORE', key(name), '-inf', '(' .. kept, 'WITHSCORES') or {}, {}
      for index = 1, #old, 2 do places[#places + 1] = struct.pack('>i4c8', old[index + 1], old[index]) end
      if #places > 0 then
        archivedDays(series)
        noteArchived(series, table.concat(places))
        redis.call('ZREMRANGEBYSCORE', key(name), '-inf', '(' .. kept)
      end
    elseif date and date < ARGV[3] then
      local offset = redis.call('ZRANGE', key(name), -1, -1, 'WITHSCORES')[2]
      redis.call('DEL', key(name))
      redis.call('ZADD', key(name), offset, '[' .. offset .. ']')
    end
  end
  return page[1]`);
