/** Records whose ids have left the fund's working state are still recognised. Seven days are kept. */
import { createHash } from 'node:crypto';
import { filesOf } from '../../src/book/writing';
import { addDays } from '../../src/core/basics/days';
import { idName } from '../../src/engine/state/ids';
import { keyOf } from '../../src/engine/state/sections';
import {
  bookOf,
  cash,
  evenings,
  fund,
  knownOn,
  merged,
  printed,
  runFolder,
  subscribe,
  TUE,
  type Part,
} from '../support/books';

const day = (week: number) => addDays(TUE, 7 * week);
const LAST = 10;
const IDS = {
  rising: (week: number) => `C-${day(week)}`,
  random: (week: number, n = 0) => createHash('md5').update(`${week} ${n}`).digest('hex'),
};

/** Income of 100 on each of ten Tuesdays, and then more records. */
async function after(idOf: (week: number, n?: number) => string, ...more: Part[]) {
  const weeks = Array.from({ length: LAST }, (_, week) => week);
  const padding =
    idOf === IDS.random
      ? weeks.flatMap((week) => Array.from({ length: 30 }, (_, n) => cash(idOf(week, n + 1), day(week), 'income', 1)))
      : [];
  const draft = merged(
    fund({ cash: 100_000 - padding.length }),
    ...weeks.map((week) => cash(idOf(week), day(week), 'income', 100, knownOn(day(week)))),
    ...padding,
    ...more,
    evenings(...weeks.map(day), day(LAST)),
  );
  const { events, store } = await runFolder(bookOf(filesOf(draft)), 7);
  const atHand = (ids: string[]) =>
    store.read(
      'F',
      ids.map((id) => keyOf('ids', idName('cash', id))),
    );
  return { ...printed(events), atHand };
}

describe.each(Object.entries(IDS))('with %s ids', (_, idOf) => {
  const now = knownOn(day(LAST));

  test('an old duplicate is dropped', async () => {
    const { navs, refused, atHand } = await after(idOf, cash(idOf(1), day(1), 'income', 100, now));
    expect([navs.at(-1), refused, await atHand([idOf(1)])]).toEqual(['101000.00', [], [undefined]]);
  });

  test('an old record is amended, moved to today, or cancelled, and other content under its version is refused', async () => {
    const amended = await after(
      idOf,
      cash(idOf(0), day(0), 'income', 150, { ...now, version: 2 }),
      cash(idOf(1), day(LAST), 'income', 107, { ...now, version: 2 }),
      cash(idOf(2), day(2), 'income', 100, { ...now, version: 2, cancelled: true }),
    );
    expect(amended.navs.at(-1)).toBe('100957.00');
    expect((await after(idOf, cash(idOf(1), day(1), 'income', 99, now))).refused).toEqual([`${idOf(1)} conflict`]);
  });

  test('a cancelled record leaves too, and its first version does not bring it back', async () => {
    const { navs, atHand } = await after(
      idOf,
      cash(idOf(1), day(1), 'income', 100, { ...knownOn(day(2)), version: 2, cancelled: true }),
      cash(idOf(1), day(1), 'income', 100, now),
    );
    expect([navs.at(-1), await atHand([idOf(1)])]).toEqual(['100900.00', [undefined]]);
  });

  test('an id stays until the latest date that it ever had is old', async () => {
    const { navs } = await after(
      idOf,
      cash(idOf(99), day(LAST), 'income', 5, knownOn(day(0))),
      cash(idOf(99), day(0), 'income', 5, { ...knownOn(day(1)), version: 2 }),
      cash(idOf(99), day(LAST), 'income', 5, now),
    );
    expect(navs.at(-1)).toBe('101005.00');
  });
});

test('where ids rise with time, an old id under a new date is refused', async () => {
  const id = IDS.rising(1);
  expect((await after(IDS.rising, cash(id, day(LAST), 'income', 100, knownOn(day(LAST))))).refused).toEqual([
    `${id} conflict`,
  ]);
});

test('an order that waits for its money for longer than the kept days still deals, once', async () => {
  const unpaid = { receivedAt: `${TUE}T10:00`, paidAt: undefined };
  const { settled, refused } = await after(
    IDS.rising,
    subscribe('S', TUE, 1010, unpaid),
    subscribe('S', TUE, 1010, { version: 2, paidAt: `${day(LAST)}T08:00`, ...knownOn(day(LAST)) }),
  );
  expect([settled.map(({ units }) => units), refused]).toEqual([['10.0000'], []]);
});
