import { closest, distance } from 'fastest-levenshtein';
import { append } from '../core/basics/collections';

/** A book that cannot be read at all, with every reason. A row that is merely wrong is a rejection instead. */
export class BookError extends Error {
  constructor(readonly faults: readonly string[]) {
    super(faults.join('\n'));
  }
}

/** Undefined if it throws a `BookError`, whose faults then join the others. */
export function orFaults<T>(faults: string[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof BookError)) throw error;
    append(faults, error.faults);
    return undefined;
  }
}

/** Letter case, spaces and punctuation do not tell names apart: `Trade date`, `trade_date` and `tradeDate` are one. */
export const squash = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll(/[^\p{L}\p{N}]/gu, '');

/** The known name that is meant, if one is close: it begins or ends the other, or differs in a third of its letters at most. */
export function closeTo(name: string, known: readonly string[]): string | undefined {
  const given = squash(name).slice(0, 100);
  const nearest = closest(given, known.map(squash));
  const isPartOf = (part: string, whole: string): boolean =>
    part.length > 3 && (whole.startsWith(part) || whole.endsWith(part));
  if (distance(given, nearest) <= Math.ceil(Math.min(given.length, nearest.length) / 3))
    return known.find((other) => squash(other) === nearest);
  return known.find((other) => isPartOf(given, squash(other)) || isPartOf(squash(other), given));
}

/** Ends a sentence about an unknown name: with the one that is meant, or else with all that there are. */
export function orSuggestion(name: string, known: readonly string[]): string {
  const meant = closeTo(name, known);
  return meant === undefined ? `. There are: ${known.join(', ')}.` : `; did you mean ${meant}?`;
}
