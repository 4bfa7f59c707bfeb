import {
  Kafka,
  logLevel,
  PartitionAssigners,
  type Cluster,
  type PartitionAssigner,
  type RetryOptions,
  type SASLOptions,
} from 'kafkajs';
import { required } from '../../core/basics/collections';
import { OperatorError, reasonOf, type Settings } from '../settings';
import { within } from '../waiting';
import { registerCodecs } from './compression';
import { mendKafkajs } from './mends';
import { tokenProvider } from './oauth';

export const REQUEST_TIMEOUT_MS = 20_000;

const FAIL_SOON: RetryOptions = { initialRetryTime: 50, maxRetryTime: 500, retries: 3 };

function saslOptions(sasl: NonNullable<Settings['sasl']>): SASLOptions {
  if (sasl.mechanism === 'oauthbearer') return { mechanism: sasl.mechanism, oauthBearerProvider: tokenProvider(sasl) };
  return { ...sasl }; // a copy, since kafkajs writes into it
}

export function kafkaClient({ brokers, prefix, kafkaTls, sasl }: Settings, retry = FAIL_SOON): Kafka {
  mendKafkajs();
  registerCodecs();
  return new Kafka({
    clientId: prefix,
    brokers: [...brokers],
    ssl: kafkaTls,
    sasl: sasl && saslOptions(sasl),
    connectionTimeout: 5000,
    requestTimeout: REQUEST_TIMEOUT_MS,
    retry,
    logLevel: logLevel.NOTHING,
  });
}

/**
 * kafkajs's connections and metadata, which it hands to a consumer's partition assigner. That consumer never joins its
 * group. The cluster lists offsets uncommitted: the admin client gives the last stable offset and calls it `high`, so one
 * open transaction would hide from a cut every record that was acknowledged after it began.
 */
export function clusterOf(kafka: Kafka): Cluster {
  let handed: Cluster | undefined;
  const assigner: PartitionAssigner = (config) => {
    handed = config.cluster;
    return PartitionAssigners.roundRobin(config);
  };
  kafka.consumer({
    groupId: 'never-joined',
    partitionAssigners: [assigner],
    readUncommitted: true,
    allowAutoTopicCreation: false,
    metadataMaxAge: 60_000,
  });
  return required(handed, 'a cluster');
}

export async function connected<T extends { connect(): Promise<void> }>(client: T, { brokers }: Settings): Promise<T> {
  try {
    await within(15_000, 'connecting', client.connect());
    return client;
  } catch (error) {
    throw new OperatorError(`Kafka at ${brokers.join()} cannot be reached: ${reasonOf(error)}`);
  }
}
