import fc from 'fast-check';
import { filesOf, type BookDraft } from '../../src/book/writing';
import { bookOf, runFolder } from './books';
import { generateBook, type Recipe } from './generated-book';

/** Seeded, so that a failure replays. PROPERTY_SEED and PROPERTY_RUNS look further. */
export const seeded = (numRuns: number) => ({
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
});

export const runDraft = (draft: BookDraft) => runFolder(bookOf(filesOf(draft)));

type Run = Awaited<ReturnType<typeof runDraft>> & { book: Required<BookDraft>; seed: number };

/** Holds `check` against generated books. Each must be struck to its end, so that no property passes on an empty run. */
export function forAllBooks(recipe: Omit<Recipe, 'seed'>, runs: number, check: (run: Run) => void | Promise<void>) {
  const property = fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
    const book = generateBook({ seed, ...recipe });
    const result = await runDraft(book);
    expect(result.store.statuses().map(({ holds, lastStruck }) => [holds, lastStruck])).toEqual([
      [[], book.triggers.at(-1)?.date],
    ]);
    await check({ ...result, book, seed });
  });
  return fc.assert(property, seeded(runs));
}
