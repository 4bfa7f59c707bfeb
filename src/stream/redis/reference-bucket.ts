import { KEY_NAMES, OFFSET_ADVANCE, OFFSET_GUARD, type Span } from './bucket';
import type { ChunkWriter } from './chunks';
import { script, type RedisConnection } from './connection';
import { APPEND_TO_LOG, LogBucket } from './log-bucket';

const APPEND = script(`${KEY_NAMES} ${OFFSET_GUARD} ${APPEND_TO_LOG} ${OFFSET_ADVANCE}`);

/** Instruments and corporate actions, and those that were refused. */
export class ReferenceBucket extends LogBucket {
  constructor(redis: RedisConnection) {
    super(redis, 'market');
  }

  append({ source, from, to }: Span, chunk: ChunkWriter): Promise<number> {
    return this.redis.run(APPEND, this.keys, [source, from, to, chunk.since(from)]);
  }
}
