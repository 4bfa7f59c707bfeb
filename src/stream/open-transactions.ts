/** Who keeps a cut waiting. */
import type { Instant } from '../core/basics/days';
import type { Stream } from './connection';
import { Message } from './kafka/fetching';
import type { Cursor } from './kafka/log';
import { topicOf } from './settings';

/** On the first record that `send` puts into each partition: its host and process. */
export const SENDER_HEADER = 'navstrike-sender';

export interface OpenTransaction {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
  /** Kafka's id of the producer, as `kafka-transactions.sh list` shows it. */
  readonly producerId: string;
  readonly sender: string | undefined;
  readonly since: Instant;
}

/** The oldest that is open in each of these partitions. Each cursor is at its partition's end. */
export async function openTransactions(
  { log, settings }: Pick<Stream, 'log' | 'settings'>,
  ends: readonly Cursor[],
): Promise<OpenTransaction[]> {
  const found = ends.map(async (end): Promise<OpenTransaction | []> => {
    const { lastStable: offset } = await log.peek(end);
    const { first } = offset < end.offset ? await log.peek({ ...end, offset }) : { first: undefined };
    if (!first) return [];
    const message = new Message(first);
    return {
      topic: topicOf(settings, end.kind),
      partition: end.partition,
      offset,
      producerId: first.batchContext.producerId,
      sender: message.header(SENDER_HEADER)?.slice(0, 200),
      since: message.at,
    };
  });
  return (await Promise.all(found)).flat();
}

export function describeTransaction({ topic, partition, offset, producerId, sender, since }: OpenTransaction): string {
  const who = sender === undefined ? '' : `, which is navstrike send on ${JSON.stringify(sender)},`;
  return `Producer ${producerId}${who} has had a transaction open in ${topic} partition ${partition} since ${new Date(since).toISOString()}, from offset ${offset}.`;
}
