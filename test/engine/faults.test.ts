import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { weekOf } from '../../src/core/basics/days';
import { collecting, InProcessEngine } from '../../src/engine/in-process';
import { keyOf } from '../../src/engine/state/sections';
import { bookOf, cash, evenings, fund, knownOn, merged, opening, printed, TUE, WED } from '../support/books';

test('a fault of our own holds the one fund, which goes on once the fault is gone', async () => {
  const other = { fundId: 'G' };
  const book = merged(
    fund(),
    { funds: fund({ id: 'G' }).funds },
    opening('cash', { amount: 50_000, ...other }),
    opening('units', { ref: 'ANA', quantity: 1000, ...other }),
    cash('C', TUE, 'income', 10, knownOn(WED)),
    evenings(TUE, WED),
  );
  const { events, publish } = collecting();
  const engine = new InProcessEngine(publish);
  const key = keyOf('portfolios', String(weekOf(TUE)));
  let lost: unknown;
  for (const { arrivals, triggers } of readBook(bookOf(filesOf(book))).steps) {
    arrivals.forEach((arrival) => engine.receive(arrival));
    await engine.answer(triggers);
    if (triggers[0]?.record.date !== TUE) continue;
    // The late income cannot be booked without this part of F's state.
    [lost] = await engine.store.read('F', [key]);
    engine.store.write('F', new Map([[key, undefined]]));
  }
  const struck = () => printed(events).valuations.map(({ fundId, date, nav }) => `${fundId} ${date} ${nav}`);
  expect(printed(events).findings).toMatchObject([
    { fundId: 'F', date: WED, code: 'internal-fault', severity: 'hold' },
  ]);
  expect(struck()).toEqual([`F ${TUE} 100000.00`, `G ${TUE} 50000.00`, `G ${WED} 50000.00`]);

  engine.store.write('F', new Map([[key, lost]]));
  await engine.answer([]);
  expect(struck().at(-1)).toBe(`F ${WED} 100010.00`);
});
