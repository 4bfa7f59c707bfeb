// `node consume.js COUNT`: reads that many trades with plain kafkajs and avsc, and prints records a second.
const { Type } = require('avsc');
const { Kafka, logLevel } = require('kafkajs');
const { readFileSync } = require('node:fs');
const { performance } = require('node:perf_hooks');

const { NAVSTRIKE_BROKERS: brokers, NAVSTRIKE_PREFIX: prefix } = process.env;
const type = Type.forSchema(JSON.parse(readFileSync(require.resolve('../../../schemas/trades.avsc'), 'utf8')));
let began = 0;
let seen = 0;

async function eachBatch({ batch }) {
  for (const { value } of batch.messages) type.decode(value, 5);
  if ((seen += batch.messages.length) < Number(process.argv[2])) return;
  console.log((1000 * seen) / (performance.now() - began));
  process.exit();
}

async function main() {
  const consumer = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING }).consumer({
    groupId: `peer-${process.pid}`,
  });
  consumer.on(consumer.events.GROUP_JOIN, () => (began ||= performance.now()));
  await consumer.subscribe({ topics: [`${prefix}.trades`], fromBeginning: true });
  await consumer.run({ autoCommit: false, eachBatch });
}

void main();
