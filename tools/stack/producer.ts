import { Partitioners, type Kafka, type Producer } from 'kafkajs';

/** Plain kafkajs, as an upstream system or a peer of the benchmark would use it. */
export const producerOf = (kafka: Kafka, transactionalId?: string): Producer =>
  kafka.producer({
    transactionalId,
    idempotent: transactionalId !== undefined,
    maxInFlightRequests: 1,
    allowAutoTopicCreation: false,
    createPartitioner: Partitioners.DefaultPartitioner,
    // The broker is still closing the last transaction when the next begins, and the first retry would wait 300 ms.
    retry: { initialRetryTime: 3, multiplier: 1.4, maxRetryTime: 300, retries: 25 },
  });
