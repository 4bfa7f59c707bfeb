import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { csvRows } from '../../src/book/csv-writer';
import { avroReader } from '../../src/records/avro-reader';
import { readingType } from '../../src/records/avro-types';
import { OUTPUT_KINDS, schemaOf, shapeOf, type RecordKind } from '../../src/records/schemas';
import { KAFKA_CLASSPATH } from '../stack/jars';
import { JAVA_FLAGS } from '../stack/kafka';
import { execute, succeeded } from '../stack/navstrike';
import type { Rig } from './rig';

/** A rejection's place is a file's line in one, and an offset in the other. */
export const lineOf = (kind: RecordKind, event: object): string =>
  `${kind} ${csvRows(shapeOf(kind).fields, [{ ...event, where: '' }])}`;

/** Starts `run` on the book in a process of its own. What it gives waits for that, and counts each event. */
export function startExpected(book: string): () => Promise<Map<string, number>> {
  const file = `${book}.expected`;
  const ran = execute(process.execPath, ['--import', 'tsx', join(__dirname, 'expected.ts'), book, file]);
  return async () => {
    succeeded(await ran);
    const counts = new Map<string, number>();
    for await (const text of createInterface(createReadStream(file))) {
      const line = JSON.parse(text) as string;
      counts.set(line, (counts.get(line) ?? 0) + 1);
    }
    return counts;
  };
}

/** Holds what Kafka's own Java consumer reads against what was expected. A changed event is one of each. */
export async function compare(
  { stack, settings }: Rig,
  expected: Map<string, number>,
): Promise<{ events: number; lost: string[]; extra: string[] }> {
  const file = join(stack.folder, 'committed.txt');
  const readers = new Map(
    OUTPUT_KINDS.map((kind) => [
      `${settings.prefix}.${kind}`,
      { kind, read: avroReader(shapeOf(kind), readingType(schemaOf(kind)), false) },
    ]),
  );
  succeeded(
    await execute('java', [
      ...JAVA_FLAGS,
      '-cp',
      KAFKA_CLASSPATH,
      join(__dirname, 'ReadCommitted.java'),
      settings.brokers.join(),
      file,
      ...readers.keys(),
    ]),
  );
  let events = 0;
  for await (const line of createInterface(createReadStream(file))) {
    const [topic = '', value = ''] = line.split(' ');
    const reader = readers.get(topic);
    const event = reader ? lineOf(reader.kind, reader.read(Buffer.from(value, 'base64'))) : line;
    expected.set(event, (expected.get(event) ?? 0) - 1);
    events++;
  }
  const where = (isWanted: (count: number) => boolean): string[] =>
    [...expected].flatMap(([event, count]) => (isWanted(count) ? event : []));
  return { events, lost: where((count) => count > 0), extra: where((count) => count < 0) };
}
