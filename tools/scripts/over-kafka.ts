/**
 * Runs a command while real servers are up, and one process that values any number of books through them:
 *
 *   tsx tools/scripts/over-kafka.ts COMMAND [ARGUMENT...]
 *
 * Under it, `node tools/scripts/through-serve.js BOOK OUT` does what `navstrike run` does, through `send` and `serve`.
 * All funds of a prefix share one market, and books disagree about prices and rates. So each book gets a prefix of its own.
 * It loads the built product, since `serve` starts a thread from a built file.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { pino } from 'pino';
import { readBook } from '../../dist/book/book.js';
import { outputFiles } from '../../dist/book/output-files.js';
import { DEFAULT_POLICY } from '../../dist/engine/intake/arrivals.js';
import { sendBook } from '../../dist/stream/client/send.js';
import { withStream } from '../../dist/stream/connection.js';
import { openProcessor } from '../../dist/stream/serve.js';
import { setup } from '../../dist/stream/setup.js';
import type { Events } from '../../src/core/model/events';
import type { Settings } from '../../src/stream/settings';
import { LOOPBACK } from '../stack/processes';
import { startStack } from '../stack/stack';

const logger = pino({ level: process.env.SHOW_LOG ? 'info' : 'silent' });

/** Sets a prefix up and serves it, until the function that it gives is called. */
async function startServing(settings: Settings): Promise<() => Promise<void>> {
  await setup(settings, { partitions: 2, shards: 1 });
  // A book is a simulation, and may be of any year.
  const policy = { ...DEFAULT_POLICY, allowFuture: true };
  const processor = await openProcessor(settings, { policy, sessionTimeoutMs: 30_000, logger, threads: 0 });
  const stop = new AbortController();
  const running = processor.run(stop.signal);
  return () => {
    stop.abort();
    return running;
  };
}

/** Gives the exit status that `send` would have. */
async function send(settings: Settings, book: string, out: string): Promise<number> {
  const read = readBook(book);
  const files = outputFiles(out);
  let rejections = 0;
  const publish = (events: Events): void => {
    files.write(events);
    rejections += events.rejections.length;
  };
  const held = await withStream(settings, (stream) => sendBook(stream, read, { publish, timeoutMs: 120_000 }));
  files.close();
  return held + rejections > 0 ? 2 : 0;
}

async function main(): Promise<void> {
  const [command = '', ...args] = process.argv.slice(2);
  const stack = await startStack();
  const { brokers, registryUrl, redisUrl } = stack;
  let count = 0;
  const prepare = async (): Promise<{ settings: Settings; stop: () => Promise<void> }> => {
    const settings = { brokers, registryUrl, redisUrl, prefix: `book-${++count}` };
    return { settings, stop: await startServing(settings) };
  };

  // The next prefix is made ready while this one's book is sent.
  let next = prepare();
  const stopping: Promise<void>[] = [];
  async function valueOverKafka({
    book,
    out,
  }: {
    book: string;
    out: string;
  }): Promise<{ status: number; error?: string }> {
    const { settings, stop } = await next;
    next = prepare();
    try {
      return { status: await send(settings, book, out) };
    } catch (error) {
      return { status: 1, error: String(error) };
    } finally {
      stopping.push(stop());
    }
  }
  const server = createServer(async (request, response) => {
    response.end(JSON.stringify(await valueOverKafka((await json(request)) as { book: string; out: string })));
  });
  await once(server.listen(0, LOOPBACK), 'listening');

  const env = { ...process.env, OVER_KAFKA_PORT: String((server.address() as AddressInfo).port) };
  const [status] = (await once(spawn(command, args, { stdio: 'inherit', env }), 'exit')) as [number | null];
  await Promise.all([...stopping, (await next).stop()]);
  await stack.stop();
  process.exit(status ?? 1);
}

void main();
