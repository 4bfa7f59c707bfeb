import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { readBook } from '../book/book';
import { outputFiles } from '../book/output-files';
import { recordFrom } from '../book/plain-records';
import { groupBy, sortedBy } from '../core/basics/collections';
import { ALWAYS } from '../core/basics/days';
import type { Events, Input, InputKind } from '../core/model/events';
import type { Decision } from '../core/model/records';
import { digestOf } from '../engine/state/versions';
import { asText, figure } from '../reports/figures';
import { isLoopback, siteServer } from '../reports/site';
import { adoptTopic } from '../stream/client/adopt';
import { livePublished } from '../stream/client/published';
import { rebuild as refill } from '../stream/client/rebuild';
import { sendBook, termsSent } from '../stream/client/send';
import { Sender } from '../stream/client/sender';
import { verify as recompute } from '../stream/client/verify';
import { withStream, type Stream } from '../stream/connection';
import { KafkaLog } from '../stream/kafka/log';
import { RedisConnection } from '../stream/redis/connection';
import { openProcessor } from '../stream/serve';
import { OperatorError, reasonOf } from '../stream/settings';
import { setup as create, type SetupOptions } from '../stream/setup';
import { paceTheHeap } from './heap';
import { DEFAULT_PORT, secret, settingsOf, type ServerFlags } from './options';
import { Outcome } from './outcome';
import { count, firstOf, say, sayJson, warn, withProgress } from './terminal';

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
    logger,
  });

  // The pages read over connections of their own, so that no page delays a strike.
  const published = livePublished({ ...stream, log: new KafkaLog(stream.kafka, settings) }, redis);
  const server = siteServer({
    published,
    problems,
    metrics: () => metrics.registry.metrics(),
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
    const book = await withProgress('Reading', (onFile) => readBook(path, { knownTerms, onFile }));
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
    if (flags.out !== undefined) {
      const sent = sortedBy(await termsSent(stream), ({ from = ALWAYS }) => from);
      process.exitCode = outcome.tell(
        { heldFunds: held, histories: groupBy(sent, ({ id }) => id) },
        flags.out,
        flags.json ?? false,
      );
      return;
    }
    const arrivals = book.steps.flatMap((step) => [...step.arrivals, ...step.triggers]);
    const refused = arrivals.flatMap((arrival) => (arrival.kind === 'refusal' ? arrival.refusal : []));
    process.exitCode = refused.length > 0 ? 2 : 0;
    if (flags.json) sayJson({ sent: arrivals.length, rejections: refused, waitingForTerms: book.orphans });
    else {
      const problems = [...refused, ...book.orphans].map(({ where, message }) => `${where}: ${message}`);
      if (problems.length > 0) warn(...firstOf(problems, 20));
      say(`Sent ${count(arrivals.length, 'record')}.`);
    }
  });
}

type DecisionFlags = Flags & Partial<Record<keyof Decision, string>>;

/** An approval is of the NAV that the day is held at. One that is given in advance is of any. */
async function heldNavOf(stream: Stream, fundId: string, date: string): Promise<string | undefined> {
  const redis = await RedisConnection.open(stream.settings);
  const statuses = await livePublished(stream, redis)
    .statuses()
    .finally(() => redis.close());
  const status = statuses.find((other) => other.fundId === fundId);
  return status?.holds[0]?.date === date ? status.heldNav?.toString() : undefined;
}

export async function decide(kind: string, fundId: string, date: string, flags: DecisionFlags): Promise<void> {
  const { by, approvedBy, reason, ref, pct, classId, payDate } = flags;
  const decisionOf = (amount: string | undefined): Input<'decisions'> => {
    const content = { kind, fundId, date, by, approvedBy, reason, ref, pct, amount, classId, payDate };
    return recordFrom('decisions', {
      ...content,
      id: flags.id ?? `${kind}-${date}-${digestOf(content).replaceAll(/\W/g, '').slice(0, 8)}`,
    });
  };
  let input = decisionOf(flags.amount);
  await withStream(settingsOf(flags), async (stream) => {
    if (!(await termsSent(stream)).some(({ id }) => id === fundId))
      throw new OperatorError(`There is no fund ${JSON.stringify(fundId)}. Nothing was sent.`);
    if (kind === 'approve' && flags.amount === undefined) {
      const nav = await heldNavOf(stream, fundId, date).catch((error: unknown) =>
        warn(`The held NAV could not be read: ${reasonOf(error)}`),
      );
      input = decisionOf(nav ?? undefined);
    }
    const sender = new Sender(stream, 30_000);
    await sender.send([input]).finally(() => sender.close());
  });
  const { id, amount } = input.record;
  const scope = amount
    ? ` It approves a NAV of ${figure(amount, 2)}, and no other.`
    : ' It approves whatever NAV that day has; --amount names one.';
  if (flags.json) sayJson({ id, amount });
  else say(`Sent decision ${id}.${kind === 'approve' ? scope : ''}`);
}

export async function verify(fundId: string | undefined, flags: Flags): Promise<void> {
  const verdict = await withStream(settingsOf(flags), (stream) =>
    withProgress('Verifying', (onProgress) => recompute(stream, { fundId, onProgress })),
  );
  const { days, events, differences } = verdict;
  if (days === 0 && differences.length === 0)
    throw new OperatorError(
      `No day${fundId === undefined ? '' : ` of ${fundId}`} has been published, so nothing was verified.`,
    );
  process.exitCode = differences.length > 0 ? 2 : 0;
  const rows = differences
    .slice(0, 200)
    .map(({ record, eventId, field, published, recomputed }) => [record, eventId, field, published, recomputed]);
  if (flags.json) sayJson(verdict);
  else say(`Verified ${count(days, 'day')} in ${count(events, 'event')}: ${count(differences.length, 'difference')}.`);
  if (!flags.json && rows.length > 0)
    console.log(asText({ header: ['Record', 'Event', 'Field', 'Published', 'Recomputed'], rows }, ''));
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
