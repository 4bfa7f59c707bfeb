import { setTimeout as sleep } from 'node:timers/promises';
import { inChunks } from '../../src/core/basics/collections';
import { Random } from '../../src/samples/random';
import { eventually } from '../../tools/stack/processes';
import { fund, holding, instrument, price, redeem, through, THU, TUE, WED } from '../support/books';
import { deploy } from './support/deployment';

const income = (id: string, amount: number) => ({ id, fundId: 'F', date: TUE, kind: 'income', amount });

test('a trigger sent right after 50,000 trades covers every one', async () => {
  const { serve, send, producer, encode, topic, awaitOutputs } = await deploy();
  await serve();
  await send(fund(), instrument('X'), price('X', TUE, 2));
  const template = await encode('trades', {
    id: '00000',
    fundId: 'F',
    kind: 'buy',
    tradeDate: TUE,
    instrumentId: 'X',
    quantity: 1,
    price: 1,
  });
  const messages = Array.from({ length: 50_000 }, (_, n) => {
    const value = Buffer.from(template);
    value.write(String(n).padStart(5, '0'), template.indexOf('00000'));
    return { value };
  });
  const trading = await producer();
  for (const chunk of inChunks(messages, 2000)) await trading.send({ topic: topic('trades'), messages: chunk });
  await send(through(TUE));
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '150000.00' }]);
});

test('aborted transactions of several producers, overlapping at random, are ignored', async () => {
  const { serve, send, producer, encode, topic, awaitOutputs } = await deploy();
  const random = new Random(7);
  const writers = await Promise.all(
    ['a', 'b', 'c'].map(async (id) => ({ producer: await producer(id), open: undefined as any, written: 0 })),
  );
  let committed = 0;
  for (let n = 0; n < 240; n++) {
    const writer = random.pick(writers);
    if (writer.open && random.chance(0.5)) {
      const commits = random.chance(0.4);
      await (commits ? writer.open.commit() : writer.open.abort());
      committed = committed + (commits ? writer.written : 0);
      writer.open = undefined;
      writer.written = 0;
    } else {
      writer.open ??= await writer.producer.transaction();
      await writer.open.send({
        topic: topic('cash'),
        messages: [{ partition: 0, value: await encode('cash', income(`C${n}`, 1)) }],
      });
      writer.written++;
    }
  }
  for (const { open } of writers) await open?.abort();
  await serve();
  await send(fund(), through(TUE));
  expect(committed).toBeGreaterThan(20);
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: `${100_000 + committed}.00` }]);
});

test('an open transaction hides no later record from the cut, which says that it waits', async () => {
  const { serve, send, producer, encode, topic, outputs, awaitOutputs } = await deploy();
  const { server } = await serve();
  const open = await (await producer('slow')).transaction();
  await open.send({
    topic: topic('cash'),
    messages: [{ partition: 0, value: await encode('cash', income('A', 500)) }],
  });
  await send(fund(), { cash: [income('B', 7)] }, through(TUE));
  await eventually('the log to say so', () => /The cut waits for \S+\.cash partition 0/.test(server.log));
  expect(await outputs('valuations')).toEqual([]);
  await open.abort();
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '100007.00' }]);
});

test("a commit's marker, fetched by itself, does not stall the cut", async () => {
  const { serve, send, produce, producer, encode, topic, awaitOutputs } = await deploy();
  await serve();
  await send(fund());
  const first = await (await producer('a')).transaction();
  const second = await (await producer('b')).transaction();
  await first.send({ topic: topic('cash'), messages: [{ partition: 0, value: await encode('cash', income('A', 5)) }] });
  await first.commit();
  await sleep(500);
  await second.send({
    topic: topic('cash'),
    messages: [{ partition: 0, value: await encode('cash', income('B', 9)) }],
  });
  await second.abort();
  await produce('triggers', { id: 'T', date: TUE });
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '100005.00' }]);
});

test('serve, killed and restarted between days, goes on with no output twice', async () => {
  const { serve, send, awaitOutputs, outputs } = await deploy();
  const { server } = await serve();
  await send(fund(), redeem('R', TUE, 10, { receivedAt: `${TUE}T08:00Z` }), through(TUE));
  await awaitOutputs('valuations', 1);
  await server.stop('SIGKILL');
  await send(through(TUE), through(THU, { id: 'U' }));
  await server.start();
  expect((await awaitOutputs('valuations', 3)).map(({ date, nav }) => [date, nav])).toEqual([
    [TUE, '100000.00'],
    [WED, '99000.00'],
    [THU, '99000.00'],
  ]);
  expect(await outputs('settled-orders')).toHaveLength(1);
});

test('a held day is struck by itself once its price arrives, and delays no other fund', async () => {
  const { serve, send, awaitOutputs, outputs, cli } = await deploy({}, 1);
  await serve();
  const other = { funds: [{ id: 'G', from: TUE, currency: 'EUR', rulebook: 'hr-2024' }] };
  await send(fund(), other, holding('X', 10), through(TUE));
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ fundId: 'G' }]);
  const [status] = JSON.parse((await cli('status', '--json')).stdout);
  expect([status.holds, status.overdue[0]]).toMatchObject([[{ code: 'missing-price', ref: 'X' }], TUE]);
  await send(price('X', TUE, 3));
  expect((await awaitOutputs('valuations', 2))[1]).toMatchObject({ fundId: 'F', nav: '100030.00', triggerId: 'T' });
  expect(await outputs('findings')).toHaveLength(1);
});

test('a partition that is added is in the next cut', async () => {
  const { serve, send, stream, topic, producer, encode, awaitOutputs } = await deploy();
  await serve();
  await send(fund(), through(TUE));
  await awaitOutputs('valuations', 1);
  const admin = stream.kafka.admin();
  await admin
    .createPartitions({ topicPartitions: ['cash', 'triggers'].map((kind) => ({ topic: topic(kind), count: 5 })) })
    .finally(() => admin.disconnect());
  await eventually('the partitions', async () => (await stream.log.inputCut('high'))['triggers/4'] === 0);
  const late = await producer();
  await late.send({
    topic: topic('cash'),
    messages: [{ partition: 4, value: await encode('cash', { ...income('A', 11), date: WED }) }],
  });
  await late.send({
    topic: topic('triggers'),
    messages: [{ partition: 3, value: await encode('triggers', { id: 'U', date: WED }) }],
  });
  expect((await awaitOutputs('valuations', 2))[1]).toMatchObject({ nav: '100011.00' });
});
