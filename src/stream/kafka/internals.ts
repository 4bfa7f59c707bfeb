/**
 * Every reach into kafkajs 2.2.4's internals. It is pinned exactly, and the mends are made at run time, so that they
 * hold in an installed package too. test/stack/kafkajs-traps.test.ts shows each fault without its mend.
 */
import type { Cluster, Kafka, KafkaMessage } from 'kafkajs';

export type FetchedMessage = KafkaMessage & {
  isControlRecord: boolean;
  readonly batchContext: { readonly producerId: string; readonly inTransaction: boolean };
};

export interface FetchedPartition {
  readonly partition: number;
  readonly messages: FetchedMessage[];
  abortedTransactions: readonly { readonly producerId: string; readonly firstOffset: string }[];
}

export interface FetchResponse {
  readonly responses: readonly { readonly topicName: string; readonly partitions: readonly FetchedPartition[] }[];
}

const isAbortMarker = ({ isControlRecord, key }: FetchedMessage): boolean =>
  isControlRecord && key?.readInt16BE(2) === 0;

/**
 * kafkajs takes the broker's list of aborted transactions as sorted, which it is not, and opens only one of them for
 * each record, so it delivers aborted records when transactions overlap. This passes them off as control records, which
 * kafkajs hides while still counting their offsets.
 */
function hideAborted(fetched: FetchedPartition): void {
  const waiting = fetched.abortedTransactions.toSorted((a, b) => Number(b.firstOffset) - Number(a.firstOffset));
  if (waiting.length === 0) return;
  const aborting = new Set<string>();
  for (const message of fetched.messages) {
    for (let next = waiting.at(-1); next && Number(next.firstOffset) <= Number(message.offset); next = waiting.at(-1)) {
      aborting.add(next.producerId);
      waiting.pop();
    }
    const { producerId, inTransaction } = message.batchContext;
    if (isAbortMarker(message)) aborting.delete(producerId);
    else if (inTransaction && aborting.has(producerId)) message.isControlRecord = true;
  }
  fetched.abortedTransactions = [];
}

type Fetch = (this: unknown, request: unknown) => Promise<FetchResponse>;
let isMended = false;

/** Mends every kafkajs consumer in the process. */
export function mendAbortedTransactions(): void {
  if (isMended) return;
  isMended = true;
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { prototype } = require('kafkajs/src/broker') as { prototype: { fetch: Fetch } };
  const { fetch } = prototype;
  prototype.fetch = async function (request) {
    const response = await fetch.call(this, request);
    for (const { partitions } of response.responses) partitions.forEach(hideAborted);
    return response;
  };
}

const READ_UNCOMMITTED = 0;
export const READ_COMMITTED = 1;

/**
 * A cluster object that lists offsets uncommitted. The admin client gives the last stable offset and calls it `high`,
 * so one open transaction would hide from a cut every record that was acknowledged after it began.
 */
export function uncommittedCluster(kafka: Kafka): Cluster {
  const factory = Object.getOwnPropertySymbols(kafka).find(
    ({ description }) => description === 'private:Kafka:createCluster',
  );
  const create = factory && (kafka as unknown as Record<symbol, (options: object) => Cluster>)[factory];
  if (!create) throw new Error('This is not kafkajs 2.2.4, the version that navstrike is made for');
  return create({ isolationLevel: READ_UNCOMMITTED, allowAutoTopicCreation: false, metadataMaxAge: 60_000 });
}
