import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { filesOf } from '../../src/book/writing';
import { instanceOf, navstrike, succeeded } from '../../tools/stack/navstrike';
import { freePort } from '../../tools/stack/processes';
import { startStack } from '../../tools/stack/stack';
import { bookOf, fund, merged, scratch, through, TUE } from '../support/books';

const SECRET = 's3cret-of-the-test';
const closers: (() => unknown)[] = [];
let env: Record<string, string>;

beforeAll(async () => {
  const folder = scratch();
  const [key, cert, keyStore, secretFile] = ['key.pem', 'cert.pem', 'store.pem', 'secret'].map((name) =>
    join(folder, name),
  ) as [string, string, string, string];
  const subject = ['-subj', '/CN=127.0.0.1', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync(
    'openssl',
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '1', '-keyout', key, '-out', cert, ...subject],
    { stdio: 'ignore' },
  );
  writeFileSync(keyStore, readFileSync(key, 'utf8') + readFileSync(cert, 'utf8'));
  writeFileSync(secretFile, `${SECRET}\n`);
  const kafkaPort = await freePort();
  const redisPort = await freePort();
  const registryPort = await freePort();
  const stack = await startStack({
    kafka: { secure: { port: kafkaPort, keyStore, user: 'navstrike', password: SECRET } },
    redisConfig: [
      `tls-port ${redisPort}`,
      `tls-cert-file ${cert}`,
      `tls-key-file ${key}`,
      'tls-auth-clients no',
      `requirepass ${SECRET}`,
    ],
  });

  // The registry has no passwords of its own, so it stands behind a gate, as it often does.
  const registry = new URL(stack.registryUrl);
  const gate = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (incoming, response) => {
    const {
      url: path,
      method,
      headers: { authorization, ...headers },
    } = incoming;
    if (authorization !== `Basic ${btoa(`navstrike:${SECRET}`)}`)
      return void response.writeHead(401).end('{"message": "Unauthorized"}');
    incoming.pipe(
      request({ host: registry.hostname, port: registry.port, path, method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
      ),
    );
  });
  await once(gate.listen(registryPort, '127.0.0.1'), 'listening');
  closers.push(() => gate.close(), stack.stop);

  env = {
    NAVSTRIKE_BROKERS: `127.0.0.1:${kafkaPort}`,
    NAVSTRIKE_REGISTRY_URL: `https://127.0.0.1:${registryPort}${registry.pathname}`,
    NAVSTRIKE_REDIS_URL: `rediss://127.0.0.1:${redisPort}`,
    ...Object.fromEntries(
      ['KAFKA', 'REGISTRY', 'REDIS'].flatMap((server) => [
        [`NAVSTRIKE_${server}_CA_FILE`, cert],
        [`NAVSTRIKE_${server}_PASSWORD_FILE`, secretFile],
      ]),
    ),
    NAVSTRIKE_KAFKA_USER: 'navstrike',
    NAVSTRIKE_REGISTRY_USER: 'navstrike',
  };
  succeeded(await navstrike(['setup', '--partitions', '1', '--shards', '1'], env));
});

afterAll(() => Promise.all(closers.map((close) => close())));

test('a day is struck over TLS with passwords, by each SASL mechanism, and no log has the secret', async () => {
  const { server } = await instanceOf(
    { ...env, NAVSTRIKE_KAFKA_SASL: 'scram-sha-256', NAVSTRIKE_LOG_LEVEL: 'debug' },
    scratch(),
  );
  closers.push(() => server.stop('SIGKILL'));
  await server.start();
  const sent = await navstrike(['send', bookOf(filesOf(merged(fund(), through(TUE)))), '--out', scratch(), '--json'], {
    ...env,
    NAVSTRIKE_KAFKA_SASL: 'plain',
  });
  expect(JSON.parse(succeeded(sent).stdout)).toMatchObject({ days: 1 });
  expect(succeeded(await navstrike(['status'], { ...env, NAVSTRIKE_KAFKA_SASL: 'scram-sha-512' })).stdout).toContain(
    '100.0000',
  );
  expect(server.log).not.toContain(SECRET);
});

test.each(['KAFKA', 'REGISTRY', 'REDIS'])(
  'a wrong password or an unknown authority for %s is one line, which has no password',
  async (server) => {
    const wrong = await navstrike(['serve'], {
      ...env,
      [`NAVSTRIKE_${server}_PASSWORD_FILE`]: '',
      [`NAVSTRIKE_${server}_PASSWORD`]: 'guess-1234',
    });
    const untrusted = await navstrike(['serve'], {
      ...env,
      [`NAVSTRIKE_${server}_CA_FILE`]: '',
      [`NAVSTRIKE_${server}_TLS`]: 'true',
    });
    const line = (cause: string) =>
      expect.stringMatching(new RegExp(`^(?!.*(guess-1234|${SECRET})).*${server}.*${cause}.*\\n$`, 'i'));
    expect([wrong, untrusted]).toMatchObject([
      { status: 1, stderr: line('(auth|password)') },
      { status: 1, stderr: line('certificate') },
    ]);
  },
);
