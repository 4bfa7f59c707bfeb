/** How a file writes its numbers and dates: by its own values, by `book.yaml`, by the book's other files, or by custom. */
import { getOrCreate } from '../core/basics/collections';
import type { Conventions } from './cells/cell';
import { splitSign } from './cells/currency-signs';
import { orderShownBy, type DateOrder } from './cells/dates';
import { markShownBy, type DecimalMark } from './cells/numbers';
import { trimmed, type Table } from './table';

/** What the cells of some columns agree on. `null` if they show both ways. */
function shownBy<T>(
  rows: Table['rows'],
  indexes: readonly number[],
  show: (text: string) => T | undefined,
): T | null | undefined {
  let found: T | undefined;
  for (const row of rows) {
    for (const index of indexes) {
      const cell = trimmed(row[index]);
      const shown = typeof cell === 'string' && cell !== '' && cell.length < 100 ? show(cell) : undefined;
      if (found !== undefined && shown !== undefined && shown !== found) return null;
      found ??= shown;
    }
  }
  return found;
}

/** What one book's files have shown of one convention, by their separators. */
class Witnesses<T> {
  private readonly shown = new Map<string, Set<T>>();
  private readonly used: [separator: string, value: T | undefined][] = [];

  /** `own` is what the file's values show. */
  settle(
    separator: string,
    own: T | null | undefined,
    stated: T | undefined,
    custom: () => T | undefined,
  ): T | undefined {
    if (own) getOrCreate(this.shown, separator, () => new Set<T>()).add(own);
    if (own !== undefined || stated !== undefined) return own ?? stated;
    const value = this.agreed(separator) ?? custom();
    this.used.push([separator, value]);
    return value;
  }

  /** Whether a file was read otherwise than it would be now that all have been seen. */
  get isOutdated(): boolean {
    return this.used.some(([separator, value]) => this.shown.has(separator) && this.agreed(separator) !== value);
  }

  private agreed(separator: string): T | undefined {
    const [first, second] = this.shown.get(separator) ?? [];
    return second === undefined ? first : undefined;
  }
}

export class BookConventions {
  private readonly marks = new Witnesses<DecimalMark>();
  private readonly orders = new Witnesses<DateOrder>();

  /** If so, the book is read once more, with what all its files have shown. */
  get isOutdated(): boolean {
    return this.marks.isOutdated || this.orders.isOutdated;
  }

  /** `types` has the type of each column of `rows`. */
  of(rows: Table['rows'], types: readonly (string | undefined)[], separator: string, stated: Conventions): Conventions {
    const columnsOf = (...wanted: string[]): number[] =>
      types.flatMap((type = '', index) => (wanted.includes(type) ? index : []));
    const has = (columns: readonly number[], pattern: RegExp): boolean =>
      rows.some((row) => columns.some((index) => pattern.test(row[index]?.toString() ?? '')));
    const numbers = columnsOf('decimal', 'int');
    const dates = columnsOf('date', 'instant');
    const mark = shownBy(rows, numbers, (text) => markShownBy(splitSign(text).number));
    const order = shownBy(rows, dates, (text) => (text[4] === '-' && text[7] === '-' ? undefined : orderShownBy(text)));
    const customaryMark = (): DecimalMark | undefined => {
      if (separator === ',') return has(numbers, /,/) ? undefined : '.';
      return separator === ';' && has(dates, /^\s*\d\d?\. ?\d\d?\. ?\d{4}/) ? ',' : undefined;
    };
    return {
      decimalMark: this.marks.settle(separator, mark, stated.decimalMark, customaryMark),
      dateOrder: this.orders.settle(separator, order, stated.dateOrder, () => undefined),
    };
  }
}
