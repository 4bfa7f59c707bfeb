import { join } from 'node:path';
import { kafkaClient } from '../../src/stream/kafka/client';
import { KafkaLog } from '../../src/stream/kafka/log';
import type { Settings } from '../../src/stream/settings';
import { instanceOf, navstrike, succeeded, type Instance } from '../stack/navstrike';
import { Proxy } from '../stack/proxy';
import { startRedisCluster, type LocalRedis } from '../stack/redis';
import { envOf, startStack, type Stack } from '../stack/stack';

export const SESSION_TIMEOUT_MS = 3000;

/** The servers, each behind a proxy but for a Redis Cluster, and the instances of `serve`. */
export interface Rig {
  readonly stack: Stack;
  readonly redisNodes: readonly LocalRedis[];
  readonly proxies: readonly Proxy[];
  readonly settings: Settings;
  readonly env: NodeJS.ProcessEnv;
  readonly log: KafkaLog;
  readonly instances: Instance[];
  addInstance(): Promise<void>;
  stop(): Promise<void>;
}

export async function startRig(brokers: number, without: string | undefined): Promise<Rig> {
  const proxies: Proxy[] = [];
  const behindProxy = async (port: number): Promise<number> => {
    const proxy = await Proxy.to(port);
    proxies.push(proxy);
    return proxy.port;
  };
  const viaProxy = async (url: string): Promise<string> => {
    const { port } = new URL(url);
    return url.replace(`:${port}`, `:${await behindProxy(Number(port))}`);
  };
  const redisConfig = ['enable-debug-command local'];
  const stack = await startStack({ kafka: { brokers, advertise: behindProxy }, redisConfig });
  const cluster = brokers > 1 ? await startRedisCluster(stack.folder, 2, redisConfig) : undefined;
  const redisNodes = cluster?.nodes ?? [stack.redis];
  const settings = {
    brokers: stack.brokers,
    registryUrl: await viaProxy(stack.registryUrl),
    redisUrl: cluster?.url ?? (await viaProxy(stack.redisUrl)),
    prefix: 'navstrike',
  };
  const env = envOf(settings);
  const log = new KafkaLog(kafkaClient(settings), settings);
  succeeded(await navstrike(['setup', '--partitions', '2', '--shards', '3', '--replicas', String(brokers)], env));

  const instances: Instance[] = [];
  const serveEnv = {
    ...env,
    NAVSTRIKE_SESSION_TIMEOUT: String(SESSION_TIMEOUT_MS),
    NODE_OPTIONS: `--require "${join(__dirname, 'preload.js')}"`,
    CHAOS_FOLDER: stack.folder,
    CHAOS_WITHOUT: without ?? '',
  };
  // As a supervisor would, whatever ended it.
  const supervisor = setInterval(() => instances.forEach(({ server }) => server.isRunning || server.spawn()), 300);
  return {
    stack,
    redisNodes,
    proxies,
    settings,
    env,
    log,
    instances,
    async addInstance() {
      instances.push(await instanceOf(serveEnv, stack.folder));
    },
    async stop() {
      clearInterval(supervisor);
      await Promise.all([...[...instances, ...redisNodes].map(({ server }) => server.stop('SIGKILL')), log.close()]);
      for (const proxy of proxies) proxy.close();
      await stack.stop();
    },
  };
}
