/** The same facts give the same outputs from a book and over Kafka, and anyone can check them from the topics. */
import { join } from 'node:path';
import { filesOf } from '../../src/book/writing';
import { Decimal } from '../../src/core/basics/decimal';
import { recordsOf } from '../../src/stream/client/reading';
import { execute, succeeded } from '../../tools/stack/navstrike';
import {
  action,
  bookOf,
  cash,
  evenings,
  FRI,
  fund,
  holding,
  instrument,
  knownOn,
  merged,
  opening,
  price,
  redeem,
  SAT,
  through,
  THU,
  trade,
  TUE,
  WED,
} from '../support/books';
import { generateBook } from '../support/generated-book';
import { deploy } from './support/deployment';

test('a generated book, with late facts, holds and compensation, on two instances', async () => {
  const { serve, bothWays, cli } = await deploy();
  await Promise.all([serve(), serve()]);
  const draft = generateBook({
    seed: 3,
    funds: 5,
    days: 9,
    late: 0.1,
    tools: true,
    restrictions: true,
    mishaps: true,
    ownTriggers: 1,
  });
  const { overKafka, inProcess } = await bothWays(draft);
  expect(overKafka).toEqual(inProcess);
  expect(
    Math.min(inProcess.restatements.length, inProcess.compensations.length, inProcess.rejections.length),
  ).toBeGreaterThan(0);
  expect(await cli('verify')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Verified \d+ days in [\d,]+ events: 0 differences/),
  });

  const book = bookOf(filesOf(draft));
  const files = bookOf({
    'proposed.csv': 'id,fundId,kind,tradeDate,instrumentId,quantity,price\nP,F2,buy,2025-01-03,S1,9000,100\n',
    'held.csv': 'kind,ref,quantity\nposition,S1,20000\n',
  });
  for (const report of [
    ['statement', 'F1', '2024-12-24', '2025-01-02'],
    ['statement', 'VOIDED', '2024-12-01', '2025-01-02'],
    ['statement', 'F1', '2024-12-24', '2025-01-02', '--investor', 'I1'],
    ['figures', 'F1', '2025-01-02'],
    ['check-trades', 'F2', join(files, 'proposed.csv')],
    ['reconcile', 'F1', '2024-12-30', join(files, 'held.csv')],
  ]) {
    const [live, fromTheBook] = await Promise.all([cli(...report, '--json'), cli(...report, '--json', '--book', book)]);
    expect([live.stderr, JSON.parse(live.stdout)]).toEqual(['', JSON.parse(fromTheBook.stdout)]);
  }
});

test('prices with ids that move and conflict, a second split, and a price from long ago', async () => {
  const { serve, bothWays } = await deploy();
  await serve();
  const quoted = (date: string, value: number, more: object) => price('X', date, value, { id: 'P', ...more });
  const split = (id: string) => action('split', 'Y', THU, { id, newUnits: 2, oldUnits: 1 });
  const prices = [
    price('X', '2023-01-05', 10),
    price('Y', '2024-06-01', 4, { source: 'S' }),
    price('Y', '2025-08-01', 5),
    quoted(TUE, 11, {}),
    quoted(THU, 11, { version: 2, ...knownOn(WED) }),
    quoted(THU, 12, { version: 2, ...knownOn(THU) }),
  ];
  const { overKafka, inProcess } = await bothWays(
    merged(
      fund(),
      holding('X', 100),
      holding('Y', 100, { primarySource: 'S' }),
      ...prices,
      split('A'),
      split('B'),
      evenings(TUE, WED, THU),
    ),
  );
  expect(overKafka).toEqual(inProcess);
  expect([inProcess.rejections.length, inProcess.restatements.length]).toEqual([4, 3]); // each with a header and an empty line
});

