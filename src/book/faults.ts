import { closest } from 'fastest-levenshtein';

/** A book that cannot be read at all, with every reason. A row that is merely wrong is a rejection instead. */
export class BookError extends Error {
  constructor(readonly faults: readonly string[]) {
    super(faults.join('\n'));
  }
}

/** Letter case, spaces and punctuation do not tell names apart: `Trade date`, `trade_date` and `tradeDate` are one. */
export const squash = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll(/[^\p{L}\p{N}]/gu, '');

export function nearest(name: string, known: readonly string[]): string {
  const found = closest(squash(name).slice(0, 100), known.map(squash));
  return known.find((candidate) => squash(candidate) === found) ?? '';
}
