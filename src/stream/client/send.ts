/** Publishes a book in its recorded order. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Book } from '../../book/book';
import { append, groupBy, sortedBy } from '../../core/basics/collections';
import { noEvents, type Events } from '../../core/model/events';
import type { FundTerms } from '../../core/model/records';
import { rejectionsOf } from '../../core/model/refusals';
import { withEntry } from '../../core/model/terms';
import type { Cut } from '../../engine/state/sections';
import { INPUT_KINDS, OUTPUT_KINDS } from '../../records/schemas';
import type { Stream } from '../connection';
import { sourceOf } from '../cuts';
import type { Cursor } from '../kafka/log';
import { readMessage } from '../messages';
import { OperatorError, reasonOf } from '../settings';
import { decodeAll, extentsOf } from './reading';
import { Sender, type Sendable } from './sender';

export interface SendOptions {
  /** With it, the outcomes are waited for and handed over. */
  readonly publish?: (events: Events) => void;
  /** How long to wait with no word from `serve`, or from Kafka. */
  readonly timeoutMs: number;
  /** Stops it. A transaction that is open is aborted. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (sent: number, total: number) => void;
}

/** The terms that have been sent so far, in the order of their dates. */
export async function termsSent(stream: Stream): Promise<FundTerms[]> {
  const terms: FundTerms[] = [];
  for (const extent of await extentsOf(stream, await stream.log.placesOf(['funds']))) {
    for await (const messages of stream.log.read(extent, extent.end, true)) {
      await stream.registry.prepare('funds', messages);
      for (const reading of messages.map((message) => readMessage(stream.registry, 'funds', message, () => ''))) {
        if (reading.kind === 'funds') terms.push(reading.record);
      }
    }
  }
  const histories = [...groupBy(terms, ({ id }) => id).values()].flatMap((own) =>
    own.reduce<FundTerms[]>(withEntry, []),
  );
  return sortedBy(histories, ({ from = '' }) => from);
}

async function withRetries<T>(timeoutMs: number, work: () => Promise<T>): Promise<T> {
  for (const began = Date.now(); ; await sleep(300)) {
    try {
      return await work();
    } catch (error) {
      if (Date.now() - began > timeoutMs) throw new OperatorError(reasonOf(error));
    }
  }
}

/** Follows the `cuts` topic until every shard has answered the sync at `offset`. Gives how many funds are held. */
export async function awaitReceipts(
  stream: Stream,
  cursors: readonly Cursor[],
  offset: number,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<number> {
  const held = new Map<number, number>();
  for (let heardAt = Date.now(); held.size < stream.shards;) {
    for (const { messages } of await withRetries(timeoutMs, () => stream.log.fetch(cursors, 100))) {
      for (const { shard, cut, answered, heldFunds } of await withRetries(timeoutMs, () =>
        decodeAll(stream, 'cuts', messages),
      )) {
        heardAt = Date.now();
        if (answered && ((JSON.parse(cut) as Cut)[sourceOf('triggers', 0)] ?? 0) > offset) held.set(shard, heldFunds);
      }
    }
    signal?.throwIfAborted();
    if (Date.now() - heardAt > timeoutMs) {
      throw new OperatorError(
        `No answer came in ${timeoutMs / 1000} s. Is navstrike serve running with prefix ${stream.settings.prefix}? What was sent is kept.`,
      );
    }
  }
  return [...held.values()].reduce((total, count) => total + count, 0);
}

async function handOver(
  stream: Stream,
  cursors: readonly Cursor[],
  publish: (events: Events) => void,
  timeoutMs: number,
): Promise<void> {
  const ends = await withRetries(timeoutMs, () => stream.log.offsets(cursors, 'high'));
  for (const [index, cursor] of cursors.entries()) {
    const kind = cursor.kind as keyof Events;
    while (cursor.offset < (ends[index]?.offset ?? 0)) {
      const [fetched] = await withRetries(timeoutMs, () => stream.log.fetch([cursor], 100));
      const messages = fetched?.messages ?? [];
      publish({ ...noEvents(), [kind]: await withRetries(timeoutMs, () => decodeAll(stream, kind, messages)) });
    }
  }
}

/**
 * A trigger must not see what was recorded after it, and a held day is tried again at each instant. So after each step
 * that has a trigger, or comes while a fund is held, this waits for `serve` before it sends the next.
 * Gives how many funds are held, if it waited to know.
 */
export async function sendBook(
  stream: Stream,
  { steps, orphans }: Book,
  { publish, timeoutMs, signal, onProgress }: SendOptions,
): Promise<number> {
  const { log } = stream;
  const sender = new Sender(stream, timeoutMs, signal);
  const [receipts, outputs] = await withRetries(timeoutMs, async () => {
    await log.placesOf(INPUT_KINDS);
    return [
      await log.offsets(await log.placesOf(['cuts']), 'high'),
      await log.offsets(await log.placesOf(OUTPUT_KINDS), 'high'),
    ];
  });
  const total = steps.reduce((count, { arrivals, triggers }) => count + arrivals.length + triggers.length, 0);
  let waiting: Sendable[] = [];
  let sent = 0;
  let held = 0;
  try {
    for (const [index, { arrivals, triggers }] of steps.entries()) {
      append(waiting, arrivals);
      append(waiting, triggers);
      const isLast = index === steps.length - 1;
      if (!isLast && triggers.length === 0 && held === 0) continue;
      const sync = !isLast ? 'held' : publish && 'all';
      const offset = await sender.send(waiting, sync, (count) => onProgress?.(Math.min(sent + count, total), total));
      sent += waiting.length;
      waiting = [];
      if (sync) held = await awaitReceipts(stream, receipts, offset, timeoutMs, signal);
    }
  } finally {
    await sender.close();
  }
  if (!publish) return 0;
  await handOver(stream, outputs, publish, timeoutMs);
  publish(rejectionsOf(orphans));
  return held;
}
