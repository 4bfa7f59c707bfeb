import { readFileSync } from 'node:fs';
import type { Input, OutputKind } from '../../dist/core/model/events';
import { OUTPUT_KINDS } from '../../dist/records/schemas';
import { awaitReceipts } from '../../dist/stream/client/send';
import { Sender } from '../../dist/stream/client/sender';
import { openStream, type Stream } from '../../dist/stream/connection';
import { shortOf } from '../../dist/stream/cuts';
import type { Cursor } from '../../dist/stream/kafka/log';
import { allOf, bucketsOf, storedCut } from '../../dist/stream/redis/buckets';
import { RedisConnection } from '../../dist/stream/redis/connection';
import { setup, type SetupOptions } from '../../dist/stream/setup';
import { instanceOf, type Instance } from '../stack/navstrike';
import { eventually } from '../stack/processes';
import { command } from '../stack/redis';
import { envOf, type Addresses, type Stack } from '../stack/stack';
import { timed } from './results';
import { trigger } from './workload';

const AN_HOUR = 3_600_000;
const RECORDS_A_TRANSACTION = 100_000;

export const usedMemory = async ({ redis }: Stack): Promise<number> =>
  Number(/used_memory:(\d+)/.exec(String(await command(redis.port, 'info', 'memory')))?.[1]);

/** One prefix on the stack, with the real `serve`, as `setup` makes it. */
export class Deployment {
  readonly instances: Instance[] = [];
  private readonly sender: Sender;

  private constructor(
    readonly stream: Stream,
    readonly redis: RedisConnection,
  ) {
    this.sender = new Sender(stream, 60_000);
  }

  static async on(addresses: Addresses, prefix: string, options?: SetupOptions): Promise<Deployment> {
    const settings = {
      brokers: addresses.brokers,
      registryUrl: addresses.registryUrl,
      redisUrl: addresses.redisUrl,
      prefix,
    };
    await setup(settings, options);
    return new Deployment(await openStream(settings), await RedisConnection.open(settings));
  }

  async addInstance(env: Record<string, string> = {}): Promise<Instance> {
    const { settings } = this.stream;
    // For example --cpu-prof, to see where the time goes.
    const instance = await instanceOf(
      { ...envOf(settings), NAVSTRIKE_PREFIX: settings.prefix, ...env },
      undefined,
      process.env.BENCH_NODE_FLAGS?.split(' '),
    );
    this.instances.push(instance);
    await instance.server.start();
    return instance;
  }

  async stopInstances(): Promise<void> {
    await Promise.all(this.instances.splice(0).map(({ server }) => server.stop()));
  }

  async emptyRedis(): Promise<void> {
    for (const bucket of allOf(bucketsOf(this.redis, this.stream.shards))) await bucket.empty();
  }

  async close(): Promise<void> {
    await Promise.all([this.stopInstances(), this.sender.close(), this.stream.log.close()]);
    await this.emptyRedis();
    this.redis.close();
  }

  /** The most that the first instance has had resident, in MB, as Linux counts it. */
  peakMemory(): number {
    return (
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.instances[0]?.server.pid}/status`, 'utf8'))?.[1]) / 1024
    );
  }

  async send(...parts: Iterable<Input>[]): Promise<void> {
    let batch: Input[] = [];
    for (const part of parts) {
      for (const input of part) {
        if (batch.push(input) < RECORDS_A_TRANSACTION) continue;
        await this.sender.send(batch);
        batch = [];
      }
    }
    await this.sender.send(batch);
  }

  async ingested(): Promise<void> {
    const cut = await this.stream.log.inputCut('high');
    const buckets = bucketsOf(this.redis, this.stream.shards);
    await eventually(
      'ingest',
      async () => shortOf(await storedCut(buckets, Object.keys(cut)), cut).length === 0,
      AN_HOUR,
    );
  }

  async endsOfOutputs(): Promise<Cursor[]> {
    const { log } = this.stream;
    return log.offsets(await log.placesOf(OUTPUT_KINDS), 'high');
  }

  /** The events' bytes from the cursors up to where the outputs end now, a fetch at a time. It moves the cursors. */
  async *outputsSince(cursors: readonly Cursor[]): AsyncGenerator<[kind: OutputKind, values: Buffer[]]> {
    const { log } = this.stream;
    const ends = await log.offsets(cursors, 'high');
    for (const [index, cursor] of cursors.entries())
      for await (const messages of log.read(cursor, ends[index]?.offset ?? 0))
        yield [cursor.kind as OutputKind, messages.map(({ value }) => value as Buffer)];
  }

  /** Milliseconds from sending a trigger for all funds to the last shard's receipt. A held fund is an error. */
  async strikeAll(date: string): Promise<number> {
    const { log } = this.stream;
    const cursors = await log.offsets(await log.placesOf(['cuts']), 'high');
    return timed(async () => {
      const offset = await this.sender.send([trigger({ id: date, date })]);
      const held = await awaitReceipts(this.stream, cursors, offset, AN_HOUR);
      if (held > 0) throw new Error(`${held} funds are held on ${date}`);
    });
  }
}
