/** All that the last release stored, put back into new servers, goes on under this build. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'papaparse';
import { filesOf } from '../../src/book/writing';
import { withStream } from '../../src/stream/connection';
import { setup } from '../../src/stream/setup';
import { readRelease, restoreLogs, restoreRedis, restoreSchemas, type Release } from '../../tools/release/snapshot';
import { instanceOf, navstrike, succeeded } from '../../tools/stack/navstrike';
import { freePort } from '../../tools/stack/processes';
import { command } from '../../tools/stack/redis';
import { registryAt } from '../../tools/stack/stack';
import { bookOf, fund, merged, scratch, through, WED } from '../support/books';
import { afterTest, settingsFrom, sharedStack } from './support/deployment';
import { ownRedis } from './support/own-redis';

const release = readRelease(join(__dirname, 'released/deployment-2.json.gz'));
const LAST_STRUCK = '2025-03-14';

const rowsIn = (folder: string, kind: string): any[] =>
  parse(readFileSync(join(folder, `${kind}.csv`), 'utf8'), { header: true, skipEmptyLines: true }).data;

/** Its own registry and Redis. No other test uses the prefix that it was saved with. */
async function restored(release: Release, prefix: string) {
  const redis = await ownRedis();
  const registry = registryAt(scratch(), await freePort());
  afterTest(() => registry.server.stop('SIGKILL'));
  await registry.server.start();
  const env = { ...sharedStack(), ...redis.env, NAVSTRIKE_REGISTRY_URL: registry.url, NAVSTRIKE_PREFIX: prefix };
  const settings = settingsFrom(env);
  await restoreSchemas(settings, release);
  await setup(settings, release);
  await withStream(settings, (stream) => restoreLogs(stream, release));
  await restoreRedis(settings, release);
  return { env, redis };
}

test('a held day, an open plan and waiting orders go on, and Redis can be refilled from both formats', async () => {
  const { env, redis } = await restored(release, 'navstrike');
  const statuses = async () => JSON.parse((await navstrike(['status', '--json'], env)).stdout);
  expect((await statuses()).find(({ fundId }: any) => fundId === 'HELD')).toMatchObject({
    lastStruck: '2025-03-13',
    holds: [{ code: 'price-move' }],
  });

  const { server } = await instanceOf(env, scratch());
  afterTest(() => server.stop('SIGKILL'));
  await server.start();
  const sent = scratch();
  succeeded(await navstrike(['send', bookOf(filesOf(release.rest)), '--out', sent], env));

  // 80,000 for 1,000 units: 100 are redeemed for 8,000 on Friday, and 4,000 buys 50 on Monday.
  expect(rowsIn(sent, 'settled-orders').filter(({ fundId }) => fundId === 'HELD')).toMatchObject([
    { orderId: 'R', date: '2025-03-14', grossAmount: '8000.00' },
    { orderId: 'S', date: '2025-03-17', units: '50.0000' },
  ]);
  expect(rowsIn(sent, 'valuations').filter(({ revision }) => revision === '2')).toMatchObject([
    { fundId: 'JI-DIONICKI', date: '2025-03-12' },
  ]);

  // The upgrade changes nothing: every later day is as if this build had struck the funds from their first day.
  // One fund has several classes and a swing, which the release did not share between them. It stays within 0.001%.
  const SWUNG = 'JI-DIONICKI';
  const ran = scratch();
  succeeded(await navstrike(['run', bookOf(filesOf(merged(release.sent, release.rest))), '--out', ran]));
  for (const kind of ['valuations', 'unit-prices', 'settled-orders', 'valuation-lines']) {
    const later = (folder: string) =>
      rowsIn(folder, kind)
        .filter(({ date, fundId }) => date > LAST_STRUCK && fundId !== SWUNG)
        .map((row) => ({ ...row, cost: undefined, unrealised: undefined })) // They start from the upgrade.
        .sort((a, b) => a.eventId.localeCompare(b.eventId));
    expect(later(sent).length).toBeGreaterThan(0);
    expect(later(sent)).toEqual(later(ran));
  }
  const lastNavIn = (folder: string) => rowsIn(folder, 'valuations').findLast(({ fundId }) => fundId === SWUNG).nav;
  expect(lastNavIn(sent) / lastNavIn(ran)).toBeCloseTo(1, 5);
  const statement = (from: string) => navstrike(['statement', 'JI-MJESOVITI', from, '2025-03-31', '--json'], env);
  expect(JSON.parse(succeeded(await statement('2025-03-15')).stdout).notes).toEqual([
    expect.stringContaining(`without costs through ${LAST_STRUCK}`),
  ]);
  expect((await statement('2025-03-01')).stderr).toContain('Ask for a period that starts after that day');

  const { days, differences } = JSON.parse((await navstrike(['verify', '--json'], env)).stdout);
  expect([days > 80, differences.filter(({ fundId }: any) => fundId !== SWUNG)]).toEqual([true, []]);

  await server.stop();
  const byFund = (a: any, b: any) => a.fundId.localeCompare(b.fundId);
  const before = (await statuses()).sort(byFund);
  await command(redis.port, 'flushall');
  succeeded(await navstrike(['rebuild'], env));
  expect((await statuses()).sort(byFund)).toEqual(before);
});

// Saved with seven days kept, on 2 September: X's prices of 1 to 4 July, and fund F's income of 4 August, had left Redis.
test('prices and facts that format 2 archived are still found', async () => {
  const saved = readRelease(join(__dirname, 'released/archived-2.json.gz'));
  const { env, redis } = await restored(saved, 'archived');
  expect(await command(redis.port, 'keys', '*:archive')).toHaveLength(1);
  const { server } = await instanceOf({ ...env, NAVSTRIKE_KEEP_DAYS: '7' }, scratch());
  afterTest(() => server.stop('SIGKILL'));
  await server.start();
  const G = { fundId: 'G', date: '2025-07-01' };
  const rest = merged(
    { funds: fund({ id: 'G' }).funds, cash: saved.sent.cash },
    {
      openings: [
        { ...G, kind: 'units', ref: 'ANA', quantity: 10 },
        { ...G, kind: 'position', ref: 'X', quantity: 100 },
      ],
    },
    through('2025-07-04', { id: 'U', fundId: 'G' }),
    through(WED, { id: 'V', fundId: 'F' }),
  );
  const sent = scratch();
  succeeded(await navstrike(['send', bookOf(filesOf(rest)), '--out', sent], env));
  expect(
    rowsIn(sent, 'valuations')
      .map(({ fundId, nav }) => `${fundId} ${nav}`)
      .sort(),
  ).toEqual(['F 100100.00', 'G 1020.00', 'G 1030.00', 'G 1040.00']);
});
