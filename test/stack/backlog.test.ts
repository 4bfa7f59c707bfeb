import { inChunks } from '../../src/core/basics/collections';
import { eventually } from '../../tools/stack/processes';
import { cash, evenings, fund, holding, knownOn, merged, price, subscribe, TUE, WED } from '../support/books';
import { largeRegister } from '../support/register';
import { deploy } from './support/deployment';

test("one fund's backlog, of facts and of refusals, is taken in by portions and comes out as from run", async () => {
  const { serve, bothWays, cli, outputs } = await deploy();
  await serve();
  const many = (count: number, make: (n: number) => any) => ({
    cash: Array.from({ length: count }, (_, n) => make(n).cash[0]),
  });
  const { overKafka, inProcess } = await bothWays(
    merged(
      fund(),
      many(30_000, (n) => cash(`C${n}`, TUE, 'income', '0.01')),
      many(2000, (n) => cash(`C${n}`, TUE, 'income', '0.01')),
      cash('C7', TUE, 'income', '5.01', { version: 2 }),
      many(26_000, (n) => cash(`B${n}`, TUE, 'income', 'lots', { fundId: 'G' })),
      evenings(TUE, WED),
    ),
  );
  expect(overKafka).toEqual(inProcess);
  expect((await outputs('valuations')).map(({ nav }) => nav)).toEqual(['100305.00', '100305.00']);
  expect(await cli('verify')).toMatchObject({ status: 0, stdout: expect.stringContaining(' 0 differences') });
});

test('a day of more orders than an array takes is struck, corrected and verified', async () => {
  const { serve, bothWays, cli, outputs } = await deploy();
  await serve();
  const orders = Array.from({ length: 21_000 }, (_, n) => subscribe(`O${n}`, TUE, 200).orders![0]!);
  const { overKafka, inProcess } = await bothWays(
    merged(
      fund(),
      holding('S', 1000),
      price('S', TUE, 100),
      { orders },
      price('S', TUE, 90, { version: 2, ...knownOn(WED) }),
      evenings(TUE, WED),
    ),
  );
  expect(overKafka).toEqual(inProcess);
  // Each bought one unit at 200, which was worth (100,000 + 1,000 x 90) / 1,000 = 190.
  const owed = (await outputs('compensations')).map(({ payer, amount }) => `${payer} ${amount}`);
  expect([owed.length, new Set(owed)]).toEqual([21_000, new Set(['manager 10.00'])]);
  expect(await cli('verify')).toMatchObject({ status: 0, stdout: expect.stringContaining(' 0 differences') });
});

test('a large day whose instance is killed while it sends the events comes out once, and whole', async () => {
  const { serve, send, stream, cli, outputs, awaitOutputs } = await deploy();
  const first = await serve();
  const at = { receivedAt: `${TUE}T09:00Z`, paidAt: `${TUE}T09:00Z` };
  const orders = Array.from({ length: 21_000 }, (_, n) => subscribe(`O${n}`, TUE, 200, at).orders![0]!);
  await send(fund());
  for (const some of inChunks(orders, 3000)) await send({ orders: some });
  await send({ triggers: [{ id: 'T', date: TUE }] });
  const places = await stream.log.placesOf(['settled-orders']);
  const sent = async () => (await stream.log.offsets(places, 'high')).reduce((sum, { offset }) => sum + offset, 0);
  await eventually('the first events', async () => (await sent()) > 0);
  await first.server.stop('SIGKILL');
  const aborted = await sent();

  await serve();
  const [valuation, again] = await awaitOutputs('valuations', 1);
  // 21,000 orders of 200 each.
  expect([valuation.issuedValue, again]).toEqual(['4200000.00', undefined]);
  expect((await outputs('settled-orders')).map(({ orderId }) => orderId).sort()).toEqual(
    orders.map(({ id }) => id).sort(),
  );
  expect(await sent()).toBeGreaterThan(aborted + 21_000);
  expect(await cli('verify')).toMatchObject({ status: 0, stdout: expect.stringContaining(' 0 differences') });
});

test('a register of several pages comes out as from run, and is whole once the trigger is answered', async () => {
  const { serve, bothWays, cli } = await deploy();
  await serve();
  const { overKafka, inProcess } = await bothWays(largeRegister());
  expect(overKafka).toEqual(inProcess);
  expect((await cli('register', 'F')).stdout.match(/\bI\d+\b/g)).toHaveLength(11_998);
  expect(await cli('verify')).toMatchObject({ status: 0, stdout: expect.stringContaining(' 0 differences') });
});
