import { ConfigResourceTypes } from 'kafkajs';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { addDays } from '../../src/core/basics/days';
import { succeeded } from '../../tools/stack/navstrike';
import { eventually, freePort } from '../../tools/stack/processes';
import { cash, fund, holding, price, redeem, through, TUE, WED } from '../support/books';
import { afterTest, deploy, sharedStack } from './support/deployment';

test('setup is safe to repeat, keeps the topics for good, and warns of one that does not', async () => {
  const { cli, stream, topic } = await deploy();
  const admin = stream.kafka.admin();
  afterTest(() => admin.disconnect());
  expect(await cli('setup')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('Created 0 topics'),
  });
  await admin.alterConfigs({
    validateOnly: false,
    resources: [
      {
        type: ConfigResourceTypes.TOPIC,
        name: topic('trades'),
        configEntries: [{ name: 'retention.ms', value: '86400000' }],
      },
    ],
  });
  await eventually('the warning', async () =>
    (await cli('setup')).stderr.includes('.trades has retention.ms=86400000'),
  );
  expect(await cli('setup', '--shards', '9')).toMatchObject({
    status: 1,
    stderr: 'There are 2 shards already, and their number cannot change.\n',
  });
});

test('a server that cannot be reached, or a missing setup, is one clear line with no secret in it', async () => {
  const { cli } = await deploy();
  const nowhere = `127.0.0.1:${await freePort()}`;
  const failures = await Promise.all(
    [
      ['--brokers', nowhere],
      ['--registry-url', `http://user:hunter2@${nowhere}`],
      ['--redis-url', `redis://:hunter2@${nowhere}`],
      ['--prefix', 'never-set-up'],
    ].map((flags) => cli('serve', ...flags)),
  );
  const starts = [
    `Kafka at ${nowhere} cannot be reached`,
    `The schema registry at http://${nowhere} cannot be reached`,
    `Redis at redis://${nowhere} cannot be reached`,
    'Kafka lacks some of the topics',
  ];
  expect(failures.map(({ status, stderr }) => [status, stderr])).toEqual(
    starts.map((start) => [1, expect.stringMatching(new RegExp(`^${start}(?!.*hunter2).*\\n$`))]),
  );
});

test('health, metrics, JSON logs and the live pages; and a clean stop', async () => {
  const { serve, send, awaitOutputs } = await deploy();
  const { url, server } = await serve();
  const held = { funds: [{ id: 'G', currency: 'EUR', rulebook: 'hr-2024' }] };
  await send(
    fund({ name: '<b>First</b>' }),
    held,
    holding('X', 10),
    price('X', TUE, 5),
    redeem('R', TUE, 9999, { receivedAt: `${TUE}T08:00Z` }),
    through(WED),
  );
  await awaitOutputs('valuations', 2);
  const get = async (path: string) => (await fetch(url + path)).text();
  await eventually('the gauges', async () => (await get('/metrics')).includes('navstrike_held_funds 1'));
  const metrics = await get('/metrics');
  for (const line of [
    'navstrike_overdue_funds 2',
    'navstrike_trigger_to_price_seconds_count 1',
    'navstrike_holds_total{code="bad-opening"} 1',
    'code="insufficient-units"} 1',
    'navstrike_ingest_lag{',
  ])
    expect(metrics).toContain(line);
  expect([await get('/healthz'), await get('/readyz')]).toEqual(['ok\n', 'ready\n']);
  expect([await get('/'), await get('/?fund=F'), await get(`/?fund=F&date=${TUE}`)]).toEqual(
    ['no first day', '&lt;b&gt;First', 'close, Art. 7(1)'].map((text) => expect.stringContaining(text)),
  );
  expect([(await fetch(`${url}/?fund=H`)).status, (await fetch(url, { method: 'POST' })).status]).toEqual([404, 405]);
  expect(await server.stop('SIGTERM')).toBe(0);
  expect(
    server.log
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg)
      .slice(-2),
  ).toEqual(['Stopping', 'Stopped']);
});

test('off loopback the pages need a token', async () => {
  const { cli, serve } = await deploy();
  expect(await cli('serve', '--host', '0.0.0.0')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('NAVSTRIKE_TOKEN'),
  });
  const { url } = await serve({ NAVSTRIKE_TOKEN: 'open-sesame' });
  const statusWith = async (authorization: string) => (await fetch(url, { headers: { authorization } })).status;
  expect(
    await Promise.all(
      ['', 'Bearer wrong', 'Bearer open-sesame', `Basic ${btoa('anyone:open-sesame')}`].map(statusWith),
    ),
  ).toEqual([401, 401, 200, 200]);
});

test("instances send a fund's trigger themselves, and the day is struck once", async () => {
  const { serve, send, awaitOutputs, outputs, cli } = await deploy();
  await Promise.all([serve(), serve()]);
  // Some zone is in a weekday, unless the whole world is in the weekend. Then nothing may be sent.
  const dayIn = (timeZone: string) => new Date().toLocaleDateString('sv', { timeZone });
  const timeZone = ['Etc/GMT-14', 'Etc/GMT+12'].find((zone) => ![0, 6].includes(new Date(dayIn(zone)).getUTCDay()));
  const today = dayIn(timeZone ?? 'UTC');
  const { funds, openings } = fund({
    rulebook: 'hr-2015',
    calendar: 'WEEKDAYS',
    timeZone: timeZone ?? 'UTC',
    strikeAt: '00:00',
    opened: addDays(today, -3),
  });
  await send({ openings });
  await send({ funds });
  await awaitOutputs('valuations', timeZone ? 2 : 0);
  await eventually('the status', async () => JSON.parse(succeeded(await cli('status', '--json')).stdout).length === 1);
  expect((await outputs('valuations')).map(({ triggerId }) => triggerId)).toEqual(
    timeZone ? Array(2).fill(`scheduled-${addDays(today, -1)}`) : [],
  );
});

test('an outage of the registry, even one that answers 404, is waited out and refuses nothing', async () => {
  const registry = new URL(sharedStack().NAVSTRIKE_REGISTRY_URL!);
  let failing: number | undefined;
  let isEnding = false;
  const front = createServer((incoming, response) => {
    const { url: path, method, headers } = incoming;
    // It ends at the worst moment: after a 404 for a record's schema, and before the check of that answer.
    if (isEnding && path!.includes('/subjects/')) failing = undefined;
    if (failing) return void response.writeHead(failing).end('{}');
    incoming.pipe(
      request({ host: registry.hostname, port: registry.port, path, method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
      ),
    );
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => front.close());
  const { serve, send, awaitOutputs, outputs } = await deploy();
  const { url } = await serve({
    NAVSTRIKE_REGISTRY_URL: `http://127.0.0.1:${(front.address() as AddressInfo).port}${registry.pathname}`,
  });

  failing = 503;
  await send(fund(), cash('C', TUE, 'income', 3), through(TUE));
  const says = (text: string) =>
    eventually(text, async () => (await (await fetch(`${url}/readyz`)).text()).includes(text));
  await says('cannot be reached');
  failing = 404;
  await says('lacks the schema');
  isEnding = true;
  expect([await awaitOutputs('valuations', 1), await outputs('rejections')]).toMatchObject([
    [{ nav: '100003.00' }],
    [],
  ]);
});
