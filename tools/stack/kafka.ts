import { execFile } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { KAFKA_CLASSPATH } from './jars';
import { freePort, isListening, LOOPBACK, Server } from './processes';

export interface KafkaOptions {
  readonly brokers?: number;
  readonly port?: number;
  /** For the benchmark: the brokers' code is optimised in full. */
  readonly isTimed?: boolean;
  /** More settings for each broker, and a folder with the classes that they name. */
  readonly config?: Readonly<Record<string, string>>;
  readonly classes?: string;
  /** Gives the port that clients are told to use for a broker's, so that a proxy can stand between. */
  readonly advertise?: (port: number) => Promise<number>;
  /** A second listener, with TLS and SASL. `keyStore` is a PEM file with the key and the certificate. */
  readonly secure?: {
    readonly port: number;
    readonly keyStore: string;
    readonly user: string;
    readonly password: string;
  };
}

export interface LocalKafka {
  readonly addresses: readonly string[];
  readonly nodes: readonly Server[];
}

const CLUSTER_ID = 'bmF2c3RyaWtlLWxvY2FsMA';
const TIMED_JAVA_FLAGS = ['-Xmx1g', '-XX:+UseSerialGC', '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn'];
/** Java's optimising compiler takes more time than it saves in a process that is short-lived or mostly idle. */
export const JAVA_FLAGS = [...TIMED_JAVA_FLAGS, '-XX:TieredStopAtLevel=1'];

function secureListener({ keyStore, user, password }: NonNullable<KafkaOptions['secure']>): Record<string, string> {
  const scram = 'org.apache.kafka.common.security.scram.ScramLoginModule required;';
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keyStore,
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
    'listener.name.secure.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required user_${user}="${password}";`,
    'listener.name.secure.scram-sha-256.sasl.jaas.config': scram,
    'listener.name.secure.scram-sha-512.sasl.jaas.config': scram,
  };
}

/** Before version 3, transactions need ZooKeeper. */
async function zooKeeperIfNeeded(folder: string): Promise<{ server: Server; port: number } | undefined> {
  if (!process.env.KAFKA_VERSION?.startsWith('2.')) return undefined;
  const port = await freePort();
  const file = join(folder, 'zookeeper.properties');
  writeFileSync(
    file,
    `dataDir=${join(folder, 'zookeeper')}\nclientPort=${port}\nclientPortAddress=${LOOPBACK}\nadmin.enableServer=false\n`,
  );
  const args = [...JAVA_FLAGS, '-cp', KAFKA_CLASSPATH, 'org.apache.zookeeper.server.ZooKeeperServerMain', file];
  const launch = { name: 'ZooKeeper', command: 'java', args, logFile: join(folder, 'zookeeper.log') };
  return { server: await new Server({ ...launch, isUp: () => isListening(port) }).start(), port };
}

