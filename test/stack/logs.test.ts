/** A broker whose log is not what was written to it, or that answers slowly. */

import { setTimeout as sleep } from 'node:timers/promises';
import { filesOf } from '../../src/book/writing';
import { Decimal } from '../../src/core/basics/decimal';
import { decimalToBytes } from '../../src/records/decimal-bytes';
import { setup } from '../../src/stream/setup';
import { settingsFor } from '../../src/stream/topic-settings';
import { administer, configureTopic } from '../../tools/stack/admin';
import { flipBit, setQuota } from '../../tools/stack/kafka';
import { succeeded } from '../../tools/stack/navstrike';
import { eventually } from '../../tools/stack/processes';
import { bookOf, cash, fund, holding, merged, price, through, TUE, WED } from '../support/books';
import { awaitProblem, deploy } from './support/deployment';

const income = (id: string, amount: number, date = TUE) => cash(id, date, 'income', amount);

test('nothing is priced from a batch with a flipped bit, and work goes on once it is repaired', async () => {
  const { spawn, send, topic, outputs, awaitOutputs } = await deploy();
  await send(fund(), holding('X', 100), price('X', TUE, 40), through(TUE));
  const flip = (find: (segment: Buffer) => number) =>
    flipBit(process.env.SHARED_STACK_FOLDER!, 1, `${topic('prices')}-0`, find);
  const position = flip((segment) => segment.indexOf(decimalToBytes(new Decimal(40), 12)));
  const instance = await spawn();
  const place = `${topic('prices')} partition 0 cannot be read from offset 0: the batch at offset 0 fails its checksum`;
  await awaitProblem(instance, place);
  expect([instance.server.log.includes(place), await outputs('valuations')]).toEqual([true, []]);
  flip(() => position);
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '104000.00' }]);
});

test('a topic that is deleted and made again stops all pricing, also after a rebuild, until it is adopted', async () => {
  const { serve, spawn, send, cli, stream, topic, outputs, awaitOutputs } = await deploy();
  const { server } = await serve();
  await send(fund(), income('A', 1), income('B', 2), through(TUE));
  await awaitOutputs('valuations', 1);
  expect(await cli('adopt', 'cash')).toMatchObject({ status: 1, stderr: expect.stringContaining('nothing to adopt') });
  await server.stop();
  await administer(stream.kafka, (admin) => admin.deleteTopics({ topics: [topic('cash')] }));
  await eventually('the new topic', async () => (await setup(stream.settings, { partitions: 2 })).created.length > 0);
  await send(income('C', 10, WED), income('D', 20, WED), income('E', 40, WED), through(WED, { id: 'U' }));
  succeeded(await cli('rebuild'));

  await awaitProblem(await spawn(), `${topic('cash')} is not the log that was read before`);
  expect(await outputs('valuations')).toHaveLength(1);
  expect(succeeded(await cli('adopt', 'cash')).stdout).toContain('3 records');
  expect((await awaitOutputs('valuations', 2)).map(({ nav }) => nav)).toEqual(['100003.00', '100073.00']);
});

test('a compacted topic is noticed while serve runs and refused at its start, and a record that is gone stops the pricing', async () => {
  const { serve, spawn, send, produce, cli, stream, topic, outputs } = await deploy();
  const first = await serve();
  await configureTopic(stream.kafka, topic('cash'), {
    ...settingsFor('cash', 1),
    'cleanup.policy': 'compact',
    'segment.ms': '100',
    'min.cleanable.dirty.ratio': '0.01',
  });
  await awaitProblem(first, `${topic('cash')} has cleanup.policy=compact`);
  await first.server.stop();
  expect(await cli('serve')).toMatchObject({ status: 1, stderr: expect.stringMatching(/cleanup.policy=compact.*\n$/) });

  for (const id of ['A', 'B', 'C']) {
    await produce('cash', income(id, 1).cash![0]!, { key: 'F', partition: 0 });
    await sleep(300);
  }
  await eventually(
    'the compaction',
    async () => (await stream.log.peek({ kind: 'cash', partition: 0, offset: 0 })).first?.offset === '1',
  );
  await configureTopic(stream.kafka, topic('cash'), { ...settingsFor('cash', 1), 'cleanup.policy': 'delete' });
  await send(fund(), through(TUE));
  await awaitProblem(await spawn(), `${topic('cash')} partition 0 lacks offset 0`);
  expect(await outputs('valuations')).toEqual([]);
});

test('under a quota, serve stays ready, and verify and rebuild are slower and right', async () => {
  const { serve, cli, env, stream, awaitOutputs } = await deploy({}, 1);
  const { server } = await serve();
  await setQuota(env.NAVSTRIKE_BROKERS!, env.NAVSTRIKE_PREFIX, 200_000);
  const prices = Array.from({ length: 1500 }, (_, index) =>
    price(`OTHER-${index}`, TUE, 1, { reason: 'r'.repeat(1900) }),
  );
  succeeded(
    await cli('send', bookOf(filesOf(merged(fund(), holding('X', 100), ...prices, price('X', TUE, 40), through(TUE))))),
  );
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '104000.00' }]);
  expect(server.log.split('\n').filter((line) => /"part":"(ingest|input|strike|shard)/.test(line))).toEqual([]);
  await server.stop();

  const [verified, rebuilt] = await Promise.all([cli('verify'), cli('rebuild')]);
  expect([verified.stdout, rebuilt.status]).toEqual([expect.stringMatching(/^Verified 1 day .* 0 differences/), 0]);
  expect(Reflect.get(stream.log, 'throttledUntil')).toBeGreaterThan(0); // the quota did act
}, 180_000);
