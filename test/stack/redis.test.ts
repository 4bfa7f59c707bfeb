import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { join } from 'node:path';
import { partitioner } from '../../src/stream/cuts';
import { succeeded } from '../../tools/stack/navstrike';
import { eventually, freePort } from '../../tools/stack/processes';
import { command, halfMoveSlot, startRedisCluster, startRedisSentinel } from '../../tools/stack/redis';
import { cash, decision, fund, holding, opening, price, scratch, through, THU, TUE, WED } from '../support/books';
import { generateBook } from '../support/generated-book';
import { awaitProblem, deploy } from './support/deployment';
import { ownRedis, stopping } from './support/own-redis';

/** Tuesday is struck at 100,050, and Wednesday's income is waiting. */
async function struckOnce(env: Record<string, string>) {
  const deployment = await deploy(env);
  const instance = await deployment.serve();
  await deployment.send(fund(), holding('X', 10), price('X', TUE, 5), cash('C', WED, 'income', 7), through(TUE));
  await deployment.awaitOutputs('valuations', 1);
  const navsThrough = async (date: string, count: number) => {
    await deployment.send(through(date, { id: date }));
    return (await deployment.awaitOutputs('valuations', count)).map(({ nav }) => nav);
  };
  return { ...deployment, ...instance, navsThrough };
}

test('a Redis that is emptied, or put back, is refilled without help', async () => {
  const redis = await ownRedis('enable-debug-command local');
  const { navsThrough, send } = await struckOnce(redis.env);
  await command(redis.port, 'flushall');
  expect(await navsThrough(WED, 2)).toEqual(['100050.00', '100057.00']);
  await command(redis.port, 'save');
  await send(cash('D', THU, 'income', 1));
  await navsThrough(THU, 3);
  await command(redis.port, 'debug', 'reload', 'nosave');
  expect(await navsThrough('2025-09-05', 4)).toEqual(['100050.00', '100057.00', '100058.00', '100058.00']);
});

test('the opening rows that a void has dropped are not read back from Kafka when the new ones come later', async () => {
  const redis = await ownRedis();
  const { serve, send, outputs, awaitOutputs, cli } = await deploy(redis.env);
  await serve();
  await send(fund(), through(TUE));
  await awaitOutputs('valuations', 1);
  await send(decision('void', WED), through(WED, { id: WED }));
  await eventually('the hold', async () => (await outputs('findings')).some(({ code }) => code === 'bad-opening'));
  await command(redis.port, 'flushall');
  await send(opening('units', { ref: 'ANA', quantity: 500 }), opening('cash', { amount: 80_000 }));
  await send(through(THU, { id: THU }));
  await eventually('Thursday', async () => (await outputs('unit-prices')).some(({ date }) => date === THU));
  const days = (await outputs('unit-prices')).map(({ date, unitsBefore }) => `${date} ${unitsBefore}`);
  expect(days).toEqual([`${TUE} 1000.0000`, `${TUE} 500.0000`, `${WED} 500.0000`, `${THU} 500.0000`]);
  // 80,000 for 500 units.
  expect((await outputs('unit-prices')).at(-1).price).toBe('160.0000');
  expect(await cli('verify')).toMatchObject({ status: 0, stdout: expect.stringContaining(' 0 differences') });
});

test('status does not pass an empty Redis for the truth, and rebuild fills it with no serve', async () => {
  const redis = await ownRedis();
  const { server, cli, navsThrough } = await struckOnce(redis.env);
  await server.stop();
  await command(redis.port, 'flushall');
  expect(await cli('status')).toMatchObject({ status: 1, stderr: expect.stringContaining('navstrike rebuild') });
  succeeded(await cli('rebuild'));
  expect(JSON.parse((await cli('status', '--json')).stdout)).toMatchObject([
    { lastStruck: TUE, prices: [{ price: '100.0500' }] },
  ]);
  await server.start();
  succeeded(await cli('rebuild'));
  expect(await navsThrough(WED, 2)).toEqual(['100050.00', '100057.00']);
});

test('if retention has dropped what a refill needs, it says so and prices nothing', async () => {
  const redis = await ownRedis();
  const { dropRecords, cli, send, url, outputs } = await struckOnce(redis.env);
  await dropRecords('prices', 1);
  expect(await cli('rebuild')).toMatchObject({ status: 1, stderr: expect.stringContaining('Redis was left as it is') });
  await command(redis.port, 'flushall');
  await send(price('X', WED, 5, {}), through(WED, { id: 'U' }));
  const readiness = async () => (await fetch(`${url}/readyz`)).text();
  await eventually('the cut to wait', async () => (await readiness()).includes('The cut waits'));
  expect([await readiness(), await outputs('valuations')]).toMatchObject([
    expect.stringContaining('Retention has dropped offsets 0 to 0'),
    [{ date: TUE }],
  ]);
});

