/** Every reach into kafkajs 2.2.4's internals. It is pinned exactly, and nothing in it is changed. */
/* eslint-disable @typescript-eslint/no-require-imports */
import type { Broker, Cluster, Kafka } from 'kafkajs';

export const crc32c = require('kafkajs/src/protocol/recordBatch/crc32C') as (bytes: Buffer) => number;

export const { createErrorFromCode: errorOfCode } = require('kafkajs/src/protocol/error') as {
  createErrorFromCode: (code: number) => Error;
};

const READ_UNCOMMITTED = 0;

/**
 * kafkajs's connections and metadata, with no client on top. It lists offsets uncommitted: the admin client gives the
 * last stable offset and calls it `high`, so one open transaction would hide from a cut every record that was
 * acknowledged after it began. test/stack/kafkajs-traps.test.ts shows that.
 */
export function clusterOf(kafka: Kafka): Cluster {
  const factory = Object.getOwnPropertySymbols(kafka).find(
    ({ description }) => description === 'private:Kafka:createCluster',
  );
  const create = factory && (kafka as unknown as Record<symbol, (options: object) => Cluster>)[factory];
  if (!create) throw new Error('This is not kafkajs 2.2.4, the version that navstrike is made for');
  return create({ isolationLevel: READ_UNCOMMITTED, allowAutoTopicCreation: false, metadataMaxAge: 60_000 });
}

export interface Api {
  readonly apiName: string;
  readonly apiKey: number;
  readonly apiVersion: number;
}

/** Sends a request's body over kafkajs's connection to a broker, with its TLS and SASL, and gives the answer's body. */
export function exchange(broker: Broker, api: Api, body: Buffer): Promise<Buffer> {
  const { connectionPool } = broker as unknown as { connectionPool: { send(exchange: object): Promise<Buffer> } };
  const asItIs = (answer: Buffer): Buffer => answer;
  return connectionPool.send({
    request: { ...api, encode: () => ({ buf: body, buffer: body }) },
    response: { decode: asItIs, parse: asItIs },
  });
}

export interface ProducerIdentity {
  readonly transactionalId: string;
  readonly producerId: string;
  readonly producerEpoch: number;
}

/** The requests that kafkajs's own producer makes of a transaction's coordinator. */
export interface Coordinator {
  initProducerId(request: { transactionalId: string; transactionTimeout: number }): Promise<ProducerIdentity>;
  addPartitionsToTxn(
    request: ProducerIdentity & { topics: { topic: string; partitions: number[] }[] },
  ): Promise<unknown>;
  endTxn(request: ProducerIdentity & { transactionResult: boolean }): Promise<unknown>;
}

export function coordinatorOf(cluster: Cluster, transactionalId: string): Promise<Coordinator> {
  const ofTransactions = { groupId: transactionalId, coordinatorType: 1 };
  return cluster.findGroupCoordinator(ofTransactions) as Promise<unknown> as Promise<Coordinator>;
}
