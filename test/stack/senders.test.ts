/** A `send` that is stopped while its transaction is open. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { recordsOf } from '../../src/stream/client/reading';
import { openTransactions } from '../../src/stream/open-transactions';
import { CLI } from '../../tools/stack/navstrike';
import { eventually } from '../../tools/stack/processes';
import { bookOf, fund, through, TUE } from '../support/books';
import { awaitProblem, deploy } from './support/deployment';

const MANY = bookOf({
  'prices.csv': `instrumentId,date,price\n${Array.from({ length: 150_000 }, (_, index) => `P${index},${TUE},1\n`).join('')}`,
});

async function stoppedSend(signal: NodeJS.Signals) {
  const deployment = await deploy({}, 1);
  const { env, stream, send } = deployment;
  const sender = spawn(process.execPath, [CLI, 'send', MANY], { env: { ...process.env, ...env }, stdio: 'ignore' });
  const exit = once(sender, 'exit');
  await eventually('its first batch', async () => ((await stream.log.inputCut('high'))['prices/0'] ?? 0) > 0);
  sender.kill(signal);
  expect(await exit).toEqual([null, signal]);
  await send(fund(), through(TUE));
  return { ...deployment, pid: sender.pid };
}

test('Ctrl-C aborts the transaction', async () => {
  const { stream, cli } = await stoppedSend('SIGINT');
  const ends = await stream.log.offsets(await stream.log.placesOf(['prices']), 'high');
  await eventually('the abort', async () => (await openTransactions(stream, ends)).length === 0, 5000);
  const committed = [];
  for await (const records of recordsOf(stream, 'prices')) committed.push(...records);
  expect([committed, (await cli('status')).stderr]).toEqual([[], '']);
});

test('after a kill, status names the sender, and the broker ends its transaction within a minute', async () => {
  const { serve, cli, outputs, pid } = await stoppedSend('SIGKILL');
  const ended = eventually('the price', async () => (await outputs('valuations')).length > 0, 60_000);
  const instance = await serve();
  await awaitProblem(instance, `process ${pid}`);
  expect((await cli('status')).stderr).toMatch(
    new RegExp(`^Every strike waits: Producer \\d+, which is navstrike send on ".*, process ${pid}", has had`),
  );
  await ended;
});
