/** Each fault of kafkajs that navstrike mends, shown on the library as it comes. If one of these fails, its mend can go. */
import { execute, succeeded } from '../../stack/navstrike';
import { deploy } from './support/deployment';

const PLAIN_READER = `
  const { Kafka, logLevel } = require('kafkajs');
  if (process.env.MENDED) require('./dist/stream/kafka/internals').mendAbortedTransactions();
  const consumer = new Kafka({ brokers: [process.env.NAVSTRIKE_BROKERS], logLevel: logLevel.NOTHING }).consumer({ groupId: 'g' + process.pid });
  const eachMessage = async ({ message: { value } }) => (console.log(String(value)), String(value) === 'end' && process.exit());
  consumer.subscribe({ topics: [process.env.TOPIC], fromBeginning: true }).then(() => consumer.run({ eachMessage }));`;

test('it delivers an aborted record when transactions overlap, unless it is mended', async () => {
  const { env, producer, topic } = await deploy();
  const message = (value: string) => ({ topic: topic('cash'), messages: [{ partition: 0, value }] });
  const [a, b] = [await (await producer('a')).transaction(), await (await producer('b')).transaction()];
  await a.send(message('aborted by a'));
  await b.send(message('aborted by b'));
  await b.abort();
  await a.abort();
  await (await producer()).send(message('end'));
  const read = async (MENDED: string) =>
    succeeded(await execute(process.execPath, ['-e', PLAIN_READER], { ...env, TOPIC: topic('cash'), MENDED })).stdout;
  expect([await read(''), await read('yes')]).toEqual(['aborted by a\nend\n', 'end\n']);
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
