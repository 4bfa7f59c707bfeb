/** Input as ingest stores it: the message's own bytes, or the JSON of what was made of it, behind its offset and time. */
import { groupBy } from '../../core/basics/collections';
import type { Input } from '../../core/model/events';
import { Outage } from '../../engine/state/store';
import { ByteReader, ByteWriter } from '../../records/bytes';
import { kindOfSource, type LogPosition, type Source } from '../cuts';
import type { Registry } from '../kafka/registry';
import type { Reading } from '../messages';
import { reasonOf } from '../settings';

export interface Stored extends Pick<LogPosition, 'offset' | 'at'> {
  readonly value: Buffer;
}

export type ChunkEntry = Stored & LogPosition;

/** Entries in the order of their offsets. They are packed as they come, so that no message has to stay alive. */
export class ChunkWriter {
  private readonly writer = new ByteWriter(1 << 9);

  add({ offset, at, value }: Stored): void {
    this.writer.integer(offset, 6).integer(at, 6).blob(value);
  }

  since(from: number): Buffer {
    const reader = new ByteReader(this.writer.bytes);
    let start = 0;
    while (!reader.isDone && entryAt('', reader).offset < from) start = reader.position;
    return reader.buffer.subarray(start);
  }
}

function entryAt(source: Source, reader: ByteReader): ChunkEntry {
  return { source, offset: reader.integer(6), at: reader.integer(6), value: reader.blob() };
}

export function entriesOf(source: Source, chunk: Buffer): ChunkEntry[] {
  const reader = new ByteReader(chunk);
  const entries: ChunkEntry[] = [];
  while (!reader.isDone) entries.push(entryAt(source, reader));
  return entries;
}

const JSON_START = '{'.charCodeAt(0);

/** Gives a function that reads any of these entries. Ingest has checked them, so only an outage can fail. */
export async function readerOf(
  registry: Registry,
  entries: readonly ChunkEntry[],
): Promise<(entry: ChunkEntry) => Reading> {
  try {
    for (const [source, own] of groupBy(entries, (entry) => entry.source))
      await registry.prepare(kindOfSource(source), own);
  } catch (error) {
    throw new Outage(reasonOf(error));
  }
  let lastSource = '';
  let kind = kindOfSource('');
  return ({ source, value }) => {
    if (value[0] === JSON_START) return JSON.parse(value.toString()) as Reading;
    if (source !== lastSource) {
      lastSource = source;
      kind = kindOfSource(source);
    }
    try {
      return { kind, record: registry.read(kind, value) } as Input;
    } catch (error) {
      throw new Outage(`A record that was read before cannot be read now: ${reasonOf(error)}`);
    }
  };
}
