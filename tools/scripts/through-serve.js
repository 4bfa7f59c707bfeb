// `node tools/scripts/through-serve.js BOOK OUT`: hands a book to over-kafka.ts, and exits as `send` would.
// Plain JavaScript, since it is started once for each of many books.
const { request } = require('node:http');
const { resolve } = require('node:path');
const { json } = require('node:stream/consumers');

const port = process.env.OVER_KAFKA_PORT;
if (!port) throw new Error('Run this under tools/scripts/over-kafka.ts');
const [book, out] = process.argv.slice(2).map((path) => resolve(path));

request({ host: '127.0.0.1', port, method: 'POST' }, async (response) => {
  const { status, error } = await json(response);
  if (error) console.error(error);
  process.exitCode = status;
}).end(JSON.stringify({ book, out }));
