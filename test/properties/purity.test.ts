/** The core changes nothing that it is given: here, the close, the records of earlier days, and the day's facts. */
import assert from 'node:assert';
import fc from 'fast-check';
import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { Decimal } from '../../src/core/basics/decimal';
import { collecting, InProcessEngine } from '../../src/engine/in-process';
import { keyOf } from '../../src/engine/state/sections';
import { bookOf, printed } from '../support/books';
import { generateBook } from '../support/generated-book';
import { runDraft, seeded } from '../support/properties';

/** Makes any change to the value throw, which would hold its fund as an internal fault. */
function lock(value: any, locked: WeakSet<object>) {
  if (typeof value !== 'object' || value === null || Decimal.isDecimal(value) || locked.has(value)) return;
  locked.add(value);
  if (value instanceof Map) {
    for (const name of ['set', 'delete', 'clear'])
      Object.defineProperty(value, name, { value: () => assert.fail(`${name} on a map that was given`) });
  }
  for (const part of value instanceof Map ? value.values() : Object.values(value)) lock(part, locked);
  Object.freeze(value);
}

test('days are struck and corrected alike from state and records that cannot be changed', () =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
      const book = generateBook({ seed, late: 0.2, tools: true, restrictions: true, mishaps: true });
      const { events, publish } = collecting();
      const engine = new InProcessEngine(publish);
      const locked = new WeakSet();
      const write = engine.store.write.bind(engine.store);
      engine.store.write = (fundId, writes) => {
        // Intake adds to these two in place.
        const filed = [keyOf('facts'), keyOf('openingRows')];
        for (const [key, value] of writes) if (!filed.includes(key[0]!)) lock(value, locked);
        write(fundId, writes);
      };
      for (const { arrivals, triggers } of readBook(bookOf(filesOf(book))).steps) {
        lock(arrivals, locked);
        arrivals.forEach((arrival) => engine.receive(arrival));
        await engine.answer(triggers);
      }
      const unlocked = printed((await runDraft(book)).events);
      expect(events.valuations.at(-1)?.date).toBe(book.triggers.at(-1)?.date);
      expect([printed(events).findings, printed(events).navs]).toEqual([unlocked.findings, unlocked.navs]);
    }),
    seeded(6),
  ));
