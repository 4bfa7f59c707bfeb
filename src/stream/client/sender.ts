import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy, inChunks, required } from '../../core/basics/collections';
import type { Input } from '../../core/model/events';
import { fundOf, plainName } from '../../core/model/refusals';
import type { RefusedArrival } from '../../engine/intake/arrivals';
import { isMarketKind } from '../../engine/market/access';
import type { Stream } from '../connection';
import { partitioner } from '../cuts';
import type { Cursor } from '../kafka/log';
import { TransactionWriter } from '../kafka/transactions';
import { REFUSAL_HEADER, SYNC_HEADER, type Sync } from '../messages';
import { SENDER_HEADER } from '../open-transactions';
import { OperatorError, reasonOf } from '../settings';

export type Sendable = Input | RefusedArrival;

/** Every strike waits this long for a sender that was killed, and up to 10 s more until the broker looks. */
export const SEND_TIMEOUT_MS = 40_000;

/** Few enough to be sent well within that. */
const RECORDS_A_TRANSACTION = 250_000;

/** The fund's id, else the instrument's, else the base currency. */
function keyOf(item: Sendable): string | null {
  if (item.kind === 'refusal') {
    const { fundId, about, id } = item.refusal;
    return fundId ?? about?.instrumentId ?? about?.base ?? id ?? null;
  }
  const { kind, record } = item;
  if (kind === 'instruments') return record.id;
  if (kind === 'rates') return record.base;
  return fundOf(kind, record) ?? ('instrumentId' in record ? record.instrumentId : undefined) ?? null;
}

/** A void acts on the opening rows that came before it. So it has a transaction, and with that a time, of its own. */
function transactionsOf(records: readonly Sendable[]): Sendable[][] {
  const voids = records.flatMap((item, index) =>
    item.kind === 'decisions' && item.record.kind === 'void' ? [index, index + 1] : [],
  );
  return [0, ...voids].flatMap((start, index) => [
    ...inChunks(records.slice(start, voids[index]), RECORDS_A_TRANSACTION),
  ]);
}

interface Landed {
  readonly last: Cursor;
  readonly lastTrigger: number;
}

async function sendAll(writer: TransactionWriter, onSent?: (count: number) => void): Promise<Landed> {
  const ends: Cursor[] = [];
  let sent = 0;
  await writer.send(({ kind, partition }, offset, count) => {
    ends.push({ kind, partition, offset: offset + count - 1 });
    onSent?.((sent += count));
  });
  const lastTrigger = ends.findLast(({ kind }) => kind === 'triggers')?.offset ?? -1;
  return { last: required(ends.at(-1), 'a batch'), lastTrigger };
}

/** Sends records once each, in transactions, so that a held day that is tried again sees a group whole, unless it is very large. */
export class Sender {
  private writer: TransactionWriter | undefined;
  private readonly transactionalId: string;

  constructor(
    private readonly stream: Stream,
    private readonly timeoutMs: number,
    /** Stops the sending, and aborts the transaction that is open. */
    private readonly signal?: AbortSignal,
  ) {
    this.transactionalId = `${stream.settings.prefix}.send-${randomUUID()}`;
  }

  async close(): Promise<void> {
    const { writer } = this;
    this.writer = undefined;
    await writer?.close();
  }

  /** Gives the offset of the last trigger, which is the `sync` if there is one, or -1. */
  async send(records: readonly Sendable[], sync?: Sync, onSent?: (count: number) => void): Promise<number> {
    let lastTrigger = -1;
    let sent = 0;
    const parts = records.length > 0 ? transactionsOf(records) : sync ? [[]] : [];
    for (const [index, part] of parts.entries()) {
      const offset = await this.sendTransaction(part, index === parts.length - 1 ? sync : undefined, (count) => {
        this.signal?.throwIfAborted();
        onSent?.(sent + count);
      });
      lastTrigger = Math.max(lastTrigger, offset);
      sent += part.length;
    }
    return lastTrigger;
  }

  private async sendTransaction(
    records: readonly Sendable[],
    sync: Sync | undefined,
    onSent: (count: number) => void,
  ): Promise<number> {
    let landed: Landed | undefined;
    for (const began = Date.now(); ; await sleep(500)) {
      try {
        const writer = (this.writer ??= await TransactionWriter.open(
          this.stream.settings,
          this.transactionalId,
          SEND_TIMEOUT_MS,
        ));
        // A commit that failed may have happened. Opening anew has settled it, and the log says which way.
        if (landed && (await this.isCommitted(landed.last))) return landed.lastTrigger;
        landed = undefined;
        await this.pack(writer, records, sync);
        landed = await sendAll(writer, onSent);
        await writer.commit();
        return landed.lastTrigger;
      } catch (error) {
        await this.close();
        this.signal?.throwIfAborted();
        if (Date.now() - began > this.timeoutMs || /not authorized|authorization failed|setup/i.test(reasonOf(error))) {
          throw error instanceof OperatorError
            ? error
            : new OperatorError(`Kafka did not take the records: ${reasonOf(error)}`);
        }
      }
    }
  }

  private async isCommitted(place: Cursor): Promise<boolean> {
    for await (const messages of this.stream.log.read({ ...place }, place.offset + 1))
      if (messages.length > 0) return true;
    return false;
  }

  /** Triggers keep their order in partition 0. No one sees them before the commit, so they cannot overtake the rest. */
  private async pack(writer: TransactionWriter, records: readonly Sendable[], sync: Sync | undefined): Promise<void> {
    const { log, registry } = this.stream;
    const byKind = groupBy(records, (item) => (item.kind === 'refusal' ? item.refusal.record : item.kind));
    const places = await log.placesOf([...byKind.keys()]);
    for (const [kind, items] of byKind) {
      const write = await registry.writer(kind);
      const queues = places.flatMap((place) => (place.kind === kind ? writer.queueFor(place) : []));
      const partitionOf = partitioner(queues.length);
      for (const item of items) {
        const key = keyOf(item);
        // A near miss of an instrument's name keeps its order with the records under the right one.
        const partition =
          kind === 'triggers' || key === null ? 0 : partitionOf(isMarketKind(kind) ? plainName(key) : key);
        const queue = required(queues[partition], 'a partition');
        const sender = queue.count === 0 ? { [SENDER_HEADER]: `${hostname()}, process ${process.pid}` } : undefined;
        if (item.kind === 'refusal')
          queue.add(key, null, { ...sender, [REFUSAL_HEADER]: JSON.stringify(item.refusal) });
        else queue.add(key, write(item.record), sender);
      }
    }
    if (sync) writer.queueFor({ kind: 'triggers', partition: 0 }).add(null, null, { [SYNC_HEADER]: sync });
  }
}
