import fc from 'fast-check';
import { isBelow } from '../../src/engine/market/stamps';
import { ByteWriter } from '../../src/records/bytes';
import { inArrivalOrder } from '../../src/stream/cuts';
import { ChunkWriter } from '../../src/stream/redis/chunks';
import { Inbox } from '../../src/stream/redis/inbox';
import { seeded } from '../support/properties';

/** For each partition its chunks, and for each chunk the times of its entries. Only the names are listed. */
function inboxOf(partitions: number[][][], chunksARead: number) {
  const stored = new Map<string, Buffer>();
  const entries: any[] = [];
  const listing = new ByteWriter();
  partitions.forEach((chunks, partition) => {
    const source = `trades/${partition}`;
    let offset = 0;
    for (const times of chunks) {
      const name = `-${source} ${offset} ${offset + times.length}`;
      const own = times.map((at) => ({ source, offset: offset++, at, value: Buffer.alloc(0) }));
      const chunk = new ChunkWriter();
      for (const entry of own) chunk.add(entry);
      stored.set(name, chunk.since(0));
      listing.text(name).blob(Buffer.alloc(0));
      for (const entry of own) entries.push(entry);
    }
  });
  let loaded = 0;
  const inbox = new Inbox(listing.bytes, async (names) => {
    loaded += Math.min(names.length, chunksARead);
    return names.slice(0, chunksARead).map((name) => stored.get(name)!);
  });
  return { inbox, entries, loaded: () => loaded };
}

const placesOf = (entries: readonly any[]) => entries.map(({ source, offset }) => `${source}@${offset}`);

test('read a little at a time, an inbox gives the order that reading it whole would', () => {
  const chunk = fc.array(fc.nat(6), { minLength: 1, maxLength: 4 });
  const cut = fc
    .tuple(fc.nat(12), fc.nat(12), fc.nat(12))
    .map((offsets) => Object.fromEntries(offsets.map((offset, index) => [`trades/${index}`, offset])));
  const partitions = fc.array(fc.array(chunk, { maxLength: 5 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    partitions,
    fc.integer({ min: 1, max: 3 }),
    cut,
    cut,
    async (all, size, from, to) => {
      const { inbox, entries } = inboxOf(all, size);
      const wanted = entries.filter((entry) => !isBelow(entry, from) && isBelow(entry, to));
      expect(placesOf(await inbox.between('-', from, to))).toEqual(placesOf(inArrivalOrder(wanted)));
    },
  );
  return fc.assert(property, seeded(2000));
});

test('a backlog comes in portions, each with the cut that it reaches, before the rest is read', async () => {
  const chunks = Array.from({ length: 12 }, (_, chunk) => Array.from({ length: 1000 }, (_, n) => 1000 * chunk + n));
  const { inbox, loaded } = inboxOf([chunks, chunks], 1);
  const seen = [];
  for await (const { entries, reached, isLast } of inbox.portions('-', {}, { 'trades/0': 12_000, 'trades/1': 12_000 }))
    seen.push([entries.length, Object.values(reached), isLast, loaded()]);
  expect(seen).toEqual([
    [10_000, [5000, 5000], false, 12],
    [10_000, [10_000, 10_000], false, 22],
    [4000, [12_000, 12_000], true, 24],
  ]);
});
