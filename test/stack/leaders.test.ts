import { recordFrom } from '../../src/book/plain-records';
import { recordsOf } from '../../src/stream/client/reading';
import { Sender } from '../../src/stream/client/sender';
import { startKafka } from '../../tools/stack/kafka';
import { eventually } from '../../tools/stack/processes';
import { scratch } from '../support/books';
import { afterTest, deploy } from './support/deployment';

test("nothing sent is lost when a partition moves to its neighbour's broker", async () => {
  const kafka = await startKafka(scratch(), { brokers: 2 });
  afterTest(() => Promise.all(kafka.nodes.map((node) => node.stop('SIGKILL'))));
  const { stream, topic } = await deploy({ NAVSTRIKE_BROKERS: kafka.addresses.join() });
  const sender = new Sender(stream, 60_000);
  const admin = stream.kafka.admin();
  afterTest(() => Promise.all([sender.close(), admin.disconnect()]));

  async function lead(...brokers: number[]) {
    const partitionAssignment = brokers.map((broker, partition) => ({ partition, replicas: [broker] }));
    await admin.alterPartitionReassignments({ topics: [{ topic: topic('prices'), partitionAssignment }] });
    await eventually('the move', async () => {
      const led = await stream.log.byLeader(await stream.log.placesOf(['prices']));
      return [...led].every(([broker, places]) => places.every(({ partition }) => brokers[partition] === broker));
    });
  }
  const send = (date: string, ids: string) =>
    sender.send([...ids].map((instrumentId) => recordFrom('prices', { instrumentId, date, price: '1' })));

  await lead(1, 2);
  await send('2025-03-03', 'ABCDEFGH');
  await lead(2, 2); // the producer still believes in the first
  await send('2025-03-04', 'ABCDEFGH');

  const sent: string[] = [];
  for await (const prices of recordsOf(stream, 'prices'))
    sent.push(...prices.flatMap(({ date, instrumentId }) => (date === '2025-03-04' ? instrumentId : [])));
  expect(sent.sort().join('')).toBe('ABCDEFGH');
}, 240_000);
