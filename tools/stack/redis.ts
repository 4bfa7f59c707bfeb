import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { requireTool } from './jars';
import { eventually, freePort, isListening, LOOPBACK, Server } from './processes';

export interface LocalRedis {
  readonly server: Server;
  readonly port: number;
  readonly folder: string;
}

export async function command(port: number, name: string, ...args: (string | number | Buffer)[]): Promise<unknown> {
  const client = new Redis({ host: LOOPBACK, port, protocol: 2, maxRetriesPerRequest: 0, retryStrategy: () => null });
  client.on('error', () => undefined);
  try {
    return await client.call(name, ...args);
  } finally {
    client.disconnect();
  }
}

/** `lines` go into its configuration file, after the defaults. */
export async function startRedis(
  parent: string,
  lines: readonly string[] = [],
  wantedPort?: number,
): Promise<LocalRedis> {
  requireTool('redis-server', '--version', 'Redis 7 or later');
  const port = wantedPort ?? (await freePort());
  const folder = join(parent, `redis-${port}`);
  const file = join(folder, 'redis.conf');
  mkdirSync(folder, { recursive: true });
  const isSentinel = lines.some((line) => line.startsWith('sentinel'));
  const defaults = [
    `bind ${LOOPBACK}`,
    `port ${port}`,
    `dir "${folder}"`,
    ...(isSentinel ? [] : ['save ""', 'maxmemory-policy noeviction']),
  ];
  writeFileSync(file, [...defaults, ...lines].join('\n'));
  const launch = {
    name: 'Redis',
    command: 'redis-server',
    args: [file, ...(isSentinel ? ['--sentinel'] : [])],
    logFile: join(folder, 'log'),
  };
  return { server: await new Server({ ...launch, isUp: () => isListening(port) }).start(), port, folder };
}

export interface RedisGroup {
  readonly url: string;
  readonly nodes: readonly LocalRedis[];
}

const SLOTS = 16_384;

export async function startRedisCluster(folder: string, size = 3, lines: readonly string[] = []): Promise<RedisGroup> {
  const nodes: (LocalRedis & { bus: number })[] = [];
  for (let index = 0; index < size; index++) {
    const bus = await freePort();
    const node = { ...(await startRedis(folder, ['cluster-enabled yes', `cluster-port ${bus}`, ...lines])), bus };
    await command(
      node.port,
      'cluster',
      'addslotsrange',
      Math.floor((index * SLOTS) / size),
      Math.floor(((index + 1) * SLOTS) / size) - 1,
    );
    await command(node.port, 'cluster', 'set-config-epoch', index + 1);
    for (const other of nodes) await command(node.port, 'cluster', 'meet', LOOPBACK, other.port, other.bus);
    nodes.push(node);
  }
  for (const { port } of nodes)
    await eventually('the Redis Cluster', async () =>
      String(await command(port, 'cluster', 'info')).includes('cluster_state:ok'),
    );
  return { url: `redis+cluster://${nodes.map(({ port }) => `${LOOPBACK}:${port}`).join()}`, nodes };
}

/** Moves some keys of a hash tag's slot to another node, as resharding does. Gives a function that moves the rest. */
export async function halfMoveSlot(
  nodes: readonly LocalRedis[],
  tag: string,
  goesFirst: (key: string) => boolean,
): Promise<() => Promise<void>> {
  const ports = nodes.map(({ port }) => port);
  const [any = 0] = ports;
  const slot = (await command(any, 'cluster', 'keyslot', tag)) as number;
  const ranges = (await command(any, 'cluster', 'slots')) as [number, number, [string, number]][];
  const from = ranges.find(([first, last]) => first <= slot && slot <= last)?.[2][1] ?? 0;
  const to = ports.find((port) => port !== from) ?? 0;
  const idOf = async (port: number): Promise<string> => String(await command(port, 'cluster', 'myid'));
  async function move(isWanted: (key: string) => boolean): Promise<void> {
    const keys = ((await command(from, 'cluster', 'getkeysinslot', slot, 1_000_000)) as string[]).filter(isWanted);
    if (keys.length > 0) await command(from, 'migrate', LOOPBACK, to, '', 0, 30_000, 'keys', ...keys);
  }
  await command(to, 'cluster', 'setslot', slot, 'importing', await idOf(from));
  await command(from, 'cluster', 'setslot', slot, 'migrating', await idOf(to));
  await move(goesFirst);
  return async () => {
    await move(() => true);
    for (const port of [to, from]) await command(port, 'cluster', 'setslot', slot, 'node', await idOf(to));
  };
}

/** A master, its replica, and one sentinel, in that order. */
export async function startRedisSentinel(folder: string): Promise<RedisGroup> {
  const master = await startRedis(folder, ['repl-diskless-sync-delay 0']);
  const replica = await startRedis(folder, [`replicaof ${LOOPBACK} ${master.port}`]);
  await eventually('the replica', async () =>
    String(await command(replica.port, 'info', 'replication')).includes('master_link_status:up'),
  );
  const watch = [
    `sentinel monitor main ${LOOPBACK} ${master.port} 1`,
    'sentinel down-after-milliseconds main 500',
    'sentinel failover-timeout main 2000',
  ];
  const sentinel = await startRedis(folder, watch);
  await eventually('the sentinel', async () =>
    JSON.stringify(await command(sentinel.port, 'sentinel', 'replicas', 'main')).includes('"master-link-status","ok"'),
  );
  return { url: `redis+sentinel://${LOOPBACK}:${sentinel.port}/main`, nodes: [master, replica, sentinel] };
}
