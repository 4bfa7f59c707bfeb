/** The built command line, as the tests, the fault run and the benchmark start it. */
import { execFile } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, LOOPBACK, Server } from './processes';

export const CLI = join(__dirname, '../../dist/cli/main.js');

export interface Result {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

export function execute(command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<Result> {
  return new Promise((resolve) => {
    execFile(command, args, { env: { ...process.env, ...env }, maxBuffer: 1 << 30 }, (error, stdout, stderr) => {
      resolve({ status: error ? Number(error.code ?? -1) : 0, stdout, stderr });
    });
  });
}

export const navstrike = (args: readonly string[], env?: NodeJS.ProcessEnv): Promise<Result> =>
  execute(process.execPath, [CLI, ...args], env);

export function succeeded(result: Result): Result {
  if (result.status !== 0)
    throw new Error(`Exit status ${result.status}: ${result.stderr.slice(-2000)}${result.stdout.slice(-500)}`);
  return result;
}

export interface Instance {
  readonly server: Server;
  readonly url: string;
}

/** A `serve` process that is not started yet. It counts as up when it says that it is ready. */
export async function instanceOf(
  env: NodeJS.ProcessEnv,
  folder = mkdtempSync(join(tmpdir(), 'navstrike-serve-')),
  nodeFlags: readonly string[] = [],
): Promise<Instance> {
  const port = await freePort();
  const url = `http://${LOOPBACK}:${port}`;
  const launch = {
    name: 'serve',
    command: process.execPath,
    args: [...nodeFlags, CLI, 'serve', '--port', String(port)],
    env,
    logFile: join(folder, `serve-${port}.log`),
  };
  return {
    url,
    server: new Server({
      ...launch,
      isUp: async () => (await fetch(`${url}/readyz`, { signal: AbortSignal.timeout(2000) })).ok,
    }),
  };
}
