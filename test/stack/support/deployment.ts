import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { recordFrom } from '../../../src/book/plain-records';
import { filesOf, type BookDraft } from '../../../src/book/writing';
import type { InputKind, OutputKind } from '../../../src/core/model/events';
import { printRecord } from '../../../src/records/printing';
import { OUTPUT_KINDS } from '../../../src/records/schemas';
import { recordsOf } from '../../../src/stream/client/reading';
import { openStream } from '../../../src/stream/connection';
import type { Settings } from '../../../src/stream/settings';
import { setup } from '../../../src/stream/setup';
import { registerSchema } from '../../../tools/stack/admin';
import { instanceOf, navstrike, succeeded } from '../../../tools/stack/navstrike';
import { eventually } from '../../../tools/stack/processes';
import { producerOf } from '../../../tools/stack/producer';
import { bookOf, merged, scratch, type Part } from '../../support/books';

export const sharedStack = (): Record<string, string> => JSON.parse(process.env.SHARED_STACK!);

const closers: (() => unknown)[] = [];
export const afterTest = (close: () => unknown) => closers.push(close);

afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
});

export function settingsFrom(env: Record<string, string>): Settings {
  const {
    NAVSTRIKE_BROKERS: brokers,
    NAVSTRIKE_REGISTRY_URL: registryUrl,
    NAVSTRIKE_REDIS_URL: redisUrl,
    NAVSTRIKE_PREFIX: prefix,
  } = env;
  return { brokers: brokers!.split(','), registryUrl: registryUrl!, redisUrl: redisUrl!, prefix: prefix! };
}

/** A fresh prefix, set up. All that it starts ends with the test. */
export async function deploy(more: Record<string, string> = {}, shards = 2) {
  const env = {
    ...sharedStack(),
    NAVSTRIKE_PREFIX: `test-${randomUUID().slice(0, 8)}`,
    NAVSTRIKE_SESSION_TIMEOUT: '3000',
    ...more,
  };
  const settings = settingsFrom(env);
  await setup(settings, { partitions: 2, shards });
  const stream = await openStream(settings);
  afterTest(() => stream.log.close());
  const topic = (kind: string) => `${settings.prefix}.${kind}`;

  async function outputs(kind: OutputKind): Promise<any[]> {
    const events = [];
    for await (const batch of recordsOf(stream, kind)) events.push(...batch.map((event) => printRecord(kind, event)));
    return events;
  }

  async function producer(transactionalId?: string) {
    const made = producerOf(stream.kafka, transactionalId && topic(transactionalId));
    await made.connect();
    afterTest(() => made.disconnect());
    return made;
  }

  const encode = async (kind: InputKind, values: object) =>
    (await stream.registry.writer(kind))(recordFrom(kind, values).record);
  const plain = await producer();
  const cli = (...args: string[]) => navstrike(args, env);

  return {
    env,
    stream,
    topic,
    cli,
    outputs,
    producer,
    encode,
    async serve(own: Record<string, string> = {}) {
      const instance = await instanceOf({ ...env, ...own }, scratch());
      afterTest(() => instance.server.stop('SIGKILL'));
      await instance.server.start();
      return instance;
    },
    /** As `serve`, for an instance that is not expected to become ready. */
    async spawn() {
      const instance = await instanceOf(env, scratch());
      afterTest(() => instance.server.stop('SIGKILL'));
      instance.server.spawn();
      return instance;
    },
    /** One message, with no key and in no transaction, as any system might send it. */
    async produce(kind: InputKind, values: object | Buffer, message: object = {}) {
      await plain.send({
        topic: topic(kind),
        messages: [{ value: Buffer.isBuffer(values) ? values : await encode(kind, values), ...message }],
      });
    },
    /** Without waiting for serve, and with no trigger implied. */
    async send(...parts: Part[]) {
      const draft = merged(...parts);
      for (const [kind, rows] of Object.entries(draft) as [InputKind, object[]][]) {
        const messages = await Promise.all(rows.map(async (row) => ({ value: await encode(kind, row), partition: 0 })));
        if (messages.length > 0) await plain.send({ topic: topic(kind), messages });
      }
    },
    /** As retention would, in partition 0. */
    async dropRecords(kind: InputKind, below: number) {
      const admin = stream.kafka.admin();
      await admin.fetchTopicOffsets(topic(kind)); // loads the metadata that the next call needs
      await admin
        .deleteTopicRecords({ topic: topic(kind), partitions: [{ partition: 0, offset: String(below) }] })
        .finally(() => admin.disconnect());
    },
    awaitOutputs: (kind: OutputKind, count: number) =>
      eventually(`${count} ${kind}`, async () => {
        const events = await outputs(kind);
        return events.length >= count && events;
      }),
    /** Sends a book, and gives each output's rows from `send` and from `run`, sorted, with no places. */
    async bothWays(draft: BookDraft, ...runFlags: string[]) {
      const book = bookOf(filesOf(draft));
      const sent = scratch();
      const ran = scratch();
      const results = [await cli('send', book, '--out', sent), await cli('run', book, '--out', ran, ...runFlags)];
      for (const result of results) if (result.status === 1) succeeded(result);
      const rowsOf = (folder: string, kind: string) =>
        readFileSync(join(folder, `${kind}.csv`), 'utf8')
          .replaceAll(/"?([\w-]+\.csv line \d+(, at )?|test-\S+ partition \d+ offset \d+)+"?/g, '')
          .split('\n')
          .sort();
      const [overKafka, inProcess] = [sent, ran].map((folder, index) => ({
        status: results[index]!.status,
        ...Object.fromEntries(OUTPUT_KINDS.map((kind) => [kind, rowsOf(folder, kind)])),
      }));
      return { overKafka: overKafka as any, inProcess: inProcess as any };
    },
  };
}

export const register = (env: Record<string, string>, subject: string, schema: object) =>
  registerSchema(env.NAVSTRIKE_REGISTRY_URL!, subject, schema);

/** Until `/readyz` fails, and gives these words as a cause. */
export const awaitProblem = ({ url }: { url: string }, words: string) =>
  eventually(`the problem "${words}"`, async () => {
    const answer = await fetch(`${url}/readyz`);
    return !answer.ok && (await answer.text()).includes(words);
  });
