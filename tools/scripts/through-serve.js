// `node tools/scripts/through-serve.js BOOK OUT`: sets up a fresh prefix, starts `serve` on it, and sends the book.
// Plain JavaScript, since it is started once for each of many books.
const { spawn } = require('node:child_process');
const { randomUUID } = require('node:crypto');
const { once } = require('node:events');
const { DEFAULT_SETTINGS } = require('../../dist/stream/settings');
const { setup } = require('../../dist/stream/setup');

async function main(book, out) {
  const {
    NAVSTRIKE_BROKERS: brokers,
    NAVSTRIKE_REGISTRY_URL: registryUrl,
    NAVSTRIKE_REDIS_URL: redisUrl,
  } = process.env;
  if (!brokers || !registryUrl || !redisUrl) throw new Error('Run this under tools/scripts/over-kafka.ts');
  const prefix = `book-${randomUUID().slice(0, 8)}`;
  await setup({ ...DEFAULT_SETTINGS, brokers: brokers.split(','), registryUrl, prefix }, { partitions: 2, shards: 1 });
  const start = (stdout, ...args) =>
    spawn(process.execPath, [require.resolve('../../dist/cli/main'), ...args, '--prefix', prefix], {
      stdio: ['ignore', stdout, 'inherit'],
    });
  // A book is a simulation, and may be of any year.
  const serve = start(process.env.SHOW_LOG ? 'inherit' : 'ignore', 'serve', '--port', '0', '--future-days', 'allow');
  const [status] = await once(start('inherit', 'send', book, '--out', out), 'exit');
  serve.kill('SIGKILL');
  process.exit(status ?? 1);
}

void main(...process.argv.slice(2));
