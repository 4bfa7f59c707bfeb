/** The two sides of the checks: few slips get through, and few good days are held. docs/controls.md has the figures. */
import { BookError } from '../../src/book/faults';
import type { BookDraft } from '../../src/book/writing';
import { addDays, daysAfter } from '../../src/core/basics/days';
import { noEvents, type Events } from '../../src/core/model/events';
import { Random } from '../../src/samples/random';
import { runDraft, seeded } from '../support/properties';
import { realisticBook } from '../support/realistic-book';
import { SLIPS, withSlip } from '../support/slips';

const { seed, numRuns: SLIP_COUNT } = seeded(680);
const SLIPS_A_BOOK = 34;
const report = (text: string) => process.env.PROPERTY_RUNS && process.stdout.write(`${text}\n`);

/** A book that cannot be read publishes nothing, and says why. */
const eventsOf = (book: BookDraft) =>
  runDraft(book).then(
    ({ events }) => events,
    (error) => (error instanceof BookError ? noEvents() : Promise.reject(error)),
  );

/** The first day whose price is off by more than 1%, and whether anything new had been said by then. */
function outcomeOf(clean: Events, slipped: Events) {
  const wrong = slipped['unit-prices'].find(({ date, price }) => {
    const right = clean['unit-prices'].find((other) => other.date === date);
    return right && price.minus(right.price).abs().gt(price.div(100));
  });
  if (!wrong) return undefined;
  const known = new Set(clean.findings.map(({ eventId }) => eventId));
  return slipped.findings.some(({ date, eventId }) => date <= wrong.date && !known.has(eventId))
    ? 'with a warning'
    : 'with no finding';
}

test('at most 1 slip in 50 publishes a materially wrong price, and 1 in 100 with no finding', async () => {
  const random = new Random(seed);
  const names = Object.keys(SLIPS);
  const outcomes: (string | undefined)[] = [];
  let held = 0;
  while (outcomes.length < SLIP_COUNT) {
    const { book, days } = realisticBook(random.whole(1, 1e9), 6);
    const clean = await eventsOf(book);
    if (clean.valuations.length < days.length) continue;
    for (let index = 0; index < SLIPS_A_BOOK; index++) {
      const name = names[index % names.length]!;
      const { slipped, kind, row, instead } = withSlip(book, name, random);
      const events = await eventsOf(slipped);
      const outcome = outcomeOf(clean, events);
      outcomes.push(outcome);
      if (events.valuations.length < days.length) held++;
      if (outcome) report(`${outcome}: ${name}, in ${kind}: ${JSON.stringify(row)} -> ${JSON.stringify(instead)}`);
    }
  }
  const wrong = outcomes.filter(Boolean).length;
  const silent = outcomes.filter((outcome) => outcome === 'with no finding').length;
  report(`${outcomes.length} slips: ${held} held, ${wrong} materially wrong, ${silent} of those with no finding`);
  expect(held).toBeGreaterThan(0);
  expect(wrong).toBeLessThanOrEqual(outcomes.length / 50);
  expect(silent).toBeLessThanOrEqual(outcomes.length / 100);
}, 3_000_000);

test('in a year of clean markets at most 1 day in 50 is held', async () => {
  const years = Math.ceil(SLIP_COUNT / 170);
  let held = 0;
  for (let year = 0; year < years; year++) {
    const { book, days } = realisticBook(seed + year, 252);
    // Each hold is approved in advance, so that the year goes on.
    const decisions = daysAfter(addDays(days[0]!, -1), days.at(-1)!).flatMap((date) =>
      ['doubt', 'price-move'].map((ref) => ({
        id: `${ref}-${date}`,
        fundId: 'F',
        date,
        kind: 'approve',
        ref,
        by: 'accounting',
        approvedBy: 'depositary',
        reason: 'Checked',
      })),
    );
    const { findings, valuations } = await eventsOf({ ...book, decisions });
    expect(valuations.at(-1)?.date).toBe(days.at(-1));
    held += new Set(findings.filter(({ code }) => code === 'approved-hold').map(({ date }) => date)).size;
  }
  report(`${years} years of 252 days: ${held} days held`);
  expect(held).toBeLessThanOrEqual((years * 252) / 50);
}, 3_000_000);
