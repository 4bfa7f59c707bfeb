/** Three instances on a Redis Cluster: how the work spreads, and what one strike sends over the wire. */
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../stack/processes';
import { Proxy } from '../stack/proxy';
import { command, startRedisCluster } from '../stack/redis';
import { startStack } from '../stack/stack';
import { Deployment } from './deployment';
import { note, row, type Row } from './results';
import { nextWeekday, type Workload } from './workload';

const SHARDS = 48;

const evenness = (what: string, counts: number[]): Row =>
  row(
    `${what}: ${counts.join(', ')}`,
    'their mean',
    'on one',
    [[Math.max(...counts)], [counts.reduce((a, b) => a + b) / counts.length]],
    'at most',
    1.25,
  );

export async function measureSpread(workload: Workload): Promise<Row[]> {
  let proxy: Proxy | undefined;
  const stack = await startStack({
    kafka: { isTimed: true, advertise: async (port) => (proxy = await Proxy.to(port)).port },
  });
  const cluster = await startRedisCluster(stack.folder);
  const deployment = await Deployment.on({ ...stack, redisUrl: cluster.url }, 'navstrike', { shards: SHARDS });
  const eachNode = (...words: [string, ...string[]]): Promise<unknown[]> =>
    Promise.all(cluster.nodes.map(({ port }) => command(port, ...words)));
  const counters = async (): Promise<number[]> => {
    const info = (await eachNode('info', 'stats', 'commandstats')).join();
    const total = (pattern: RegExp): number =>
      [...info.matchAll(pattern)].reduce((sum, [, value]) => sum + Number(value), 0);
    return [
      proxy?.bytes ?? 0,
      proxy?.roundTrips ?? 0,
      total(/total_net_(?:in|out)put_bytes:(\d+)/g),
      total(/cmdstat_evalsha:calls=(\d+)/g),
      total(/cmdstat_evalsha:calls=\d+,usec=(\d+)/g),
    ];
  };
  try {
    for (let count = 0; count < 3; count++) await deployment.addInstance();
    const joined = (log: string): { shards: number[]; partitions: number } =>
      JSON.parse(log.split('\n').findLast((line) => line.includes('Joined')) ?? '');
    await eventually('an even group', () =>
      deployment.instances.every(({ server }) => joined(server.log).shards.length === SHARDS / 3),
    );
    let date = nextWeekday(workload.opened);
    await deployment.send(workload.reference(), workload.openings(), workload.day(date));
    await deployment.strikeAll(date);
    await deployment.send(workload.day((date = nextWeekday(date))));
    await deployment.ingested();

    const before = await counters();
    await deployment.strikeAll(date);
    const [kafkaBytes, kafkaTrips, redisBytes, redisCalls, redisMicros] = (await counters()).map((value, index) =>
      ((value - (before[index] ?? 0)) / workload.size.funds).toFixed(1),
    );
    note(
      `A fund's strike: Kafka ${kafkaBytes} bytes in ${kafkaTrips} round trips; Redis ${redisBytes} bytes in ${redisCalls} calls, taking ${redisMicros} µs`,
    );

    await sleep(2500); // the gauges are set every two seconds
    const funds = await Promise.all(
      deployment.instances.map(async ({ url }) =>
        Number(/^navstrike_funds (\d+)/m.exec(await (await fetch(`${url}/metrics`)).text())?.[1]),
      ),
    );
    return [
      evenness('Funds on each instance', funds),
      evenness(
        'Partitions on each instance',
        deployment.instances.map(({ server }) => joined(server.log).partitions),
      ),
      evenness('Keys on each Redis node', (await eachNode('dbsize')).map(Number)),
    ];
  } finally {
    await deployment.close();
    proxy?.close();
    await Promise.all(cluster.nodes.map(({ server }) => server.stop('SIGKILL')));
    await stack.stop();
  }
}
