import { inChunks } from '../../core/basics/collections';
import type { Instant } from '../../core/basics/days';
import type { InputKind } from '../../core/model/events';
import { KEY_NAMES, OFFSET_ADVANCE, OFFSET_GUARD, type Span } from './bucket';
import type { ChunkWriter } from './chunks';
import { script, type RedisConnection } from './connection';
import { APPEND_TO_LOG, LogBucket } from './log-bucket';

const APPEND = script(`${KEY_NAMES} ${OFFSET_GUARD} ${APPEND_TO_LOG} ${OFFSET_ADVANCE}`);

/** An early record of a topic, which tells its log from another. */
export interface TopicMark {
  /** How often the topic has been adopted. */
  readonly generation: number;
  readonly partition: number;
  readonly offset: number;
  readonly at: Instant;
}

export type TopicMarks = Partial<Record<InputKind, TopicMark>>;

/** Of two marks, that of the later generation stands, and then the older one. */
const MERGE_MARKS = script(`${KEY_NAMES}
  for _, given in ipairs(cjson.decode(ARGV[1])) do
    local mark, old = cjson.decode(given[2]), cjson.decode(redis.call('HGET', key('marks'), given[1]) or '{"generation":-1}')
    if mark.generation > old.generation or (mark.generation == old.generation and mark.at < old.at) then
      redis.call('HSET', own('marks'), given[1], given[2])
    end
  end
  return redis.call('HGETALL', key('marks'))`);

/** Instruments and corporate actions, those that were refused, and the topics' marks. */
export class ReferenceBucket extends LogBucket {
  constructor(redis: RedisConnection) {
    super(redis, 'market');
  }

  /** Gives the marks that stand afterwards. */
  async mergeMarks(...known: readonly TopicMarks[]): Promise<TopicMarks> {
    const given = known.flatMap((marks) => Object.entries(marks).map(([kind, mark]) => [kind, JSON.stringify(mark)]));
    const stored = await this.redis.run<Buffer[]>(MERGE_MARKS, this.keys, [JSON.stringify(given)]);
    return Object.fromEntries(
      [...inChunks(stored.map(String), 2)].map(([kind = '', mark = '']) => [kind, JSON.parse(mark) as TopicMark]),
    );
  }

  append({ source, from, to }: Span, chunk: ChunkWriter): Promise<number> {
    return this.redis.run(APPEND, this.keys, [source, from, to, chunk.since(from)]);
  }
}
