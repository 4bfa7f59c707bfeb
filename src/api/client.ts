/** Kafka: sending records, and reading outputs. */
import { recordFrom } from '../book/plain-records';
import type { InputKind, OutputKind } from '../core/model/events';
import type { Outputs } from '../core/model/records';
import { withPublishedOf } from '../stream/client/published';
import { decodeAll } from '../stream/client/reading';
import { Sender } from '../stream/client/sender';
import { openStream } from '../stream/connection';
import { DEFAULT_SETTINGS, type Settings } from '../stream/settings';
import type { Draft } from './drafts';
import { reportsFrom, type Reports } from './reports';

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
  /** These alone need Redis. */
  readonly reports: Reports;
  close(): Promise<void>;
}

/** What is not given comes from NAVSTRIKE_BROKERS, _REGISTRY_URL, _REDIS_URL and _PREFIX, or else the defaults. */
export async function connect(settings: Partial<Settings> = {}): Promise<Client> {
  const { env } = process;
  const fromEnvironment = {
    ...(env.NAVSTRIKE_BROKERS && { brokers: env.NAVSTRIKE_BROKERS.split(',') }),
    ...(env.NAVSTRIKE_REGISTRY_URL && { registryUrl: env.NAVSTRIKE_REGISTRY_URL }),
    ...(env.NAVSTRIKE_REDIS_URL && { redisUrl: env.NAVSTRIKE_REDIS_URL }),
    ...(env.NAVSTRIKE_PREFIX && { prefix: env.NAVSTRIKE_PREFIX }),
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
        for (const { messages } of await log.fetch(wanted(), 200)) yield* await decodeAll(stream, kind, messages);
    },
    reports: reportsFrom((_, report) => withPublishedOf(stream, report)),

    async close() {
      await Promise.all([sender.close(), stream.log.close()]);
    },
  };
}
