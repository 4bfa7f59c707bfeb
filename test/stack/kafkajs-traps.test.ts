/** Each fault of kafkajs that navstrike goes round, shown on the library as it comes. */
import { execute, succeeded } from '../../tools/stack/navstrike';
import { deploy } from './support/deployment';

const PLAIN_READER = `
  const { Kafka, logLevel } = require('kafkajs');
  const consumer = new Kafka({ brokers: [process.env.NAVSTRIKE_BROKERS], logLevel: logLevel.NOTHING }).consumer({ groupId: 'g' + process.pid });
  const eachMessage = async ({ message: { value } }) => (console.log(String(value)), String(value) === 'end' && process.exit());
  consumer.subscribe({ topics: [process.env.TOPIC], fromBeginning: true }).then(() => consumer.run({ eachMessage }));`;

test('it delivers an aborted record when transactions overlap, and our reader does not', async () => {
  const { env, stream, producer, topic } = await deploy();
  const message = (value: string) => ({ topic: topic('cash'), messages: [{ partition: 0, value }] });
  const a = await (await producer('a')).transaction();
  const b = await (await producer('b')).transaction();
  await a.send(message('aborted by a'));
  await b.send(message('aborted by b'));
  await b.abort();
  await a.abort();
  await (await producer()).send(message('end'));
  const plain = await execute(process.execPath, ['-e', PLAIN_READER], { ...env, TOPIC: topic('cash') });
  const ours: string[] = [];
  for await (const messages of stream.log.read({ kind: 'cash', partition: 0, offset: 0 }, 5))
    ours.push(...messages.map(({ value }) => String(value)));
  expect([succeeded(plain).stdout, ours]).toEqual(['aborted by a\nend\n', ['end']]);
});

test("its admin client's high offset stops at an open transaction, and a cut does not", async () => {
  const { stream, producer, topic } = await deploy();
  const message = { topic: topic('cash'), messages: [{ partition: 0, value: 'x' }] };
  const open = await (await producer('a')).transaction();
  await open.send(message);
  await (await producer()).send(message);
  const admin = stream.kafka.admin();
  const offsets = await admin.fetchTopicOffsets(topic('cash')).finally(() => admin.disconnect());
  expect([
    offsets.find(({ partition }) => partition === 0)?.high,
    (await stream.log.inputCut('high'))['cash/0'],
  ]).toEqual(['0', 2]);
  await open.abort();
});
