import { succeeded } from '../../tools/stack/navstrike';
import { fund, holding, price, subscribe, through, TUE, WED } from '../support/books';
import { seriousFaults, visit } from '../support/browser';
import { deploy } from './support/deployment';

test('the live pages lead through a hold, its approval and the price', async () => {
  const { serve, send, cli, topic, awaitOutputs } = await deploy();
  const { url } = await serve();
  const orders = Array.from({ length: 600 }, (_, n) =>
    subscribe(`S${n}`, WED, 112, { receivedAt: `${WED}T08:00Z`, paidAt: `${WED}T08:00Z` }),
  );
  await send(
    fund({ cash: 50_000 }),
    holding('X', 1000),
    price('X', TUE, 50),
    price('X', WED, 62),
    ...orders,
    through(WED),
  );
  await awaitOutputs('findings', 1);
  const { page, go, click, search, text, rows } = await visit(url);
  expect((await rows('What needs me now'))[0]).toMatch(/^F Held EUR 100,000.00 /);
  await click('Held');
  expect(await text('.tiles')).toContain('EUR 112.0000 +12.00%');
  expect((await rows('The holdings behind it'))[0]).toContain(`${topic('prices')} partition 0 offset 1`);
  expect(await seriousFaults(page)).toEqual([]);

  const filledIn: Record<string, string> = { NAME: 'accounting', OTHER_NAME: 'depositary', REASON: 'A bid for X' };
  for (const command of (await page.locator('pre').last().innerText()).split('\n'))
    succeeded(
      await cli(
        ...command
          .split(' ')
          .slice(1)
          .map((word) => filledIn[word] ?? word),
      ),
    );
  await awaitOutputs('valuations', 2);
  await go(`fund=F&date=${WED}`);
  expect(await text('.tiles')).toContain('Price, class A EUR 112.0000 +12.00%');
  expect(await text()).toContain('Decided by accounting, approved by depositary: A bid for X');
  await click('Next', -1);
  expect(await rows('Settled orders')).toHaveLength(101);
  await search('S599');
  await click('S599');
  expect((await rows('Settled orders'))[0]).toMatch(/^S599 IVO subscribe A EUR 112.0000 1.0000 /);
  for (const view of ['portfolio', 'orders', 'corrections', 'returns', 'statement']) {
    await go(`fund=F&view=${view}`);
    expect(await text('h1')).toContain(view);
  }
  await go('fund=F&date=2025-09-05');
  expect(await text('h1')).toBe('Not found');
});
