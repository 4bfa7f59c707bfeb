import { Kafka, logLevel, type SASLOptions } from 'kafkajs';
import { OperatorError, reasonOf, type Settings } from '../settings';
import { within } from '../waiting';

export const REQUEST_TIMEOUT_MS = 20_000;

export const kafkaClient = ({ brokers, prefix, kafkaTls, sasl }: Settings): Kafka =>
  new Kafka({
    clientId: prefix,
    brokers: [...brokers],
    ssl: kafkaTls,
    sasl: sasl && ({ ...sasl } as SASLOptions), // a copy, since kafkajs writes into it
    connectionTimeout: 5000,
    requestTimeout: REQUEST_TIMEOUT_MS,
    retry: { initialRetryTime: 50, maxRetryTime: 500, retries: 3 },
    logLevel: logLevel.NOTHING,
  });

export async function connected<T extends { connect(): Promise<void> }>(client: T, { brokers }: Settings): Promise<T> {
  try {
    await within(15_000, 'connecting', client.connect());
    return client;
  } catch (error) {
    throw new OperatorError(`Kafka at ${brokers.join()} cannot be reached: ${reasonOf(error)}`);
  }
}
