import type { Inputs, Outputs, Receipt } from '../../core/model/records';
import type { Stream } from '../connection';
import type { Message } from '../kafka/fetching';
import type { Cursor, Place } from '../kafka/log';

export type Records = Inputs & Outputs & { cuts: Receipt };

export async function decodeAll<K extends keyof Records>(
  { registry }: Stream,
  kind: K,
  messages: readonly Message[],
): Promise<Records[K][]> {
  await registry.prepare(kind, messages);
  return messages.map(({ value }) => registry.read(kind, value) as Records[K]);
}

/** Where to start and stop in each of these partitions, to read all that they hold now. */
export async function extentsOf({ log }: Stream, places: readonly Place[]): Promise<(Cursor & { end: number })[]> {
  const starts = await log.offsets(places, 'low');
  const ends = await log.offsets(places, 'high');
  return starts.map((start, index) => ({ ...start, end: ends[index]?.offset ?? 0 }));
}

/** The committed records of one partition, batch by batch, up to `end` or to a transaction that is still open. With `having`, only those whose bytes have that text. */
export async function* recordsIn<K extends keyof Records>(
  stream: Stream,
  kind: K,
  cursor: Cursor & { end: number },
  { key, having }: { readonly key?: string; readonly having?: string } = {},
): AsyncGenerator<Records[K][]> {
  const wanted = key === undefined ? undefined : Buffer.from(key);
  const isWanted = (message: Message): boolean =>
    (!wanted || message.key?.equals(wanted) === true) &&
    (having === undefined || message.value?.includes(having) === true);
  for await (const messages of stream.log.read(cursor, cursor.end, true))
    yield await decodeAll(stream, kind, messages.filter(isWanted));
}

/** All that a topic holds now, partition by partition. */
export async function* recordsOf<K extends keyof Records>(stream: Stream, kind: K): AsyncGenerator<Records[K][]> {
  for (const extent of await extentsOf(stream, await stream.log.placesOf([kind])))
    yield* recordsIn(stream, kind, extent);
}
