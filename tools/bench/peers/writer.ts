/** Bare kafkajs and avsc, encoding and writing events that navstrike has published, in transactions of the same size. */
import { Type, type Schema } from 'avsc';
import type { Kafka, Producer } from 'kafkajs';
import { groupBy, inChunks } from '../../../dist/core/basics/collections';
import type { OutputKind } from '../../../dist/core/model/events';
import { OUTPUT_KINDS, schemaOf } from '../../../dist/records/schemas';
import { producerOf } from '../../stack/producer';

const TYPES = Object.fromEntries(
  OUTPUT_KINDS.map((kind) => [kind, Type.forSchema(schemaOf(kind) as Schema)]),
) as Record<OutputKind, Type>;

/** With its decimals still as bytes, so that writing it takes no conversion. */
export interface PlainEvent {
  readonly kind: OutputKind;
  readonly value: { readonly fundId: string };
}

export const plainEvent = (kind: OutputKind, message: Buffer): PlainEvent => ({
  kind,
  value: TYPES[kind].decode(message, 5).value,
});

const HEADER = Buffer.from([0, 0, 0, 0, 1]);

export async function bareProducer(kafka: Kafka, id: string): Promise<Producer> {
  const producer = producerOf(kafka, id);
  await producer.connect();
  await (await producer.transaction()).abort();
  return producer;
}

export async function writeEvents(
  producer: Producer,
  prefix: string,
  partition: number,
  events: readonly PlainEvent[],
): Promise<void> {
  const transaction = await producer.transaction();
  for (const chunk of inChunks(events, 2000)) {
    const topicMessages = [...groupBy(chunk, ({ kind }) => kind)].map(([kind, own]) => ({
      topic: `${prefix}.${kind}`,
      messages: own.map(({ value }) => ({
        key: value.fundId,
        partition,
        value: Buffer.concat([HEADER, TYPES[kind].toBuffer(value)]),
      })),
    }));
    await transaction.sendBatch({ topicMessages });
  }
  await transaction.commit();
}
