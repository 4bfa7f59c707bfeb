/** The package's API: value a book in this process, send records, and read outputs. */
import { readBook } from './book/book';
import { recordFrom } from './book/plain-records';
import { runBook } from './book/run';
import type { Decimal } from './core/basics/decimal';
import type { Events, InputKind, OutputKind } from './core/model/events';
import type { Finding, Inputs, Outputs } from './core/model/records';
import { collecting } from './engine/in-process';
import { decodeAll } from './stream/client/reading';
import { Sender } from './stream/client/sender';
import { openStream } from './stream/connection';
import { DEFAULT_SETTINGS, type Settings } from './stream/settings';

export { BookError } from './book/faults';
export { Decimal } from './core/basics/decimal';
export type { Events, InputKind, OutputKind } from './core/model/events';
export type * from './core/model/records';
export type { Settings } from './stream/settings';

export interface BookResult {
  readonly events: Events;
  /** What still holds a day at the end. */
  readonly holds: readonly Finding[];
}

/** What `navstrike run` does, without the files. Throws a `BookError` if the book cannot be read. */
export async function valueBook(path: string): Promise<BookResult> {
  const { events, publish } = collecting();
  const engine = await runBook(readBook(path), { publish });
  return { events, holds: engine.store.statuses().flatMap(({ holds }) => holds) };
}

type Plain<T, Name = ''> = T extends Decimal
  ? Decimal | string
  : Name extends 'receivedAt' | 'paidAt'
    ? Date | string
    : T extends readonly (infer Item)[]
      ? readonly Plain<Item>[]
      : T extends object
        ? { readonly [K in keyof T]?: Plain<T[K], K> }
        : T;

/** A record to send. Decimals are text or `Decimal`s, never numbers. Fields with a default may be left out. */
export type Draft<K extends InputKind> = Plain<Inputs[K]>;

export interface ReadOptions {
  /** By default, the beginning. */
  readonly from?: 'beginning' | 'now';
  /** With it, reading goes on as events come, until the signal. Without, it ends with what is there now. */
  readonly follow?: AbortSignal;
}

export interface Client {
  /** Checks all the records, and then sends them in one transaction. Once it resolves, any later trigger covers them. */
  send<K extends InputKind>(kind: K, records: readonly Draft<K>[]): Promise<void>;
  /** Committed events only, and each fund's in order. It keeps no position: to resume, skip the `eventId`s already seen. */
  read<K extends OutputKind>(kind: K, options?: ReadOptions): AsyncGenerator<Outputs[K]>;
  close(): Promise<void>;
}

/** What is not given comes from NAVSTRIKE_BROKERS, NAVSTRIKE_REGISTRY_URL and NAVSTRIKE_PREFIX, or else the defaults. */
export async function connect(settings: Partial<Omit<Settings, `redis${string}`>> = {}): Promise<Client> {
  const { NAVSTRIKE_BROKERS: brokers, NAVSTRIKE_REGISTRY_URL: registryUrl, NAVSTRIKE_PREFIX: prefix } = process.env;
  const fromEnvironment = {
    ...(brokers && { brokers: brokers.split(',') }),
    ...(registryUrl && { registryUrl }),
    ...(prefix && { prefix }),
  };
  const stream = await openStream({ ...DEFAULT_SETTINGS, ...fromEnvironment, ...settings });
  const sender = new Sender(stream, 30_000);
  let sending: Promise<unknown> = Promise.resolve();
  return {
    async send(kind, records) {
      const inputs = records.map((record) => recordFrom<InputKind>(kind, record));
      // A producer has one transaction at a time.
      await (sending = sending.catch(() => undefined).then(() => sender.send(inputs)));
    },
    async *read(kind, { from = 'beginning', follow } = {}) {
      const { log } = stream;
      const places = await log.placesOf([kind]);
      const cursors = await log.offsets(places, from === 'now' ? 'high' : 'low');
      const ends = await log.offsets(places, 'high');
      const wanted = (): typeof cursors =>
        cursors.filter(({ offset }, index) => (follow ? !follow.aborted : offset < (ends[index]?.offset ?? 0)));
      while (wanted().length > 0)
        for (const [, messages] of await log.poll(wanted(), 200)) yield* await decodeAll(stream, kind, messages);
    },
    async close() {
      await Promise.all([sender.close(), stream.log.close()]);
    },
  };
}
