/** `answer.ts FILE`: bare kafkajs, answering each trigger with the events in the file. */
import { readFileSync } from 'node:fs';
import { Kafka, logLevel } from 'kafkajs';
import type { OutputKind } from '../../../dist/core/model/events';
import { bareProducer, plainEvent, writeEvents } from './writer';

async function main(): Promise<void> {
  const { NAVSTRIKE_BROKERS: brokers = '', NAVSTRIKE_PREFIX: prefix = '' } = process.env;
  const stored = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8')) as [OutputKind, string][];
  const events = stored.map(([kind, message]) => plainEvent(kind, Buffer.from(message, 'base64')));
  const kafka = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING });
  const producer = await bareProducer(kafka, `${prefix}.answer`);
  const consumer = kafka.consumer({ groupId: prefix, maxWaitTimeInMs: 200 });
  await consumer.subscribe({ topics: [`${prefix}.triggers`], fromBeginning: true });
  await consumer.run({ autoCommit: false, eachMessage: () => writeEvents(producer, prefix, 0, events) });
  console.log('ready');
}

void main();
