import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Producer } from 'kafkajs';
import { groupBy } from '../../core/basics/collections';
import type { Input, InputKind } from '../../core/events';
import { fundOf, type Refusal } from '../../core/intake/refusals';
import type { Stream } from '../connection';
import { connected, inSendableChunks, producerOf, type Outgoing } from '../kafka/client';
import { REFUSAL_HEADER, SYNC_HEADER, type Sync } from '../messages';
import { OperatorError, reasonOf, topicOf } from '../settings';
import { quietly, within } from '../waiting';

export type Sendable = Input | { readonly kind: 'refusal'; readonly refusal: Refusal };

/** The most that a broker allows by default. */
const TRANSACTION_TIMEOUT_MS = 900_000;

/** The fund's id, else the instrument's, else the base currency. */
function keyOf({ kind, record }: Input): string | null {
  if (kind === 'instruments') return record.id;
  if (kind === 'rates') return record.base;
  return fundOf(kind, record) ?? ('instrumentId' in record ? record.instrumentId : undefined) ?? null;
}

/** Sends records in transactions, so that a held day that is tried again sees each group whole or not at all. */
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

  /** Triggers go last, and all to partition 0, which keeps their order. Gives the offset of the `sync`. */
  async send(records: readonly Sendable[], sync?: Sync, onSent?: (count: number) => void): Promise<number> {
    const byKind = groupBy(records, (item) => (item.kind === 'refusal' ? item.refusal.record : item.kind));
    const triggers = byKind.get('triggers') ?? [];
    byKind.delete('triggers');
    for (const began = Date.now(); ; await sleep(500)) {
      try {
        return await this.transact([...byKind, ['triggers', triggers]], sync, onSent);
      } catch (error) {
        // The next producer aborts what this one left open. If it was committed after all, the records come twice, as duplicates.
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

  private async messagesOf(kind: InputKind, items: readonly Sendable[]): Promise<Outgoing[]> {
    const write = this.writers.get(kind) ?? (await this.stream.registry.writer(kind));
    this.writers.set(kind, write);
    const partition = kind === 'triggers' ? 0 : undefined;
    return items.map((item) =>
      item.kind === 'refusal'
        ? {
            key: item.refusal.fundId ?? null,
            value: null,
            partition,
            headers: { [REFUSAL_HEADER]: JSON.stringify(item.refusal) },
          }
        : { key: keyOf(item), value: write(item.record), partition },
    );
  }

  private async transact(
    topics: readonly [InputKind, Sendable[]][],
    sync: Sync | undefined,
    onSent?: (count: number) => void,
  ): Promise<number> {
    const { kafka, settings } = this.stream;
    const producer =
      this.producer ??
      (await connected((this.producer = producerOf(kafka, this.transactionalId, TRANSACTION_TIMEOUT_MS)), settings));
    const transaction = await within(30_000, 'Beginning a transaction', producer.transaction());
    let [sent, last] = [0, -1];
    for (const [kind, items] of topics) {
      const marker =
        kind === 'triggers' && sync ? [{ key: null, value: null, partition: 0, headers: { [SYNC_HEADER]: sync } }] : [];
      for (const messages of inSendableChunks([...(await this.messagesOf(kind, items)), ...marker])) {
        const [written] = await within(
          45_000,
          'Sending',
          transaction.send({ topic: topicOf(settings, kind), messages }),
        );
        last = Number(written?.baseOffset) + messages.length - 1;
        onSent?.((sent += messages.length));
      }
    }
    await within(45_000, 'Committing', transaction.commit());
    return last;
  }
}
