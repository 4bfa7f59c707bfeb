/** Each runs in a process of its own, since a mend changes kafkajs for good. */
import { join } from 'node:path';
import { execute, succeeded } from '../../tools/stack/navstrike';

const MENDS = JSON.stringify(join(__dirname, '../../dist/stream/kafka/mends'));

async function withAndWithout(program: string) {
  const outputOf = async (first: string) =>
    succeeded(await execute(process.execPath, ['-e', `${first}; ${program}`])).stdout.trim();
  return { mended: await outputOf(`require(${MENDS}).mendKafkajs()`), plain: await outputOf('') };
}

test('a batch with a flipped bit is refused', async () => {
  const outputs = await withAndWithout(`
    const part = (path) => require('kafkajs/src/protocol/' + path);
    const records = [part('recordBatch/record/v0')({ value: '40' })];
    part('recordBatch/v0').RecordBatch({ records }).then(({ buffer }) => {
      buffer[buffer.lastIndexOf('40') + 1] ^= 1;
      return part('recordBatch/v0/decoder')(new (part('decoder'))(buffer));
    }).then(({ records: [{ value }] }) => console.log(String(value)), ({ message }) => console.log(message));`);
  expect(outputs).toEqual({ plain: '41', mended: 'the batch at offset 0 fails its checksum' });
});

test('an idle connection sets no timer', async () => {
  const outputs = await withAndWithout(`
    const queue = new (require('kafkajs/src/network/requestQueue'))({ logger: { debug() {} } });
    let timers = 0;
    globalThis.setTimeout = () => ++timers;
    queue.checkPendingRequests();
    console.log(timers);`);
  expect(outputs).toEqual({ plain: '1', mended: '0' });
});
