/** Kafka, a schema registry and Redis, as real processes on loopback. */
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fetchJars, REGISTRY_JAR } from './jars';
import { JAVA_FLAGS, startKafka, type KafkaOptions, type LocalKafka } from './kafka';
import { freePort, LOOPBACK, Server } from './processes';
import { startRedis, type LocalRedis } from './redis';

export interface StackOptions {
  /** Kept when the stack stops. By default a temporary one, which is not. */
  readonly folder?: string;
  readonly kafka?: KafkaOptions;
  readonly registryPort?: number;
  readonly redisPort?: number;
  readonly redisConfig?: readonly string[];
}

export interface Addresses {
  readonly brokers: readonly string[];
  readonly registryUrl: string;
  readonly redisUrl: string;
}

export interface Stack extends Addresses {
  readonly folder: string;
  readonly kafka: LocalKafka;
  readonly registry: Server;
  readonly redis: LocalRedis;
  stop(): Promise<void>;
}

export const envOf = ({ brokers, registryUrl, redisUrl }: Addresses): Record<string, string> => ({
  NAVSTRIKE_BROKERS: brokers.join(),
  NAVSTRIKE_REGISTRY_URL: registryUrl,
  NAVSTRIKE_REDIS_URL: redisUrl,
});

export function registryAt(folder: string, port: number): { server: Server; url: string } {
  const url = `http://${LOOPBACK}:${port}/apis/ccompat/v6`;
  const args = [...JAVA_FLAGS, `-Dquarkus.http.host=${LOOPBACK}`, `-Dquarkus.http.port=${port}`, '-jar', REGISTRY_JAR];
  const env = { REGISTRY_DATASOURCE_URL: `jdbc:h2:file:${join(folder, 'registry')};WRITE_DELAY=0` };
  const isUp = async (): Promise<boolean> => (await fetch(`${url}/subjects`)).ok;
  return {
    url,
    server: new Server({
      name: 'The schema registry',
      command: 'java',
      args,
      env,
      logFile: join(folder, 'registry.log'),
      isUp,
    }),
  };
}

export async function startStack(options: StackOptions = {}): Promise<Stack> {
  fetchJars();
  const folder = options.folder ?? mkdtempSync(join(tmpdir(), 'navstrike-stack-'));
  mkdirSync(folder, { recursive: true });
  const { server: registry, url: registryUrl } = registryAt(folder, options.registryPort ?? (await freePort()));
  const redis = await startRedis(folder, options.redisConfig, options.redisPort);
  const [kafka] = await Promise.all([startKafka(folder, options.kafka), registry.start()]);
  return {
    folder,
    kafka,
    registry,
    redis,
    brokers: kafka.addresses,
    registryUrl,
    redisUrl: `redis://${LOOPBACK}:${redis.port}`,
    async stop() {
      const signal = options.folder ? 'SIGTERM' : 'SIGKILL';
      await Promise.all([...kafka.nodes, registry, redis.server].map((server) => server.stop(signal)));
      if (!options.folder) rmSync(folder, { recursive: true, force: true });
    },
  };
}
