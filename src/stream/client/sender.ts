import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Producer, Transaction } from 'kafkajs';
import { groupBy } from '../../core/basics/collections';
import type { Input, InputKind } from '../../core/events';
import { fundOf, type Refusal } from '../../core/intake/refusals';
import type { Stream } from '../connection';
import { partitioner } from '../cuts';
import { connected, inSendableChunks, producerOf, type Outgoing } from '../kafka/client';
import type { Cursor } from '../kafka/log';
import { REFUSAL_HEADER, SYNC_HEADER, type Sync } from '../messages';
import { OperatorError, reasonOf, topicOf } from '../settings';
import { quietly, within } from '../waiting';

export type Sendable = Input | { readonly kind: 'refusal'; readonly refusal: Refusal };

/** The most that a broker allows by default. */
const TRANSACTION_TIMEOUT_MS = 900_000;

/** The fund's id, else the instrument's, else the base currency. */
function keyOf(item: Sendable): string | null {
  if (item.kind === 'refusal') return item.refusal.fundId ?? item.refusal.id ?? null;
  const { kind, record } = item;
  if (kind === 'instruments') return record.id;
  if (kind === 'rates') return record.base;
  return fundOf(kind, record) ?? ('instrumentId' in record ? record.instrumentId : undefined) ?? null;
}

/** Sends records once each, in transactions, so that a held day that is tried again sees a group whole or not at all. */
export class Sender {
  private producer: Producer | undefined;
  private readonly transactionalId: string;
  private readonly writers = new Map<InputKind, (record: object) => Buffer>();

  constructor(
    private readonly stream: Stream,
    private readonly patienceMs: number,
  ) {
    this.transactionalId = `${stream.settings.prefix}.send-${randomUUID()}`;
  }

  async close(): Promise<void> {
    const { producer } = this;
    this.producer = undefined;
    await quietly(producer?.disconnect());
  }

  /** Gives the offset of the last message, which is the `sync` if there is one. */
  async send(records: readonly Sendable[], sync?: Sync, onSent?: (count: number) => void): Promise<number> {
    let last: Cursor | undefined;
    for (const began = Date.now(); ; await sleep(500)) {
      try {
        const transaction = await this.begin();
        // A commit that failed may have happened. Beginning anew has settled it, and the log says which way.
        if (last && (await this.isCommitted(last))) {
          await transaction.abort();
          return last.offset;
        }
        last = undefined;
        last = await this.write(transaction, records, sync, onSent);
        await within(45_000, 'Committing', transaction.commit());
        return last?.offset ?? -1;
      } catch (error) {
        await this.close();
        if (
          Date.now() - began > this.patienceMs ||
          /not authorized|authorization failed|setup/i.test(reasonOf(error))
        ) {
          throw error instanceof OperatorError
            ? error
            : new OperatorError(`Kafka did not take the records: ${reasonOf(error)}`);
        }
      }
    }
  }

  private async begin(): Promise<Transaction> {
    const { kafka, settings } = this.stream;
    if (!this.producer)
      await connected((this.producer = producerOf(kafka, this.transactionalId, TRANSACTION_TIMEOUT_MS)), settings);
    return within(30_000, 'Beginning a transaction', this.producer.transaction());
  }

  private async isCommitted(place: Cursor): Promise<boolean> {
    for await (const messages of this.stream.log.read({ ...place }, place.offset + 1))
      if (messages.length > 0) return true;
    return false;
  }

  /** By leader, since kafkajs can repeat a send that goes to several brokers. Triggers keep their order in partition 0. */
  private async messagesOf(kind: InputKind, items: readonly Sendable[]): Promise<Outgoing[][]> {
    const { log, registry } = this.stream;
    const write = this.writers.get(kind) ?? (await registry.writer(kind));
    this.writers.set(kind, write);
    const leaders = await Promise.all((await log.placesOf([kind])).map((place) => log.leaderOf(place)));
    const partitionOf = partitioner(leaders.length);
    const messages = items.map((item) => {
      const key = keyOf(item);
      const partition = kind === 'triggers' || key === null ? 0 : partitionOf(key);
      if (item.kind !== 'refusal') return { key, partition, value: write(item.record) };
      return { key, partition, value: null, headers: { [REFUSAL_HEADER]: JSON.stringify(item.refusal) } };
    });
    return [...groupBy(messages, ({ partition }) => leaders[partition]).values()];
  }

  /** Triggers go last. Gives where the last message lies. */
  private async write(
    transaction: Transaction,
    records: readonly Sendable[],
    sync?: Sync,
    onSent?: (count: number) => void,
  ): Promise<Cursor | undefined> {
    const byKind = [...groupBy(records, (item) => (item.kind === 'refusal' ? item.refusal.record : item.kind))];
    let [sent, last] = [0, undefined as Cursor | undefined];
    const send = async (kind: InputKind, messages: Outgoing[]): Promise<void> => {
      const written = await within(
        45_000,
        'Sending',
        transaction.send({ topic: topicOf(this.stream.settings, kind), messages }),
      );
      // When a partition moves to a broker that has answered already, kafkajs's retry leaves it out and reports success.
      const acknowledged = new Set(written.map(({ partition }) => partition));
      if (messages.some(({ partition = 0 }) => !acknowledged.has(partition)))
        throw new Error(`a partition of ${kind} changed its leader`);
      const partition = messages.at(-1)?.partition ?? 0;
      const count = messages.filter((message) => message.partition === partition).length;
      last = {
        kind,
        partition,
        offset: Number(written.find((part) => part.partition === partition)?.baseOffset) + count - 1,
      };
      onSent?.((sent += messages.length));
    };
    for (const [kind, items] of byKind.sort(([a], [b]) => Number(a === 'triggers') - Number(b === 'triggers'))) {
      for (const chunk of (await this.messagesOf(kind, items)).flatMap(inSendableChunks)) await send(kind, chunk);
    }
    if (sync) await send('triggers', [{ key: null, value: null, partition: 0, headers: { [SYNC_HEADER]: sync } }]);
    return last;
  }
}
