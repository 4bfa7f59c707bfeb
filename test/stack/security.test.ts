import { createServer as createPlainServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { filesOf } from '../../src/book/writing';
import { INPUT_KINDS } from '../../src/records/schemas';
import { kafkaClient } from '../../src/stream/kafka/client';
import { SHARD_TOPICS } from '../../src/stream/shards/publisher';
import { KAFKA_CLASSPATH } from '../../tools/stack/jars';
import { instanceOf, navstrike, succeeded } from '../../tools/stack/navstrike';
import { freePort } from '../../tools/stack/processes';
import { startStack, type Stack } from '../../tools/stack/stack';
import { bookOf, fund, merged, scratch, through, TUE } from '../support/books';

const SECRET = 's3cret-of-the-test';
const closers: (() => unknown)[] = [];
let env: Record<string, string>;
let stack: Stack;

const { TOPIC, GROUP, TRANSACTIONAL_ID } = AclResourceTypes;
const { CREATE, DESCRIBE, DESCRIBE_CONFIGS, READ, WRITE } = AclOperationTypes;
const on = (resourceType: number, operation: number, names: readonly string[]) =>
  names.map((name) => ({ resourceType, operation, resourceName: `least${name}` }));
const topics = (kinds: readonly string[]) => kinds.map((kind) => `.${kind}`);

/** The table in docs/operations.md. Each name is a prefix. */
const RIGHTS = {
  setup: [CREATE, DESCRIBE, DESCRIBE_CONFIGS].flatMap((operation) => on(TOPIC, operation, ['.'])),
  serve: [
    ...[READ, DESCRIBE_CONFIGS].flatMap((operation) => on(TOPIC, operation, ['.'])),
    ...on(TOPIC, WRITE, topics(SHARD_TOPICS)),
    ...on(GROUP, READ, ['']),
    ...on(TRANSACTIONAL_ID, WRITE, ['.shard-']),
  ],
  send: [
    ...on(TOPIC, READ, ['.']),
    ...on(TOPIC, WRITE, topics(INPUT_KINDS)),
    ...on(TRANSACTIONAL_ID, WRITE, ['.send-']),
  ],
  verify: on(TOPIC, READ, ['.']),
};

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
  execFileSync('javac', [
    '-cp',
    KAFKA_CLASSPATH,
    '-proc:none',
    '-d',
    folder,
    join(__dirname, 'java/ManagedPolicy.java'),
  ]);
  const users = ['navstrike', ...Object.keys(RIGHTS)].map((user) => `user_${user}="${SECRET}"`);
  const config = {
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'super.users': 'User:ANONYMOUS;User:navstrike',
    'create.topic.policy.class.name': 'ManagedPolicy',
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER',
    'listener.name.secure.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required ${users.join(' ')};`,
    'listener.name.secure.oauthbearer.sasl.jaas.config':
      'org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="navstrike";',
  };
  stack = await startStack({
    kafka: { secure: { port: kafkaPort, keyStore, user: 'navstrike', password: SECRET }, config, classes: folder },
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

test('each command works with the least ACLs, and one that only reads cannot send', async () => {
  const admin = kafkaClient({ ...stack, prefix: 'least' }).admin();
  const allowed = {
    host: '*',
    permissionType: AclPermissionTypes.ALLOW,
    resourcePatternType: ResourcePatternTypes.PREFIXED,
  };
  const acl = Object.entries(RIGHTS).flatMap(([user, rights]) =>
    rights.map((right) => ({ ...right, ...allowed, principal: `User:${user}` })),
  );
  await admin.createAcls({ acl }).finally(() => admin.disconnect());
  const as = (user: string) => ({
    ...env,
    NAVSTRIKE_PREFIX: 'least',
    NAVSTRIKE_KAFKA_SASL: 'plain',
    NAVSTRIKE_KAFKA_USER: user,
  });
  const book = bookOf(filesOf(merged(fund(), through(TUE))));

  succeeded(await navstrike(['setup', '--partitions', '1', '--shards', '1'], as('setup')));
  const { server } = await instanceOf(as('serve'), scratch());
  closers.push(() => server.stop('SIGKILL'));
  await server.start();
  succeeded(await navstrike(['send', book, '--out', scratch()], as('send')));
  for (const command of ['verify', 'status', 'rebuild']) succeeded(await navstrike([command], as('verify')));
  expect(await navstrike(['send', book, '--timeout', '2'], as('verify'))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/has no right to write/),
  });
  expect(server.log).not.toMatch(/authoriz|no right/);
});

test("setup goes on without a setting that the broker refuses, and else gives the broker's reason", async () => {
  const setUp = (...flags: string[]) =>
    navstrike(['setup', '--partitions', '1', '--shards', '1', ...flags], { ...env, NAVSTRIKE_PREFIX: 'managed' });
  expect(await setUp('--replicas', '3')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Kafka refuses the topic managed\.\S+ \(INVALID_REPLICATION_FACTOR\)/),
  });
  expect(await setUp()).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^Kafka refuses the setting unclean.leader.election.enable, [^\n]*\n$/),
  });
});

test("a token from the client's credentials signs in by OAUTHBEARER", async () => {
  const now = Math.floor(Date.now() / 1000);
  const token = `${[{ alg: 'none' }, { sub: 'navstrike', iat: now, exp: now + 600 }].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
  const issuer = createPlainServer(async (incoming, response) => {
    const isKnown =
      incoming.headers.authorization === `Basic ${btoa(`navstrike:${SECRET}`)}` &&
      (await text(incoming)) === 'grant_type=client_credentials&scope=kafka';
    response
      .writeHead(isKnown ? 200 : 401)
      .end(JSON.stringify(isKnown ? { access_token: token, expires_in: 600 } : { error: 'invalid_client' }));
  });
  const port = await freePort();
  await once(issuer.listen(port, '127.0.0.1'), 'listening');
  closers.push(() => issuer.close());
  const oauth = {
    ...env,
    NAVSTRIKE_KAFKA_SASL: 'oauthbearer',
    NAVSTRIKE_KAFKA_TOKEN_URL: `http://127.0.0.1:${port}/token`,
    NAVSTRIKE_KAFKA_SCOPE: 'kafka',
  };
  succeeded(await navstrike(['setup'], oauth));
  expect((await navstrike(['setup'], { ...oauth, NAVSTRIKE_KAFKA_USER: 'other' })).stderr).toMatch(
    /No token came from .*401, invalid_client\n$/,
  );
});
