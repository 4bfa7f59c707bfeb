import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { recordFrom } from '../../src/book/plain-records';
import { avroWriter } from '../../src/records/avro-writer';
import { schemaOf } from '../../src/records/schemas';
import type { Random } from '../../src/samples/random';
import { clusterOf, kafkaClient } from '../../src/stream/kafka/client';
import { topicOf } from '../../src/stream/settings';
import { settingsFor } from '../../src/stream/topic-settings';
import { configureTopic, registerSchema } from '../stack/admin';
import { flipBit, setQuota } from '../stack/kafka';
import { CLI } from '../stack/navstrike';
import { eventually, type Server } from '../stack/processes';
import { producerOf } from '../stack/producer';
import { command, halfMoveSlot } from '../stack/redis';
import { SESSION_TIMEOUT_MS, type Rig } from './rig';

/** Gives false if it found nothing to break, and then it is not counted. */
export type Fault = (rig: Rig, random: Random) => Promise<boolean>;

const STEPS = ['cut-fixed', 'cut-reached', 'struck', 'sent', 'committed', 'applied'];
const TRANSACTION_COORDINATOR = 1;
/** A batch's header has 61 bytes. */
const IN_THE_FIRST_RECORD = 80;
/** An instrument that no fund holds, so that its prices change no output. */
const NOT_HELD = 'NOT-HELD';
const LONG_OF_2_TO_THE_62 = Buffer.from('80808080808080808001', 'hex');

/** Gives the instance that reached the step, and so sent itself the signal. */
async function trap({ stack, instances }: Rig, step: string, signal: string): Promise<{ server?: Server } | undefined> {
  const file = join(stack.folder, `trap-${step}-${signal}`);
  const trapped = join(stack.folder, 'trapped');
  rmSync(trapped, { force: true });
  writeFileSync(file, '');
  await eventually('the trap', () => !existsSync(file), 15_000).catch(() => undefined);
  rmSync(file, { force: true });
  await sleep(100);
  if (!existsSync(trapped)) return undefined;
  return { server: instances.find(({ server }) => String(server.pid) === readFileSync(trapped, 'utf8'))?.server };
}

const freezeAt =
  (step: string): Fault =>
  async (rig) => {
    const { server } = (await trap(rig, step, 'SIGSTOP')) ?? {};
    if (!server) return false;
    // Long enough for the others to take its shards over and to strike what it was about to.
    await sleep(2 * SESSION_TIMEOUT_MS + 1000);
    server.signal('SIGCONT');
    return true;
  };

async function restart(server: Server | undefined): Promise<boolean> {
  await server?.stop('SIGKILL');
  return (await server?.start()) !== undefined;
}

const done = async (work: Promise<unknown>): Promise<boolean> => work.then(() => true);

/** Gives a function that waits until an instance has logged these words, from now on. */
function untilLogged(instances: Rig['instances'], words: string): () => Promise<unknown> {
  const count = (): number => instances.reduce((sum, { server }) => sum + server.log.split(words).length, 0);
  const before = count();
  return () => eventually(`"${words}" in a log`, () => count() > before, 30_000);
}

const stopSender =
  (signal: NodeJS.Signals): Fault =>
  async ({ stack, env, log }) => {
    const file = join(stack.folder, 'prices.csv');
    writeFileSync(file, `instrumentId,date,price\n${`${NOT_HELD},2025-01-02,1\n`.repeat(50_000)}`);
    const total = async (): Promise<number> =>
      (await log.offsets(await log.placesOf(['prices']), 'high')).reduce((sum, { offset }) => sum + offset, 0);
    const before = await total();
    const sender = spawn(process.execPath, [CLI, 'send', file], { env: { ...process.env, ...env }, stdio: 'ignore' });
    const exit = once(sender, 'exit');
    await eventually('its first batches', async () => (await total()) > before + 2000, 30_000).finally(() =>
      sender.kill(signal),
    );
    return (await exit)[1] === signal;
  };