test('refusals of the market, near misses in other shards, and prices by ISIN', async () => {
  const { serve, bothWays, cli } = await deploy();
  await Promise.all([serve(), serve()]);
  const ISIN = 'HRHT00RA0005';
  const { overKafka, inProcess } = await bothWays(
    merged(
      fund({ cash: 50_000 }),
      holding('X', 1000, { isin: ISIN }),
      price('X', TUE, 50),
      price('X', WED, '5l'),
      price(ISIN, WED, 51, knownOn(THU)),
      price('x', THU, 52),
      price('X', THU, 52, knownOn(FRI)),
      cash('C', FRI, 'income', 100, { fundId: 'f', recordedAt: `${FRI}T12:00` }),
      cash('C', FRI, 'income', 100, knownOn(SAT)),
      evenings(TUE, WED, THU, FRI),
    ),
  );
  expect(overKafka).toEqual(inProcess);
  const column = (rows: string[], index: number) =>
    rows.filter((row) => row.startsWith('F,')).map((row) => row.split(',')[index]);
  expect(column(inProcess.findings, 2)).toEqual(['refused-input', 'near-miss', 'late-price', 'near-miss']);
  expect(column(inProcess.valuations, 10)).toEqual(['100000.00', '101000.00', '102000.00', '102100.00']);
  succeeded(await cli('verify'));
});

test("a quarter's test of the market, and a correction older than Redis keeps", async () => {
  const { serve, bothWays } = await deploy({ NAVSTRIKE_KEEP_DAYS: '7' });
  await serve();
  const bought = (more: object) =>
    trade('B', 'buy', '2025-07-02', { instrumentId: 'X', quantity: 100, price: 9, ...more });
  const closes = Array.from({ length: 19 }, (_, n) => price('X', `2025-07-${10 + n}`, 10));
  const book = [
    fund({ opened: '2025-06-30' }),
    instrument('X'),
    price('X', '2025-07-01', 10),
    ...closes,
    bought({}),
    bought({ version: 2, quantity: 200, ...knownOn('2025-10-09') }),
  ];
  const { overKafka, inProcess } = await bothWays(merged(...book, evenings('2025-07-03', '2025-10-08', '2025-10-09')));
  expect(overKafka).toEqual(inProcess);
  expect([inProcess.status, inProcess.findings.join()]).toEqual([0, expect.stringContaining('not-restated')]);
});

test('an id with braces, colons, stars or line breaks is only an id', async () => {
  const { serve, bothWays, cli } = await deploy();
  await serve();
  const ids = ['{a}:*', 'two\nlines', 'inbox:', '__proto__', 'a/b%2F"c"'];
  const parts = ids.flatMap((id) => {
    const own = { fundId: id };
    return [
      { funds: fund({ id }).funds },
      opening('units', { ...own, ref: id, quantity: 10 }),
      holding(id, 10, {}, own),
      price(id, TUE, 10),
      cash(id, TUE, 'income', 1, own),
      redeem(id, TUE, 1, { ...own, investorId: id }),
    ];
  });
  const { overKafka, inProcess } = await bothWays(merged(...parts, through(TUE)));
  expect([overKafka, overKafka.status]).toEqual([inProcess, 0]);
  for (const id of ids)
    expect(JSON.parse((await cli('register', id, '--json')).stdout).holders).toMatchObject([
      { investorId: id, units: '9' },
    ]);
});

test('verify finds a forged price, with no Redis', async () => {
  const { serve, send, stream, topic, producer, cli, awaitOutputs } = await deploy({}, 1);
  const { server } = await serve();
  await send(fund(), through(WED));
  await awaitOutputs('unit-prices', 2);
  await server.stop();
  const { value: [published] = [] } = await recordsOf(stream, 'unit-prices').next();
  const forged = (await stream.registry.writer('unit-prices'))({ ...published, price: new Decimal(101) });
  await (await producer()).send({ topic: topic('unit-prices'), messages: [{ key: 'F', value: forged }] });
  const result = await cli('verify', '--json', '--redis-url', 'none');
  expect([result.status, JSON.parse(result.stdout).differences]).toMatchObject([
    2,
    [{ record: 'unit-prices', date: TUE, field: 'price', published: '101.0000', recomputed: '100.0000' }],
  ]);
});

test('the examples feed a fund, and follow it', async () => {
  const { env, serve, send } = await deploy();
  await serve();
  await send(fund(), instrument('HT'), price('HT', TUE, 41));
  const example = async (name: string) =>
    succeeded(await execute(process.execPath, [join(__dirname, '../../examples', name), 'F', TUE], env)).stdout;
  expect(await example('trading-system.js')).toContain('2 trades');
  const following = [example('transfer-agent.js'), example('reporting.js')];
  await send(through(TUE, { expectedOrders: 1 }));
  expect(await Promise.all(following)).toEqual([
    expect.stringMatching(/accepted[^]*settled/),
    expect.stringContaining('100.0530'),
  ]);
});
