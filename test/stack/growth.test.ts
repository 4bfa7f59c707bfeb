import { addDays } from '../../src/core/basics/days';
import { eventually } from '../../tools/stack/processes';
import { command } from '../../tools/stack/redis';
import { cash, fund, price, through, TUE, type Part } from '../support/books';
import { deploy } from './support/deployment';
import { ownRedis } from './support/own-redis';

test('beyond the kept days Redis holds nothing for each fact, and an old duplicate is still dropped', async () => {
  const redis = await ownRedis();
  const { serve, send, outputs, cli } = await deploy({ ...redis.env, NAVSTRIKE_KEEP_DAYS: '7' });
  await serve();
  const day = (week: number) => addDays(TUE, 7 * week);
  const many = <T>(make: (n: number) => T) => Array.from({ length: 1000 }, (_, n) => make(n));
  const income = (week: number) => many((n) => cash(`C-${day(week)}-${n}`, day(week), 'income', 1));
  const navAfter = async (week: number, ...parts: Part[]) => {
    await send(...parts, through(day(week), { id: day(week) }));
    return eventually('the day', async () => (await outputs('valuations')).find(({ date }) => date === day(week))?.nav);
  };
  const bytes = async () => {
    const keys = (await command(redis.port, 'keys', '*')) as string[];
    const sizes = await Promise.all(keys.map((key) => command(redis.port, 'memory', 'usage', key, 'samples', '0')));
    return sizes.reduce<number>((total, size) => total + Number(size), 0);
  };
  const series = 'series:P999';
  const strikeWeeks = async (from: number, to: number) => {
    for (let week = from; week < to; week++)
      await navAfter(week, ...income(week), ...many((n) => price(`P${n}`, day(week), 1)));
    const [key] = (await command(redis.port, 'keys', `*:${series}`)) as [string];
    await eventually('the archive', async () => (await command(redis.port, 'zcard', key)) === 2);
  };

  await send(fund());
  await strikeWeeks(0, 5);
  const before = await bytes();
  await strikeWeeks(5, 11);
  // 12,000 more facts. A digest or a place for each would take 12 bytes or more.
  expect(((await bytes()) - before) / 12_000).toBeLessThan(6);
  expect(await navAfter(11, ...income(1))).toBe('111000.00');
  expect((await cli('verify')).status).toBe(0);
});
