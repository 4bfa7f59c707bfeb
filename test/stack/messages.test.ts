import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Type } from 'avsc';
import { schemaOf } from '../../src/records/schemas';
import { KAFKA_CLASSPATH } from '../../tools/stack/jars';
import { JAVA_FLAGS } from '../../tools/stack/kafka';
import { execute, succeeded } from '../../tools/stack/navstrike';
import { fund, holding, MON, price, redeem, scratch, through, TUE } from '../support/books';
import { deploy, register } from './support/deployment';

function framed(id: number, schema: any, record: object) {
  const header = Buffer.alloc(5);
  header.writeUInt32BE(id, 1);
  return Buffer.concat([header, Type.forSchema(schema).toBuffer(record)]);
}

test('records from the Java client and Apache Avro are read, in every codec, keyed or not', async () => {
  const { env, serve, send, topic, awaitOutputs } = await deploy();
  await serve();
  const file = join(scratch(), 'cash.avsc');
  writeFileSync(file, JSON.stringify(schemaOf('cash')));
  const id = await register(env, `${topic('cash')}-value`, schemaOf('cash'));
  succeeded(
    await execute('java', [
      ...JAVA_FLAGS,
      '-cp',
      KAFKA_CLASSPATH,
      join(__dirname, 'Produce.java'),
      env.NAVSTRIKE_BROKERS!,
      topic('cash'),
      file,
      String(id),
    ]),
  );
  await send(fund(), through(TUE));
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '103125.00' }]);
});

test('an older schema, a newer one and another decimal scale give the same record', async () => {
  const { env, serve, send, produce, topic, awaitOutputs, outputs } = await deploy();
  await serve();
  const ours: any = schemaOf('cash');
  const inCents = (field: any) =>
    field.name === 'amount' ? { ...field, type: { ...field.type, precision: 12, scale: 2 } } : field;
  const older = { ...ours, fields: ours.fields.filter((field: any) => !('default' in field)).map(inCents) };
  const newer = {
    ...ours,
    fields: [{ name: 'desk', type: { type: 'array', items: 'string' }, default: [] }, ...ours.fields.map(inCents)],
  };
  for (const schema of [older, newer]) {
    const record = {
      id: 'C',
      fundId: 'F',
      date: Date.parse(TUE) / 86_400_000,
      kind: 'income',
      amount: Buffer.from([0x30, 0x39]),
      desk: ['rates'],
    };
    await produce('cash', framed(await register(env, `${topic('cash')}-value`, schema), schema, record));
  }
  await produce('cash', { id: 'C', fundId: 'F', date: TUE, kind: 'income', amount: '123.45' });
  await send(fund(), through(TUE));
  expect([await awaitOutputs('valuations', 1), await outputs('rejections')]).toMatchObject([
    [{ nav: '100123.45' }],
    [],
  ]);
});

test('a bad message is refused at once, with its place, and its partition moves on', async () => {
  const { serve, send, produce, encode, topic, awaitOutputs } = await deploy({}, 1);
  await serve();
  const good = await encode('orders', redeem('R', TUE, 1, { receivedAt: `${TUE}T08:00Z` }).orders![0]!);
  const switchToNowhere = Buffer.from(good.toString('latin1').replace('redeem', 'switch'), 'latin1');
  const bad = [
    Buffer.from('{"id": 1}'),
    good.subarray(0, -3),
    Buffer.concat([good, good]),
    Buffer.from([0, 127, 0, 0, 0, 1]),
    Buffer.concat([good, Buffer.alloc(70_000)]),
    switchToNowhere,
  ];
  for (const value of bad) await produce('orders', value, { partition: 0 });

  const rejections = await awaitOutputs('rejections', 6);
  expect(rejections.map(({ code, message, where }) => [code, message, where])).toEqual(
    [/wire format/, /shorter/, /longer/, /no schema 2130706432/, /the limit is 65536/, /^toClassId is needed/].map(
      (message, offset) => [
        offset < 5 ? 'undecodable' : 'invalid',
        expect.stringMatching(message),
        `${topic('orders')} partition 0 offset ${offset}`,
      ],
    ),
  );
  expect((await awaitOutputs('order-statuses', 6))[5]).toMatchObject({
    orderId: 'R',
    status: 'refused',
    investorId: 'ANA',
  });
  await produce('orders', good, { partition: 0 });
  await send(fund(), through(TUE));
  expect(await awaitOutputs('settled-orders', 1)).toMatchObject([{ orderId: 'R' }]);
});

test('a trade that cannot be read holds the fund of its key, until decide approves it', async () => {
  const { serve, send, produce, cli, awaitOutputs } = await deploy();
  await serve();
  await produce('trades', Buffer.from('garbled'), { key: 'F' });
  await send(fund(), through(TUE));
  expect(await awaitOutputs('findings', 1)).toMatchObject([{ code: 'refused-input', severity: 'hold' }]);
  const approve = (by: string) =>
    cli(
      'decide',
      'approve',
      'F',
      TUE,
      '--ref',
      'refused-input',
      '--by',
      by,
      '--approved-by',
      'depositary',
      '--reason',
      'A test message',
    );
  expect(await approve('Depositary')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Someone else must approve'),
  });
  expect(await approve('accounting')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('a NAV of 100,000.00, and no other'),
  });
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ date: TUE }]);
});

test('a price that cannot be read holds the funds that have the instrument of its key, until a good one comes', async () => {
  const { serve, send, produce, awaitOutputs } = await deploy();
  await serve();
  await send(fund(), holding('X', 100), price('X', MON, 50));
  await produce('prices', Buffer.from('garbled'), { key: 'X' });
  await send(through(TUE));
  expect(await awaitOutputs('findings', 1)).toMatchObject([{ code: 'refused-input', severity: 'hold' }]);
  await send(price('X', TUE, 51));
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ date: TUE }]);
});

test('a trigger for a day that has not begun, or for no known fund, is refused', async () => {
  const { serve, send, awaitOutputs } = await deploy({}, 1);
  await serve();
  const [today, later] = [0, 2].map((days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10));
  await send(fund({ opened: today }), through(later!), through(today!, { id: 'U', fundId: 'G' }));
  expect((await awaitOutputs('rejections', 2)).map(({ code }) => code).sort()).toEqual(['too-early', 'unknown-fund']);
});