/** Each node is a KRaft broker and controller at once. A ZooKeeper, if there is one, is the last of the nodes. */
export async function startKafka(
  folder: string,
  { brokers = 1, port, advertise, secure, config: more, classes, isTimed }: KafkaOptions = {},
): Promise<LocalKafka> {
  const ports: { id: number; client: number; advertised: number; inner: number; controller: number }[] = [];
  for (let id = 1; id <= brokers; id++) {
    const client = port ?? (await freePort());
    ports.push({
      id,
      client,
      advertised: (await advertise?.(client)) ?? client,
      inner: await freePort(),
      controller: await freePort(),
    });
  }
  const zooKeeper = await zooKeeperIfNeeded(folder);
  const start = async ({ id, client, advertised, inner, controller }: (typeof ports)[number]): Promise<Server> => {
    const home = join(folder, `kafka-${id}`);
    const common = `INNER://${LOOPBACK}:${inner}${secure ? `,SECURE://${LOOPBACK}:${secure.port}` : ''}`;
    const quorum = {
      'process.roles': 'broker,controller',
      'node.id': id,
      'controller.quorum.voters': ports.map((node) => `${node.id}@${LOOPBACK}:${node.controller}`).join(),
      'controller.listener.names': 'CONTROLLER',
    };
    const config = {
      ...(zooKeeper ? { 'broker.id': id, 'zookeeper.connect': `${LOOPBACK}:${zooKeeper.port}` } : quorum),
      listeners: `CLIENT://${LOOPBACK}:${client},${common}${zooKeeper ? '' : `,CONTROLLER://${LOOPBACK}:${controller}`}`,
      'advertised.listeners': `CLIENT://${LOOPBACK}:${advertised},${common}`,
      'listener.security.protocol.map': 'CLIENT:PLAINTEXT,INNER:PLAINTEXT,CONTROLLER:PLAINTEXT,SECURE:SASL_SSL',
      'inter.broker.listener.name': 'INNER',
      'log.dirs': join(home, 'data'),
      'log.index.size.max.bytes': 1 << 20,
      'auto.create.topics.enable': false,
      'offsets.topic.num.partitions': 3,
      'offsets.topic.replication.factor': brokers,
      'transaction.state.log.num.partitions': 3,
      'transaction.state.log.replication.factor': brokers,
      'transaction.state.log.min.isr': Math.min(brokers, 2),
      'group.initial.rebalance.delay.ms': 0,
      'group.min.session.timeout.ms': 1000,
      'broker.heartbeat.interval.ms': 500,
      'broker.session.timeout.ms': 4000,
      'log.cleaner.backoff.ms': 1000,
      ...(secure && secureListener(secure)),
      ...more,
    };
    const file = join(home, 'server.properties');
    mkdirSync(home, { recursive: true });
    writeFileSync(
      file,
      Object.entries(config)
        .map(([name, value]) => `${name}=${String(value)}\n`)
        .join(''),
    );
    const classPath = ['-cp', classes ? `${KAFKA_CLASSPATH}:${classes}` : KAFKA_CLASSPATH];
    const users = ['256', '512'].flatMap((bits) =>
      secure ? ['--add-scram', `SCRAM-SHA-${bits}=[name=${secure.user},password=${secure.password}]`] : [],
    );
    if (!zooKeeper && !existsSync(join(home, 'data'))) {
      await promisify(execFile)('java', [
        ...JAVA_FLAGS,
        ...classPath,
        'kafka.tools.StorageTool',
        'format',
        '-t',
        CLUSTER_ID,
        '-c',
        file,
        ...users,
      ]);
    }
    const launch = {
      name: `Kafka ${id}`,
      command: 'java',
      args: [...(isTimed ? TIMED_JAVA_FLAGS : JAVA_FLAGS), ...classPath, 'kafka.Kafka', file],
      logFile: join(home, 'log'),
    };
    return new Server({ ...launch, isUp: () => isListening(client) }).start();
  };
  return {
    addresses: ports.map(({ advertised }) => `${LOOPBACK}:${advertised}`),
    nodes: [...(await Promise.all(ports.map(start))), ...(zooKeeper ? [zooKeeper.server] : [])],
  };
}

/** Flips one bit in a partition's first segment on one broker, where `find` says. The same again repairs it. */
export function flipBit(folder: string, broker: number, partition: string, find: (segment: Buffer) => number): number {
  const path = join(folder, `kafka-${broker}/data/${partition}/${'0'.repeat(20)}.log`);
  const segment = readFileSync(path);
  const position = find(segment);
  const file = openSync(path, 'r+');
  writeSync(file, Buffer.from([segment.readUInt8(position) ^ 1]), 0, 1, position);
  closeSync(file);
  return position;
}

/** Limits how many bytes a second the clients of one id may fetch. */
export async function setQuota(broker: string, clientId: string, bytes: number | undefined): Promise<void> {
  const change =
    bytes === undefined ? ['--delete-config', 'consumer_byte_rate'] : ['--add-config', `consumer_byte_rate=${bytes}`];
  const run = (tool: string): Promise<unknown> =>
    promisify(execFile)('java', [
      ...[...JAVA_FLAGS, '-cp', KAFKA_CLASSPATH, tool],
      ...['--bootstrap-server', broker, '--alter', '--entity-type', 'clients', '--entity-name', clientId, ...change],
    ]);
  // The tool has moved between versions.
  await run(process.env.KAFKA_VERSION ? 'kafka.admin.ConfigCommand' : 'org.apache.kafka.tools.ConfigCommand');
}
