/** What a released navstrike stored must open in every later one. Each format version has a file in released/, never changed. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBook } from '../../src/book/book';
import { receiveAll } from '../../src/book/run';
import { filesOf } from '../../src/book/writing';
import { InProcessEngine } from '../../src/engine/in-process';
import { DEFAULT_POLICY } from '../../src/engine/intake/arrivals';
import { LocalMarket } from '../../src/engine/market/local-market';
import { processFund } from '../../src/engine/process-fund';
import { unpackValue } from '../../src/engine/state/codec';
import { FundState } from '../../src/engine/state/fund-state';
import { StoreInMemory } from '../../src/engine/state/store';
import { fundStatement } from '../../src/reports/accounts/fund-statement';
import { Collection } from '../../src/reports/collection';
import { bookOf, cash, decision, evenings, FRI, merged, printed, redeem, THU, TUE } from '../support/books';

// A fund of EUR 100,000 and 1,000 units, struck through Wednesday. R took 100 units on Tuesday at 100, and the late
// expense C of 2,000 has since made that 98: a plan for 200 is open.
test.each(readdirSync(join(__dirname, 'released')))('a fund stored in %s goes on', async (file) => {
  const stored: Record<string, string> = JSON.parse(readFileSync(join(__dirname, 'released', file), 'utf8'));
  const state = await FundState.open('F', {
    read: async (_, keys) => keys.map((key) => stored[key] && unpackValue(Buffer.from(stored[key], 'base64'))),
  });
  const next = [
    cash('C', TUE, 'expense', 2000),
    cash('D', TUE, 'expense', 1000),
    decision('compensate', THU),
    redeem('Q', FRI, 900),
    evenings(FRI),
  ];
  const arrivals = readBook(bookOf(filesOf(merged(...next)))).steps.flatMap((step) => [
    ...step.arrivals,
    ...step.triggers,
  ]);
  const result = printed(
    (await processFund(state, { arrivals, lookalikes: [] }, new LocalMarket(), DEFAULT_POLICY))!.events,
  );
  expect([result.refused, result.compensations, result.settled]).toMatchObject([
    [],
    [{ orderId: 'R', amount: '300.00' }],
    [{ orderId: 'Q', price: '97.0000', unitsHeld: '0.0000' }],
  ]);
});

test.each(readdirSync(join(__dirname, 'released')))(
  'a fund stored in %s distributes by holder, and has accounts from then on',
  async (file) => {
    const stored: Record<string, string> = JSON.parse(readFileSync(join(__dirname, 'released', file), 'utf8'));
    const store = new StoreInMemory();
    store.write(
      'F',
      new Map(Object.entries(stored).map(([key, value]) => [key, unpackValue(Buffer.from(value, 'base64'))])),
    );
    const collection = new Collection();
    const engine = new InProcessEngine(collection.add, DEFAULT_POLICY, store);
    const [step] = readBook(
      bookOf(filesOf(merged(decision('distribute', FRI, { amount: 2 }), cash('D', FRI, 'income', 7), evenings(FRI)))),
    ).steps;
    receiveAll(engine, step!.arrivals);
    await engine.process('F', []);
    await engine.process('F', readBook(bookOf(filesOf(merged(evenings(FRI))))).steps[0]!.triggers);

    const published = collection.published(engine);
    expect((await published.read('distributions', 'F')).map(({ amount }) => amount.toString())).toEqual(['1800']);
    const { openingNav, changes, closingNav } = await fundStatement(published, 'F', THU, FRI);
    expect([openingNav, changes.otherIncome, changes.distributions, closingNav].map(String)).toEqual([
      '88000',
      '7',
      '-1800',
      '86207',
    ]);
  },
);
