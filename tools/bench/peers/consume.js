// `node consume.js batch|message COUNT`: reads that many trades with plain kafkajs, and prints records a second.
const { SchemaRegistry } = require('@kafkajs/confluent-schema-registry');
const { Type } = require('avsc');
const { Redis } = require('ioredis');
const { Kafka, logLevel } = require('kafkajs');
const { readFileSync } = require('node:fs');
const { performance } = require('node:perf_hooks');

const {
  NAVSTRIKE_BROKERS: brokers,
  NAVSTRIKE_REGISTRY_URL: host,
  NAVSTRIKE_REDIS_URL: redisUrl,
  NAVSTRIKE_PREFIX: prefix,
} = process.env;
const [mode, count] = process.argv.slice(2);
let began = 0;
let seen = 0;

function saw(records) {
  if ((seen += records) < Number(count)) return;
  console.log((1000 * seen) / (performance.now() - began));
  process.exit();
}

const HANDLERS = {
  batch() {
    const type = Type.forSchema(JSON.parse(readFileSync(require.resolve('../../../schemas/trades.avsc'), 'utf8')));
    return {
      async eachBatch({ batch }) {
        for (const { value } of batch.messages) type.decode(value, 5);
        saw(batch.messages.length);
      },
    };
  },
  message() {
    const registry = new SchemaRegistry({ host });
    const redis = new Redis(redisUrl);
    return {
      async eachMessage({ message: { value } }) {
        const { fundId, id } = await registry.decode(value);
        await redis.hset(`peer:${fundId}`, id, value);
        saw(1);
      },
    };
  },
};

async function main() {
  const consumer = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING }).consumer({
    groupId: `peer-${process.pid}`,
  });
  consumer.on(consumer.events.GROUP_JOIN, () => (began ||= performance.now()));
  await consumer.subscribe({ topics: [`${prefix}.trades`], fromBeginning: true });
  await consumer.run({ autoCommit: false, ...HANDLERS[mode]() });
}

void main();
