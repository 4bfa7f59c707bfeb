/** All that one deployment has stored in the registry, Kafka and Redis: taken from the servers, and put back into new ones. */
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import type { BookDraft } from '../../src/book/writing';
import { RECORD_KINDS } from '../../src/records/schemas';
import { extentsOf } from '../../src/stream/client/reading';
import type { Stream } from '../../src/stream/connection';
import { REFUSAL_HEADER, SYNC_HEADER } from '../../src/stream/messages';
import { topicOf, type Settings } from '../../src/stream/settings';
import { producerOf } from '../stack/producer';

/** Bytes are kept as Latin-1 text. */
interface SavedMessage {
  readonly offset: number;
  readonly key: string | null;
  readonly value: string | null;
  readonly headers: Record<string, string>;
}

export interface Snapshot {
  readonly partitions: number;
  readonly shards: number;
  /** In the order of their ids. */
  readonly schemas: readonly { id: number; subject: string; schema: string }[];
  readonly logs: readonly { topic: string; partition: number; messages: SavedMessage[] }[];
  /** The commands that write each key again. */
  readonly redis: readonly string[][];
}

export interface Release extends Snapshot {
  /** The rows that had been sent, and those that are still to come. */
  readonly sent: BookDraft;
  readonly rest: BookDraft;
}

const asText = (bytes: Buffer): string => bytes.toString('latin1');
const asBytes = (text: string): Buffer => Buffer.from(text, 'latin1');

export const writeRelease = (file: string, release: Release): void =>
  writeFileSync(file, gzipSync(JSON.stringify(release), { level: 9 }));

export const readRelease = (file: string): Release => JSON.parse(gunzipSync(readFileSync(file)).toString());

async function schemasIn(registryUrl: string): Promise<Snapshot['schemas']> {
  const get = async (path: string): Promise<unknown> => (await fetch(`${registryUrl}${path}`)).json();
  const schemas: Snapshot['schemas'][number][] = [];
  for (const subject of (await get('/subjects')) as string[]) {
    const { id, schema } = (await get(`/subjects/${subject}/versions/latest`)) as { id: number; schema: string };
    schemas.push({ id, subject, schema });
  }
  return schemas.sort((a, b) => a.id - b.id);
}

async function logsIn(stream: Stream): Promise<Snapshot['logs']> {
  const logs: Snapshot['logs'][number][] = [];
  for (const extent of await extentsOf(stream, await stream.log.placesOf([...RECORD_KINDS, 'closes']))) {
    const messages: SavedMessage[] = [];
    for await (const batch of stream.log.read(extent, extent.end)) {
      for (const message of batch) {
        const { offset, key, value } = message;
        const stated = [SYNC_HEADER, REFUSAL_HEADER].map((name) => [name, message.header(name)]);
        const headers = Object.fromEntries(stated.filter(([, text]) => text !== undefined));
        messages.push({ offset, key: key && asText(key), value: value && asText(value), headers });
      }
    }
    logs.push({ topic: topicOf(stream.settings, extent.kind), partition: extent.partition, messages });
  }
  return logs;
}

async function commandsFor(client: Redis, key: string): Promise<string[]> {
  const read = async (...words: string[]): Promise<string[]> => {
    const [name = '', ...rest] = words;
    return [(await client.callBuffer(name, [key, ...rest])) as Buffer | Buffer[]].flat().map(asText);
  };
  const type = await client.type(key);
  if (type === 'string') return ['SET', key, ...(await read('GET'))];
  if (type === 'set') return ['SADD', key, ...(await read('SMEMBERS'))];
  if (type === 'hash') return ['HSET', key, ...(await read('HGETALL'))];
  return ['ZADD', key, ...(await read('ZRANGE', '0', '-1', 'WITHSCORES')).reverse()];
}

async function withRedis<T>({ redisUrl }: Settings, work: (client: Redis) => Promise<T>): Promise<T> {
  const client = new Redis(redisUrl, { protocol: 2 });
  return work(client).finally(() => client.disconnect());
}

export async function takeSnapshot(stream: Stream): Promise<Snapshot> {
  const { settings, shards, log } = stream;
  return {
    partitions: (await log.placesOf(['trades'])).length,
    shards,
    schemas: await schemasIn(settings.registryUrl),
    logs: await logsIn(stream),
    redis: await withRedis(settings, async (client) =>
      Promise.all((await client.keys('*')).sort().map((key) => commandsFor(client, key))),
    ),
  };
}

/** The registry must be empty, so that each schema gets the id that the messages name. */
export async function restoreSchemas({ registryUrl }: Settings, { schemas }: Snapshot): Promise<void> {
  for (const { id, subject, schema } of schemas) {
    const response = await fetch(`${registryUrl}/subjects/${subject}/versions`, {
      method: 'POST',
      headers: { 'content-type': 'application/vnd.schemaregistry.v1+json' },
      body: JSON.stringify({ schema }),
    });
    const given = ((await response.json()) as { id?: number }).id;
    if (given !== id) throw new Error(`The schema of ${subject} got the id ${given}, and not ${id}`);
  }
}

/** Every message was written in a transaction, whose marker took the offset after its last message. */
function transactionsIn(messages: readonly SavedMessage[]): SavedMessage[][] {
  const transactions: SavedMessage[][] = [];
  for (const [index, message] of messages.entries()) {
    if (messages[index - 1]?.offset === message.offset - 1) transactions.at(-1)?.push(message);
    else transactions.push([message]);
  }
  return transactions;
}

/** The topics must be empty, so that each message gets the offset that the state names. */
export async function restoreLogs(stream: Stream, { logs }: Snapshot): Promise<void> {
  const producer = producerOf(stream.kafka, `${stream.settings.prefix}.restore`);
  await producer.connect();
  const partitions = logs.map(({ messages, ...place }) => ({ ...place, transactions: transactionsIn(messages) }));
  while (partitions.some(({ transactions }) => transactions.length > 0)) {
    const transaction = await producer.transaction();
    for (const { topic, partition, transactions } of partitions) {
      const saved = transactions.shift();
      if (!saved) continue;
      const messages = saved.map(({ key, value, headers }) => ({
        partition,
        headers,
        key: key === null ? null : asBytes(key),
        value: value === null ? null : asBytes(value),
      }));
      const [written] = await transaction.send({ topic, messages });
      if (Number(written?.baseOffset) !== saved[0]?.offset)
        throw new Error(`${topic} partition ${partition} was written at another offset than ${saved[0]?.offset}`);
    }
    await transaction.commit();
  }
  await producer.disconnect();
}

export const restoreRedis = (settings: Settings, { redis }: Snapshot): Promise<void> =>
  withRedis(settings, async (client) => {
    for (const [name = '', ...words] of redis) await client.call(name, words.map(asBytes));
  });
