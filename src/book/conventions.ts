/** How a file writes its numbers and dates: by its own values, by `book.yaml`, by the book's other files, or by custom. */
import { getOrCreate } from '../core/basics/collections';
import type { Cell, Conventions } from './cells/cell';
import { splitSign } from './cells/currency-signs';
import { orderShownBy, type DateOrder } from './cells/dates';
import { markShownBy, type DecimalMark } from './cells/numbers';

/** `null` once the cells have shown both ways. */
const agreeing = <T>(found: T | null | undefined, shown: T | undefined): T | null | undefined =>
  found === undefined || shown === undefined || shown === found ? (found === undefined ? shown : found) : null;

/** What one file's own cells show. */
export class Evidence {
  mark: DecimalMark | null | undefined;
  order: DateOrder | null | undefined;
  hasCommaInNumber = false;
  hasDottedDate = false;

  /** `type` is that of the cell's field. */
  see(type: string, cell: Cell): void {
    if (typeof cell !== 'string' || cell === '' || cell.length >= 100) return;
    if (type === 'decimal' || type === 'int') {
      this.mark = agreeing(this.mark, markShownBy(splitSign(cell).number));
      this.hasCommaInNumber ||= cell.includes(',');
    } else if ((type === 'date' || type === 'instant') && !(cell[4] === '-' && cell[7] === '-')) {
      this.order = agreeing(this.order, orderShownBy(cell));
      this.hasDottedDate ||= /^\d\d?\. ?\d\d?\. ?\d{4}/.test(cell);
    }
  }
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

  of({ mark, order, hasCommaInNumber, hasDottedDate }: Evidence, separator: string, stated: Conventions): Conventions {
    const customaryMark = (): DecimalMark | undefined => {
      if (separator === ',') return hasCommaInNumber ? undefined : '.';
      return separator === ';' && hasDottedDate ? ',' : undefined;
    };
    return {
      decimalMark: this.marks.settle(separator, mark, stated.decimalMark, customaryMark),
      dateOrder: this.orders.settle(separator, order, stated.dateOrder, () => undefined),
    };
  }
}
