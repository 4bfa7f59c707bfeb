import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { readBook } from '../book/book';
import type { DecisionMaker } from '../book/decisions';
import { outputFiles } from '../book/output-files';
import { groupBy, sortedBy } from '../core/basics/collections';
import { ALWAYS } from '../core/basics/days';
import type { Events, Input, InputKind } from '../core/model/events';
import type { Verification } from '../engine/verify';
import { isLoopback, siteServer } from '../reports/site';
import { adoptTopic } from '../stream/client/adopt';
import { livePublished, withPublishedOf } from '../stream/client/published';
import { rebuild as refill } from '../stream/client/rebuild';
import { sendBook, termsSent } from '../stream/client/send';
import { Sender } from '../stream/client/sender';
import { verify as recompute } from '../stream/client/verify';
import { withStream } from '../stream/connection';
import { RedisConnection } from '../stream/redis/connection';
import { openProcessor } from '../stream/serve';
import { OperatorError, reasonOf } from '../stream/settings';
import { setup as create, type SetupOptions } from '../stream/setup';
import { describeFiles } from './files-read';
import { keepTheHeapSmall, paceTheHeap, spareTheCores } from './v8-settings';
import { DEFAULT_PORT, secret, settingsOf, type ServerFlags } from './options';
import { Outcome } from './outcome';
import { count, firstOf, say, sayJson, warn, withProgress, type OnProgress } from './terminal';

type Flags = ServerFlags & { readonly json?: boolean };

export async function setup(flags: Flags & SetupOptions): Promise<void> {
  const { created, warnings } = await create(settingsOf(flags), flags);
  if (warnings.length > 0) warn(...warnings);
  say(`Created ${count(created.length, 'topic')} with the prefix ${flags.prefix}. The schemas are registered.`);
}

interface ServeFlags extends Flags {
  readonly host: string;
  readonly port?: number;
  readonly keepDays: number;
  readonly sessionTimeout: number;
  readonly threads: number;
  readonly futureDays: string;
  readonly logLevel: string;
}

async function listen(server: Server, { host, port }: ServeFlags): Promise<number> {
  for (const candidate of port === undefined ? [DEFAULT_PORT, 0] : [port]) {
    try {
      await once(server.listen(candidate, host), 'listening');
      break;
    } catch (error) {
      if (port !== undefined || candidate === 0)
        throw new OperatorError(`Cannot listen on ${host}:${candidate}: ${reasonOf(error)}`);
    }
  }
  return (server.address() as AddressInfo).port;
}

const STOP_WITHIN_MS = 15_000;

export async function serve(flags: ServeFlags): Promise<void> {
  paceTheHeap();
  spareTheCores();
  const settings = settingsOf(flags);
  const token = secret('TOKEN');
  if (token === undefined && !isLoopback(flags.host))
    throw new OperatorError(
      "The pages show investors' data, so off loopback they need NAVSTRIKE_TOKEN or NAVSTRIKE_TOKEN_FILE.",
    );
  const logger = pino(
    { level: flags.logLevel, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    pino.destination({ sync: true }),
  );
  const stop = new AbortController();
  const signalled = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  const policy = { keepDays: flags.keepDays, allowFuture: flags.futureDays === 'allow' };
  const { stream, redis, metrics, problems, run } = await openProcessor(settings, {
    policy,
    sessionTimeoutMs: flags.sessionTimeout,
    threads: flags.threads,
    logger,
  });

  const server = siteServer({
    published: () => livePublished(stream, redis),
    problems,
    metrics,
    token,
    onError: reasonOf,
  });
  logger.info({ url: `http://${flags.host}:${await listen(server, flags)}`, shards: stream.shards }, 'Serving');
  void signalled.then(() => {
    logger.info('Stopping');
    stop.abort();
    // With a server down a step can hang. Leaving is safe at any point.
    setTimeout(() => process.exit(0), STOP_WITHIN_MS);
  });
  await run(stop.signal);
  logger.info('Stopped');
}

/** Ctrl-C first asks the work to stop, so that it can abort its transaction. The process then ends by that signal. */
async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interruption = new AbortController();
  const interrupt = (name: NodeJS.Signals): void => interruption.abort(name);
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await work(interruption.signal);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    if (interruption.signal.aborted) {
      warn('Stopped. A part may have been sent; sending it all again is safe.');
      process.kill(process.pid, interruption.signal.reason as NodeJS.Signals);
    }
  }
}