export const FAULTS: Record<string, Fault> = {
  'kill an instance': ({ instances }, random) => done(random.pick(instances).server.stop('SIGKILL')),
  ...Object.fromEntries(
    STEPS.map((step) => [`kill at ${step}`, async (rig: Rig) => (await trap(rig, step, 'SIGKILL')) !== undefined]),
  ),
  ...Object.fromEntries(['struck', 'sent', 'committed'].map((step) => [`freeze at ${step}`, freezeAt(step)])),
  'add an instance': async (rig) => rig.instances.length < 4 && done(rig.addInstance()),
  async 'remove an instance'({ instances }, random) {
    const [removed] = instances.length > 2 ? instances.splice(random.whole(0, instances.length - 1), 1) : [];
    return removed !== undefined && done(removed.server.stop());
  },
  'restart a broker': ({ stack }, random) => restart(random.pick(stack.kafka.nodes)),
  'restart the registry': ({ stack }) => restart(stack.registry),
  'restart Redis': ({ redisNodes }, random) => restart(random.pick(redisNodes).server),
  'cut connections'({ proxies }) {
    for (const proxy of proxies) proxy.cut();
    return Promise.resolve(true);
  },
  async 'stall connections'({ proxies }, random) {
    const proxy = random.pick(proxies);
    proxy.stall(true);
    await sleep(random.whole(500, 1.5 * SESSION_TIMEOUT_MS));
    proxy.stall(false);
    return true;
  },
  async 'throttle fetches'({ stack, settings }, random) {
    await setQuota(stack.brokers.join(), settings.prefix, 20_000);
    await sleep(random.whole(2000, 6000));
    return done(setQuota(stack.brokers.join(), settings.prefix, undefined));
  },
  async 'freeze Redis'({ redisNodes }, random) {
    const redis = random.pick(redisNodes);
    redis.server.signal('SIGSTOP');
    await sleep(random.whole(2000, 12_000));
    redis.server.signal('SIGCONT');
    return true;
  },
  // Redis is emptied, so that the batch has to be read again.
  async 'damage a batch'({ stack, settings, redisNodes, instances }) {
    const flip = (): unknown =>
      stack.kafka.nodes.map((_, index) =>
        flipBit(stack.folder, index + 1, `${settings.prefix}.prices-0`, () => IN_THE_FIRST_RECORD),
      );
    const noticed = untilLogged(instances, 'fails its checksum');
    flip();
    await Promise.all(redisNodes.map(({ port }) => command(port, 'flushall')));
    return done(noticed().finally(flip));
  },
  'interrupt a sender': stopSender('SIGINT'),
  // Kafka never compacts the segment that it is writing, so no record is lost.
  async 'turn compaction on for a while'({ settings, instances, stack }) {
    const own = settingsFor('trades', stack.brokers.length);
    const configure = (more = {}): Promise<void> =>
      configureTopic(kafkaClient(settings), topicOf(settings, 'trades'), { ...own, ...more });
    const noticed = untilLogged(instances, 'cleanup.policy=compact');
    await configure({ 'cleanup.policy': 'compact' });
    return done(noticed().finally(() => eventually('the old settings', () => done(configure()))));
  },
  // Were it refused, there would be a rejection that `run` does not give.
  async 'send under a wider schema'({ settings }) {
    const ours = schemaOf('prices');
    const theirs = { ...ours, fields: [...ours.fields, { name: 'nanos', type: 'long', default: 0 }] };
    const id = await registerSchema(settings.registryUrl, 'theirs', theirs);
    const { record } = recordFrom('prices', { instrumentId: NOT_HELD, date: '2025-01-02', price: '1' });
    const value = Buffer.concat([avroWriter('prices', id)(record), LONG_OF_2_TO_THE_62]);
    const producer = producerOf(kafkaClient(settings));
    await producer.connect();
    const sent = producer.send({ topic: topicOf(settings, 'prices'), messages: [{ key: NOT_HELD, value }] });
    return done(sent.finally(() => producer.disconnect()));
  },
  'empty Redis': ({ redisNodes }, random) => done(command(random.pick(redisNodes).port, 'flushall')),
  async 'put Redis back'({ redisNodes }, random) {
    const redis = random.pick(redisNodes);
    await command(redis.port, 'save');
    await sleep(random.whole(500, 3000));
    return done(command(redis.port, 'debug', 'reload', 'nosave'));
  },
};

/** These need several brokers or Redis nodes, or take long. */
export const LONG_FAULTS: Record<string, Fault> = {
  'kill a sender': stopSender('SIGKILL'),
  async 'move a slot slowly'({ redisNodes, settings }, random) {
    const finish = await halfMoveSlot(redisNodes, `{${settings.prefix}:${random.whole(0, 2)}}`, () =>
      random.chance(0.5),
    );
    await sleep(random.whole(2000, 6000));
    return done(finish());
  },
  async 'kill a leader'({ stack, log }, random) {
    const [leader = 0] = (await log.byLeader([{ kind: 'closes', partition: random.whole(0, 2) }])).keys();
    return restart(stack.kafka.nodes[leader - 1]);
  },
  async 'kill the transaction coordinator'({ stack, settings }, random) {
    const cluster = clusterOf(kafkaClient(settings));
    await cluster.connect();
    await cluster.refreshMetadata();
    const wanted = {
      groupId: `${settings.prefix}.shard-${random.whole(0, 2)}`,
      coordinatorType: TRANSACTION_COORDINATOR,
    };
    const { coordinator } = await cluster.findGroupCoordinatorMetadata(wanted).finally(() => cluster.disconnect());
    return restart(stack.kafka.nodes[coordinator.nodeId - 1]);
  },
};
