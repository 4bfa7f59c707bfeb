import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export const LOOPBACK = '127.0.0.1';

const given = new Set<number>();

/** Below the range that the kernel hands to outgoing connections, one of which could else take a restarting server's port. */
export async function freePort(): Promise<number> {
  for (;;) {
    const server = createServer().listen(20_000 + Math.floor(Math.random() * 12_000), LOOPBACK);
    try {
      await once(server, 'listening');
    } catch {
      continue;
    }
    const { port } = server.address() as AddressInfo;
    await new Promise((resolve) => server.close(resolve));
    if (given.has(port)) continue;
    given.add(port);
    return port;
  }
}

export function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK);
    socket.on('error', () => resolve(false));
    socket.on('connect', () => {
      socket.destroy();
      resolve(true);
    });
  });
}

/** Asks until the answer is something, and gives it. A question that throws is asked again too. */
export async function eventually<T>(
  what: string,
  ask: () => Promise<T | false | undefined> | T | false | undefined,
  ms = 60_000,
): Promise<T> {
  let last = '';
  for (const began = Date.now(); Date.now() - began < ms; await sleep(50)) {
    try {
      const answer = await ask();
      if (answer !== false && answer !== undefined) return answer;
    } catch (error) {
      last = `: ${(error as Error).message}`;
    }
  }
  throw new Error(`Waited ${ms / 1000} s for ${what}${last}`);
}

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

export interface Launch {
  readonly name: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly logFile: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly isUp: () => Promise<boolean>;
}

/** A server that we started, and can stop and start again on the same files and ports. */
export class Server {
  private child: ChildProcess | undefined;

  constructor(private readonly launch: Launch) {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  get isRunning(): boolean {
    return this.child !== undefined;
  }

  get log(): string {
    return readFileSync(this.launch.logFile, 'utf8');
  }

  spawn(env?: NodeJS.ProcessEnv): void {
    const { command, args, logFile } = this.launch;
    const log = openSync(logFile, 'a');
    const child = spawn(command, args, {
      stdio: ['ignore', log, log],
      env: { ...process.env, ...this.launch.env, ...env },
    });
    closeSync(log);
    running.add((this.child = child));
    const forget = (): void => {
      running.delete(child);
      if (this.child === child) this.child = undefined;
    };
    child.on('exit', forget).on('error', forget);
  }

  async start(env?: NodeJS.ProcessEnv): Promise<this> {
    const { name, isUp } = this.launch;
    this.spawn(env);
    await eventually(`${name} to start`, async () => !this.isRunning || (await isUp()), 120_000);
    if (!this.isRunning) throw new Error(`${name} did not start. Its log ends:\n${this.log.slice(-2000)}`);
    return this;
  }

  signal(signal: NodeJS.Signals): void {
    this.child?.kill(signal);
  }

  /** Gives its exit status. One that does not stop in 20 s is killed. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    const { child } = this;
    if (!child) return null;
    const exit = once(child, 'exit');
    child.kill(signal);
    child.kill('SIGCONT');
    const timer = setTimeout(() => child.kill('SIGKILL'), 20_000);
    const [status] = (await exit) as [number | null];
    clearTimeout(timer);
    return status;
  }
}