test('serve refuses a Redis that evicts, and one of a later format', async () => {
  const redis = await ownRedis('maxmemory-policy allkeys-lru');
  const { cli, env } = await deploy(redis.env);
  expect(await cli('serve')).toMatchObject({ status: 1, stderr: expect.stringMatching(/^Redis may evict keys .*\n$/) });
  await command(redis.port, 'set', `${env.NAVSTRIKE_PREFIX}:format`, 4);
  expect(await cli('serve')).toMatchObject({ status: 1, stderr: expect.stringContaining('state of format 4') });
});

test('a day that is asked for while a slot is half moved is struck once the move is over', async () => {
  const { url, nodes } = await startRedisCluster(scratch(), 2);
  stopping(...nodes);
  const { env, stream, send, awaitOutputs, outputs, ...instance } = await struckOnce({ NAVSTRIKE_REDIS_URL: url });
  const tag = `{${env.NAVSTRIKE_PREFIX}:${partitioner(stream.shards)('F')}}`;
  const finish = await halfMoveSlot(nodes, tag, (key) => /:(funds|state:F)$/.test(key));

  await send(through(WED, { id: 'U' }));
  await awaitProblem(instance, 'is moving a slot');
  expect(await outputs('valuations')).toHaveLength(1);
  await finish();
  expect((await awaitOutputs('valuations', 2)).map(({ nav }) => nav)).toEqual(['100050.00', '100057.00']);
});

test('a Redis that is stopped or dead is named by /readyz, and a held fund stays in the gauge', async () => {
  const redis = await ownRedis('maxmemory-policy volatile-lru');
  const { serve, send } = await deploy(redis.env);
  const instance = await serve();
  const isHeld = async () => /^navstrike_held_funds 1$/m.test(await (await fetch(`${instance.url}/metrics`)).text());
  await send(fund(), holding('X', 1), through(TUE));
  await eventually('the hold', isHeld);
  redis.server.signal('SIGSTOP');
  await awaitProblem(instance, 'a call took over 8 s');
  expect([await isHeld(), instance.server.log.includes('Redis at')]).toEqual([true, true]);
  await redis.server.stop('SIGKILL');
  await awaitProblem(instance, 'retries');
  await sleep(3000);
  expect(await isHeld()).toBe(true);
});

test('on a Redis Cluster a book comes out as from run, also when one node is emptied', async () => {
  const { url, nodes } = await startRedisCluster(scratch());
  stopping(...nodes);
  const { serve, bothWays, cli } = await deploy({ NAVSTRIKE_REDIS_URL: url }, 6);
  await serve();
  const both = bothWays(generateBook({ seed: 5, funds: 8, days: 6, late: 0.1 }));
  const busy = await eventually(
    'a struck day',
    async () => JSON.parse((await cli('status', '--json')).stdout).some((status: any) => status.lastStruck) && nodes[0],
  );
  await command(busy.port, 'flushall');
  const { overKafka, inProcess } = await both;
  expect(overKafka).toEqual(inProcess);
  await eventually('keys on every node', async () =>
    (await Promise.all(nodes.map(({ port }) => command(port, 'dbsize')))).every((size) => Number(size) > 0),
  );
});

test('with Sentinel, the work goes on when the master dies', async () => {
  const { url, nodes } = await startRedisSentinel(join(scratch(), 'sentinel'));
  stopping(...nodes);
  const { navsThrough } = await struckOnce({ NAVSTRIKE_REDIS_URL: url });
  await nodes[0]!.server.stop('SIGKILL');
  expect(await navsThrough(WED, 2)).toEqual(['100050.00', '100057.00']);
});

test('a cluster over TLS is reached by the name in its certificate', async () => {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratch(), name)) as [string, string];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '1', '-keyout', key, '-out', cert];
  execFileSync('openssl', [...request, ...subject], { stdio: 'ignore' });
  const port = await freePort();
  const { nodes } = await startRedisCluster(scratch(), 1, [
    ...[`tls-port ${port}`, `tls-cert-file ${cert}`, `tls-key-file ${key}`, `tls-ca-cert-file ${cert}`],
    ...['tls-auth-clients no', 'tls-cluster yes'],
    ...['cluster-announce-hostname localhost', 'cluster-preferred-endpoint-type hostname'],
  ]);
  stopping(...nodes);
  const env = { NAVSTRIKE_REDIS_URL: `rediss+cluster://localhost:${port}`, NAVSTRIKE_REDIS_CA_FILE: cert };
  expect(await (await struckOnce(env)).navsThrough(WED, 2)).toEqual(['100050.00', '100057.00']);
});

test('the sentinels are given the user name too', async () => {
  const { url, nodes } = await startRedisSentinel(join(scratch(), 'sentinel'));
  stopping(...nodes);
  for (const { port } of nodes) await command(port, 'acl', 'setuser', 'prices', 'on', '>secret', '~*', '&*', '+@all');
  await command(nodes[2]!.port, 'acl', 'setuser', 'default', 'off');
  const { navsThrough } = await struckOnce({ NAVSTRIKE_REDIS_URL: url.replace('//', '//prices:secret@') });
  expect(await navsThrough(WED, 2)).toEqual(['100050.00', '100057.00']);
});