export async function send(path: string, flags: Flags & { out?: string; timeout: number }): Promise<void> {
  await withStream(settingsOf(flags), async (stream) => {
    const knownTerms = await termsSent(stream);
    const book = await withProgress('Reading', (onProgress) => readBook(path, { knownTerms, onProgress }));
    const files = flags.out === undefined ? undefined : outputFiles(flags.out);
    const outcome = new Outcome();
    const publish = (events: Events): void => {
      files?.write(events);
      outcome.add(events);
    };
    const held = await withProgress('Sending', (onProgress) =>
      untilInterrupted((signal) =>
        sendBook(stream, book, { publish: files && publish, timeoutMs: 1000 * flags.timeout, signal, onProgress }),
      ),
    );
    files?.close();
    if (!flags.json) say(...describeFiles(book.files));
    if (flags.out !== undefined) {
      const sent = sortedBy(await termsSent(stream), ({ from = ALWAYS }) => from);
      process.exitCode = outcome.tell(
        { heldFunds: held, histories: groupBy(sent, ({ id }) => id) },
        flags.out,
        flags.json ? { files: book.files } : undefined,
      );
      return;
    }
    const arrivals = book.steps.flatMap((step) => [...step.arrivals, ...step.triggers]);
    const refused = arrivals.flatMap((arrival) => (arrival.kind === 'refusal' ? arrival.refusal : []));
    process.exitCode = refused.length > 0 ? 2 : 0;
    if (flags.json)
      sayJson({ sent: arrivals.length, rejections: refused, waitingForTerms: book.orphans, files: book.files });
    else {
      const problems = [...refused, ...book.orphans].map(({ where, message }) => `${where}: ${message}`);
      if (problems.length > 0) warn(...firstOf(problems, 20));
      say(`Sent ${count(arrivals.length, 'record')}.`);
    }
  });
}

export function sendDecision(fundId: string, decisionFor: DecisionMaker, flags: Flags): Promise<Input<'decisions'>> {
  return withStream(settingsOf(flags), async (stream) => {
    if (!(await termsSent(stream)).some(({ id }) => id === fundId))
      throw new OperatorError(`There is no fund ${JSON.stringify(fundId)}. Nothing was sent.`);
    const { kind, amount } = decisionFor(undefined).record;
    const statuses =
      kind === 'approve' && !amount
        ? await withPublishedOf(stream, (published) => published.statuses()).catch((error: unknown) =>
            warn(`The held NAV could not be read: ${reasonOf(error)}`),
          )
        : [];
    const input = decisionFor(statuses?.find((status) => status.fundId === fundId));
    const sender = new Sender(stream, 30_000);
    await sender.send([input]).finally(() => sender.close());
    return input;
  });
}

export function verify(fundId: string | undefined, flags: Flags, onProgress: OnProgress): Promise<Verification> {
  keepTheHeapSmall();
  return withStream(settingsOf(flags), (stream) => recompute(stream, { fundId, onProgress }));
}

export async function rebuild(flags: Flags): Promise<void> {
  await withStream(settingsOf(flags), async (stream) => {
    const redis = await RedisConnection.open(stream.settings);
    await withProgress('Refilling', (progress) => refill(stream, redis, progress)).finally(() => redis.close());
  });
  say('Redis has the funds and the market again. serve takes in the records that were still waiting.');
}

export async function adopt(kind: InputKind, flags: Flags): Promise<void> {
  const sent = await withStream(settingsOf(flags), async (stream) => {
    const redis = await RedisConnection.open(stream.settings);
    return adoptTopic(stream, redis, kind).finally(() => redis.close());
  });
  say(`serve goes on with the new topic, and takes in the ${count(sent, 'record')} that it had.`);
}
