/**
 * The member of the consumer group, which shares out the work. It runs on a thread of its own, reads nothing and commits
 * no offset, so that neither a backlog nor a long strike holds up its heartbeat.
 */
import type { Consumer } from 'kafkajs';
import { parentPort, workerData } from 'node:worker_threads';
import { INPUT_KINDS } from '../../records/schemas';
import { connected, kafkaClient } from '../kafka/client';
import { KafkaLog } from '../kafka/log';
import { reasonOf, topicOf } from '../settings';
import { ignoringFailure, Notifier } from '../waiting';
import type { MemberCommand, MemberOptions, MemberReport } from './membership';

const POLL_EVERY_MS = 1000;
const RETRY_AFTER_MS = 250;

/** A process with a thread that is stuck for so long gives its work to the others. Java's `max.poll.interval.ms` is the same. */
const STUCK_AFTER_MS = 300_000;

const { settings, sessionTimeout } = workerData as MemberOptions;
const kafka = kafkaClient(settings);
const log = new KafkaLog(kafka, settings);
const topics = [...INPUT_KINDS, 'closes' as const].map((kind) => topicOf(settings, kind));
const wake = new Notifier();
const main = { heardAt: Date.now(), isStopping: false };

const report = (message: MemberReport): void => parentPort?.postMessage(message);
const isWanted = (): boolean => !main.isStopping && Date.now() - main.heardAt < STUCK_AFTER_MS;
const countPartitions = async (): Promise<number> => (await log.placesOf(INPUT_KINDS)).length;

async function stayInGroup(consumer: Consumer): Promise<void> {
  const partitions = await countPartitions();
  let crash = undefined as Error | undefined;
  consumer.on(consumer.events.CRASH, ({ payload }) => {
    crash = payload.error;
    wake.notify();
  });
  const stopListening = consumer.on(consumer.events.GROUP_JOIN, ({ payload: { memberAssignment } }) => {
    consumer.pause(topics.map((topic) => ({ topic })));
    const shards = memberAssignment[topicOf(settings, 'closes')] ?? [];
    const inputs = INPUT_KINDS.flatMap((kind) =>
      (memberAssignment[topicOf(settings, kind)] ?? []).map((partition) => ({ kind, partition })),
    );
    report({ is: 'joined', assignment: { shards, inputs } });
  });
  try {
    await consumer.subscribe({ topics });
    await consumer.run({ autoCommit: false });
    for (; isWanted(); await wake.wait(POLL_EVERY_MS)) {
      if (crash) throw crash;
      if ((await countPartitions().catch(() => 0)) > partitions) return;
    }
  } finally {
    stopListening();
  }
}

/** kafkajs's consumer is replaced after any failure, and whenever an input topic gains partitions. */
async function run(): Promise<void> {
  for (; !main.isStopping; await wake.wait(RETRY_AFTER_MS)) {
    if (!isWanted()) continue;
    const consumer = kafka.consumer({
      groupId: settings.prefix,
      sessionTimeout,
      rebalanceTimeout: sessionTimeout,
      heartbeatInterval: Math.min(1000, sessionTimeout / 6),
      maxWaitTimeInMs: 200,
      allowAutoTopicCreation: false,
      retry: { retries: 4, restartOnFailure: () => Promise.resolve(false) },
    });
    const problem = await connected(consumer, settings)
      .then(stayInGroup)
      .then(() => undefined, reasonOf);
    report({ is: 'left', problem });
    await ignoringFailure(consumer.disconnect());
  }
  process.exit(); // ends only this thread
}

parentPort?.on('message', (command: MemberCommand) => {
  if (command !== 'stop') main.heardAt = command;
  else {
    main.isStopping = true;
    wake.notify();
  }
});
void run();
