import { cash, evenings, fund, merged, TUE, WED } from '../support/books';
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

test('a register of several pages comes out as from run, and is whole once the trigger is answered', async () => {
  const { serve, bothWays, cli } = await deploy();
  await serve();
  const { overKafka, inProcess } = await bothWays(largeRegister());
  expect(overKafka).toEqual(inProcess);
  expect((await cli('register', 'F')).stdout.match(/\bI\d+\b/g)).toHaveLength(11_998);
  expect(await cli('verify')).toMatchObject({ status: 0, stdout: expect.stringContaining(' 0 differences') });
});
