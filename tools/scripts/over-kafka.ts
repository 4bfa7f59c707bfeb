/**
 * Runs a command while a stack is up, with NAVSTRIKE_* set to it:
 *
 *   tsx tools/scripts/over-kafka.ts COMMAND [ARGUMENT...]
 *
 * Under it, `node tools/scripts/through-serve.js BOOK OUT` does what `navstrike run` does, but through `send` and `serve`.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { envOf, startStack } from '../stack/stack';

async function main(): Promise<void> {
  const [command = '', ...args] = process.argv.slice(2);
  const stack = await startStack();
  const [status] = (await once(
    spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...envOf(stack) } }),
    'exit',
  )) as [number | null];
  await stack.stop();
  process.exitCode = status ?? 1;
}

void main();
