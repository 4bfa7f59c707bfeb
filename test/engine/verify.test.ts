import { filesOf } from '../../src/book/writing';
import { Decimal } from '../../src/core/basics/decimal';
import type { Events } from '../../src/core/model/events';
import { compareEvents, identityOfEvent, verifiedAmong } from '../../src/engine/verify';
import { bookOf, fund, holding, merged, runFolder, through, TUE } from '../support/books';

describe('a line at amortised cost that was published with other workings', () => {
  async function fieldsThatDiffer(ofValuation: object, ofLine: object) {
    const bond = { kind: 'bond', measure: 'amortised-cost', couponPct: 10, maturityDate: '2026-09-04' };
    const book = merged(fund(), holding('Z', 100, bond, { amount: 100, since: '2022-09-04' }), through(TUE));
    const { events } = await runFolder(bookOf(filesOf(book)));
    const published: Events = {
      ...events,
      valuations: events.valuations.map((valuation) => ({ ...valuation, ...ofValuation })),
      'valuation-lines': events['valuation-lines'].map((line) => (line.ref === 'Z' ? { ...line, ...ofLine } : line)),
    };
    const recomputed = new Map(Array.from(verifiedAmong(events), (event) => [identityOfEvent(event), event]));
    return compareEvents([...verifiedAmong(published)], [], recomputed).differences.map(({ field }) => field);
  }
  const ofFormat2 = { doubt: undefined };

  test('differs', async () => {
    expect(await fieldsThatDiffer({}, { workings: '1 + 2' })).toEqual(['workings']);
  });

  test('of an earlier release differs only if its value does', async () => {
    expect(await fieldsThatDiffer(ofFormat2, { workings: '1 + 2' })).toEqual([]);
    expect(await fieldsThatDiffer(ofFormat2, { workings: '1 + 2', localValue: new Decimal(3) })).toEqual([
      'localValue',
    ]);
  });
});
