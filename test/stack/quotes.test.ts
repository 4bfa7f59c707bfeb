import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../tools/stack/processes';
import { command } from '../../tools/stack/redis';
import { FRI, fund, holding, MON, price, rate, through, THU, TUE, WED } from '../support/books';
import { deploy, register } from './support/deployment';
import { ownRedis } from './support/own-redis';

test('prices older than the kept days leave Redis, and a fund that needs them still gets them', async () => {
  const redis = await ownRedis();
  const { serve, send, awaitOutputs } = await deploy({ ...redis.env, NAVSTRIKE_KEEP_DAYS: '7' });
  await serve();
  const closes = [1, 2, 3, 4].map((date) => price('X', `2025-07-0${date}`, 10 + date / 10));
  await send(fund(), holding('X', 100), ...closes, price('X', '2025-08-01', 10), price('X', TUE, 10), through(TUE));
  await awaitOutputs('valuations', 1);
  const [series] = (await command(redis.port, 'keys', '*:series:X')) as [string];
  // What stays is Tuesday's, and August's, at which the first of the kept days may be valued.
  await eventually('the archive', async () => (await command(redis.port, 'zcard', series)) === 2);

  const G = { fundId: 'G', date: '2025-07-01' };
  await send(
    { funds: fund({ id: 'G' }).funds },
    {
      openings: [
        { ...G, kind: 'units', ref: 'ANA', quantity: 10 },
        { ...G, kind: 'position', ref: 'X', quantity: 100 },
      ],
    },
    price('X', '2025-07-03', '10.35', { version: 2 }),
    through('2025-07-07', { id: 'U', fundId: 'G' }),
  );
  const valuations = (await awaitOutputs('valuations', 5)).filter(({ fundId }) => fundId === 'G');
  expect(valuations.map(({ nav }) => nav)).toEqual(['1020.00', '1035.00', '1040.00', '1040.00']);
});

test('of a history that is sent again, partly archived, only the price that differs is a correction', async () => {
  const redis = await ownRedis();
  const { serve, send, awaitOutputs } = await deploy({ ...redis.env, NAVSTRIKE_KEEP_DAYS: '7' });
  await serve();
  const history = ['2025-07-01', '2025-07-02', '2025-08-01', MON, TUE].map((date) => price('X', date, 10));
  await send(fund(), holding('X', 100), ...history, price('X', WED, 10), price('X', THU, 10), through(THU));
  await awaitOutputs('valuations', 3);
  const [series] = (await command(redis.port, 'keys', '*:series:X')) as [string];
  await eventually('the archive', async () => (await command(redis.port, 'zcard', series)) === 5);

  await send(...history, price('X', WED, 11), price('X', THU, 10), through(FRI, { id: 'U' }));
  expect((await awaitOutputs('restatements', 1))[0]).toMatchObject({ date: WED, correctPrice: '101.1000' });
});

test('the prices and rates of format 1 are moved, with no help from Kafka', async () => {
  const redis = await ownRedis();
  const { serve, send, topic, dropRecords, awaitOutputs, env } = await deploy(redis.env);
  await send(...[1, 2, 3, 4].map(() => price('NONE', MON, 1)), rate(MON, 'GBP', 1), rate(MON, 'CHF', 1));
  await dropRecords('prices', 4);
  await dropRecords('rates', 2);

  // The file was made under the prefix "old", and with a registry that gave the two schemas the ids 5 and 6.
  const released = JSON.parse(readFileSync(join(__dirname, '../records/released/0.1.0.json'), 'utf8'));
  const header = async (kind: 'prices' | 'rates') => {
    const bytes = Buffer.alloc(5);
    bytes.writeUInt32BE(await register(env, `${topic(kind)}-value`, released[kind]), 1);
    return bytes.toString('latin1');
  };
  const ofPrices = await header('prices');
  const ofRates = await header('rates');
  const local = (word: string) =>
    word
      .replace(/^(\{?)old:/, `$1${env.NAVSTRIKE_PREFIX}:`)
      .replace(/(?<=^(?:.{14}|.{18}))\0\0\0\0([\u0005\u0006])/s, (_, id) => (id === '\u0005' ? ofPrices : ofRates)); // eslint-disable-line no-control-regex
  for (const [name, ...words] of JSON.parse(readFileSync(join(__dirname, 'released/redis-1.json'), 'utf8')))
    await command(redis.port, name, ...words.map((word: string) => Buffer.from(local(word), 'latin1')));

  await serve();
  await send(fund(), holding('X', 100), holding('Y', 100, { currency: 'USD' }), through(TUE));
  // X is at 11 euros, and Y at 20 dollars, two to the euro.
  expect(await awaitOutputs('valuations', 1)).toMatchObject([{ nav: '102100.00' }]);
  expect(await command(redis.port, 'keys', '*market}:series:*')).toEqual([]);
  expect(await command(redis.port, 'get', `${env.NAVSTRIKE_PREFIX}:format`)).toBe('3');

  // Its id still finds the price: moved to Wednesday, it leaves Tuesday with Monday's 10.
  await send(price('X', WED, 11, { id: 'P', version: 2 }), through(WED, { id: 'U' }));
  expect(await awaitOutputs('restatements', 1)).toMatchObject([{ date: TUE, correctPrice: '102.0000' }]);
});
