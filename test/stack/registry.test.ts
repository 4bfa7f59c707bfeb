/** Writers' schemas, and registries that answer otherwise than ours. A gate stands before the real one. */
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Type } from 'avsc';
import { inChunks } from '../../src/core/basics/collections';
import { RECORD_KINDS, schemaOf } from '../../src/records/schemas';
import { navstrike, succeeded } from '../../tools/stack/navstrike';
import { cash, fund, through, TUE } from '../support/books';
import { afterTest, deploy, register, sharedStack } from './support/deployment';

/** `answer` gives a status or a schema to answer with, or another path to ask for. */
async function gate(answer: (path: string, method: string) => number | object | string | undefined) {
  const { hostname: host, port, pathname } = new URL(sharedStack().NAVSTRIKE_REGISTRY_URL!);
  const server = createServer((incoming, response) => {
    const { url, method, headers } = incoming;
    const path = answer(url!, method!) ?? url!;
    if (typeof path === 'number')
      return void response.writeHead(path, { 'Content-Type': 'application/json' }).end('{"message": "Said the gate"}');
    if (typeof path === 'object')
      return void response
        .writeHead(200, { 'Content-Type': 'application/json' })
        .end(JSON.stringify({ schema: JSON.stringify(path) }));
    incoming.pipe(
      request({ host, port, path: pathname + path, method, headers }, (real) =>
        real.pipe(response.writeHead(real.statusCode!, real.headers)),
      ),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close().closeAllConnections());
  return { NAVSTRIKE_REGISTRY_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const withId = (id: number, ...payload: Buffer[]) =>
  Buffer.concat([Buffer.from(id.toString(16).padStart(10, '0'), 'hex'), ...payload]);

const cashWith = (...fields: object[]) => ({
  ...schemaOf('cash'),
  fields: [...(schemaOf('cash') as any).fields, ...fields],
});

/** Registers it under a subject of its own. */
const cashSchemaWith = (...fields: object[]) => register(sharedStack(), `theirs-${Math.random()}`, cashWith(...fields));

const income = (id: string) => cash(id, TUE, 'income', 5).cash![0]!;

test("an added long of any size, a default of a union's second type, and a schema that is named in a header are read", async () => {
  const GUID = '01234567-89ab-cdef-0123-456789abcdef';
  // The local registry takes no such default and knows no GUID, so the gate gives this schema.
  const id = 999_999;
  const theirs = cashWith({ name: 'nanos', type: 'long' }, { name: 'desk', type: ['null', 'string'], default: 'none' });
  const env = await gate((path) =>
    [`/schemas/ids/${id}`, `/schemas/guids/${GUID}`].includes(path) ? theirs : undefined,
  );
  const { serve, send, produce, encode, awaitOutputs, outputs } = await deploy(env);
  await serve();
  const payloadOf = async (name: string) =>
    Buffer.concat([(await encode('cash', income(name))).subarray(5), Buffer.from('feffffffffffffff7f00', 'hex')]);
  await produce('cash', withId(id, await payloadOf('A')));
  await produce('cash', await payloadOf('B'), {
    headers: { __value_schema_id: Buffer.from(`01${GUID.replaceAll('-', '')}`, 'hex') },
  });
  await produce('cash', await payloadOf('C'), { headers: { __value_schema_id: withId(id) } });
  await send(fund(), through(TUE));
  expect([await awaitOutputs('valuations', 1), await outputs('rejections')]).toMatchObject([
    [{ nav: '100015.00' }],
    [],
  ]);
});

test('a message of 57 kB with lists of lists of null is refused', async () => {
  const id = await cashSchemaWith({ name: 'lists', type: { type: 'array', items: { type: 'array', items: 'null' } } });
  const { serve, produce, encode, awaitOutputs } = await deploy();
  await serve();
  const count = (items: number) => Type.forSchema('long').toBuffer(items);
  const lists = [count(14_000), ...Array.from({ length: 14_000 }, () => [count(20_000), count(0)]).flat(), count(0)];
  await produce('cash', withId(id, (await encode('cash', income('A'))).subarray(5), ...lists));
  expect(await awaitOutputs('rejections', 1)).toMatchObject([
    { code: 'undecodable', message: expect.stringContaining('longer than the message') },
  ]);
});

test('a schema that is forbidden and 20,000 that are unknown refuse their records, with few questions, and the fund is priced', async () => {
  const forbidden = await cashSchemaWith({ name: 'secret', type: 'int' });
  let questions = 0;
  const env = await gate((path) => (questions++, path.endsWith(`/ids/${forbidden}`) ? 403 : undefined));
  const { serve, send, producer, topic, awaitOutputs } = await deploy(env);
  const plain = await producer();
  const ids = [forbidden, ...Array.from({ length: 20_000 }, (_, index) => 1_000_000 + index)];
  for (const some of inChunks(ids, 1000))
    await plain.send({ topic: topic('cash'), messages: some.map((id) => ({ partition: 0, value: withId(id) })) });
  await send(fund(), { cash: [income('A')] }, through(TUE));
  await serve();
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '100005.00' }]);
  expect(await awaitOutputs('rejections', ids.length)).toHaveLength(ids.length);
  expect(questions).toBeLessThan(1000);
});

test('setup leaves alone a subject that inherits its level, for which Confluent answers 404', async () => {
  const writes: string[] = [];
  const env = await gate((path, method) =>
    method === 'PUT' ? void writes.push(path) : path.startsWith('/config/') ? 404 : undefined,
  );
  const { cli } = await deploy(env);
  expect(writes.splice(0)).toHaveLength(RECORD_KINDS.length);
  succeeded(await cli('setup'));
  expect(writes).toEqual([]);
});

test.each([
  [401, 'does not take the user and password'],
  [403, 'does not allow it'],
  [422, 'refuses it as invalid'],
])('a registry that answers %d is said to refuse, and not to be out of reach', async (status, words) => {
  const { env } = await deploy();
  expect((await navstrike(['setup'], { ...env, ...(await gate(() => status)) })).stderr).toMatch(
    new RegExp(`${words}: .*Said the gate\\n$`),
  );
});
