import { join } from 'node:path';
import { KAFKA_CLASSPATH } from '../stack/jars';
import { execute, succeeded } from '../stack/navstrike';
import { command } from '../stack/redis';
import { envOf, type Stack } from '../stack/stack';
import { Deployment } from './deployment';
import { memoryRow, row, type Row } from './results';
import type { Workload } from './workload';

/** A day's trades are in the topic already. Each reader's clock starts when it has joined its group. */
export async function measureIngest(stack: Stack, workload: Workload, rounds: number): Promise<Row[]> {
  const deployment = await Deployment.on(stack, 'ingest');
  const count = workload.size.funds * workload.size.trades;
  await deployment.send(workload.trades('2025-03-04'));
  const rateOf = async (program: string, ...args: (string | number)[]): Promise<number> =>
    Number(succeeded(await execute(program, args.map(String), { ...envOf(stack), NAVSTRIKE_PREFIX: 'ingest' })).stdout);
  const [ours, bare, streams, memory] = [[], [], [], []] as [number[], number[], number[], number[]];

  for (let round = 0; round < rounds; round++) {
    const { server } = await deployment.addInstance();
    await deployment.ingested();
    const joined = Date.parse(JSON.parse(server.log.split('\n').find((line) => line.includes('Joined')) ?? '').time);
    ours.push((1000 * count) / (Date.now() - joined));
    memory.push(deployment.peakMemory());
    await deployment.stopInstances();

    const consume = join(__dirname, 'peers/consume.js');
    bare.push(await rateOf(process.execPath, consume, count));
    const java = [
      '-Xmx3g',
      '-XX:+UseParallelGC',
      '-Dorg.slf4j.simpleLogger.defaultLogLevel=error',
      '-cp',
      KAFKA_CLASSPATH,
      join(__dirname, 'peers/Streams.java'),
    ];
    streams.push(
      await rateOf(
        'java',
        ...java,
        stack.brokers.join(),
        'ingest.trades',
        join(__dirname, '../../schemas/trades.avsc'),
        count,
      ),
    );
    await command(stack.redis.port, 'flushall');
  }
  await deployment.close();
  return [
    row('Ingest', 'bare kafkajs and avsc', 'a second', [ours, bare], 'at least', 0.8),
    row('Ingest', 'Kafka Streams, exactly once', 'a second', [ours, streams], 'at least', 2.2),
    memoryRow("a day's trades behind", memory),
  ];
}
