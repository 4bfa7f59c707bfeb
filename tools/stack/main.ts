/** `npm run stack`: the three servers on navstrike's default ports, until Ctrl-C. Their data stays in .stack. */
import { once } from 'node:events';
import { resolve } from 'node:path';
import { isListening } from './processes';
import { envOf, startStack } from './stack';

const PORTS = { kafka: 19_092, registry: 18_081, redis: 16_379 };

async function main(): Promise<void> {
  for (const port of Object.values(PORTS))
    if (await isListening(port)) throw new Error(`Port ${port} is taken. Is the stack running already?`);
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  const stack = await startStack({
    folder: resolve('.stack'),
    kafka: { port: PORTS.kafka },
    registryPort: PORTS.registry,
    redisPort: PORTS.redis,
    redisConfig: ['appendonly yes'],
  });
  console.log('Kafka, the schema registry and Redis are up. Ctrl-C stops them. In another shell:\n');
  for (const [name, value] of Object.entries(envOf(stack))) console.log(`export ${name}=${value}`);
  await stopped;
  await stack.stop();
}

main().catch((error: unknown) => {
  console.error((error as Error).message);
  process.exit(1);
});
