/**
 * Lists that have an item for each of a day's orders. A short one is an array. A long one is kept in compressed pages,
 * at about a tenth of the size, and each reading of it gives new copies of its items. So an item must be plain data,
 * and is recognised by its ids and never by `===`.
 */
import { append, inChunks } from './collections';
import { ITEMS_A_PAGE, LONGEST_ARRAY } from './list-sizes';
import { PackedList, packPage } from './packing';

export interface List<T> extends Iterable<T> {
  readonly length: number;
}

const pagesOf = (items: readonly unknown[]): string[] => Array.from(inChunks(items, ITEMS_A_PAGE), packPage);

export class ListBuilder<T> {
  private readonly pages: string[] = [];
  private unpacked: T[] = [];
  private length = 0;

  constructor(private readonly longestArray = LONGEST_ARRAY) {}

  /** For a list that has about an item for each of another's. If that is long, it packs from the start. */
  static beside<T>(other: { readonly length: number }): ListBuilder<T> {
    return new ListBuilder(other.length > LONGEST_ARRAY ? 0 : LONGEST_ARRAY);
  }

  add(item: T): void {
    this.unpacked.push(item);
    if (++this.length > this.longestArray && this.unpacked.length >= ITEMS_A_PAGE) this.pack();
  }

  addAll(items: List<T>): void {
    if (items instanceof PackedList) {
      this.pack();
      append(this.pages, items.pages);
      this.length += items.length;
    } else for (const item of items) this.add(item);
  }

  /** It holds good until more is added. */
  build(): List<T> {
    if (this.pages.length === 0) return this.unpacked;
    this.pack();
    return new PackedList(this.length, this.pages);
  }

  private pack(): void {
    append(this.pages, pagesOf(this.unpacked));
    this.unpacked = [];
  }
}

/** Arrays are in memory already, so they make an array of any length. */
export function joined<T>(...parts: readonly List<T>[]): List<T> {
  if (parts.every((part): part is T[] => Array.isArray(part))) return ([] as T[]).concat(...parts);
  const list = new ListBuilder<T>();
  for (const part of parts) list.addAll(part);
  return list.build();
}

/** An item for which `each` gives undefined is left out. */
export function mapped<T, R>(items: List<T>, each: (item: T) => R | undefined): List<R> {
  const list = ListBuilder.beside<R>(items);
  for (const item of items) {
    const result = each(item);
    if (result !== undefined) list.add(result);
  }
  return list.build();
}

export const filtered = <T>(items: List<T>, isKept: (item: T) => boolean): List<T> =>
  mapped(items, (item) => (isKept(item) ? item : undefined));

export const listOf = <T>(items: readonly T[]): List<T> => mapped(items, (item) => item);

/** Always takes the least of the runs' next items, and of equal ones that of the earlier run. */
export function* merged<T extends object>(runs: readonly Iterable<T>[], compare: (a: T, b: T) => number): Generator<T> {
  const heads = runs.flatMap((run) => {
    const rest = run[Symbol.iterator]();
    const first = rest.next();
    return first.done ? [] : { rest, next: first.value };
  });
  for (let least = heads[0]; least; least = heads[0]) {
    for (const head of heads) if (compare(head.next, least.next) < 0) least = head;
    yield least.next;
    const following = least.rest.next();
    if (following.done) heads.splice(heads.indexOf(least), 1);
    else least.next = following.value;
  }
}

/** Of equal items the earlier stays first. A long list is sorted in runs, which are then merged. */
export function sorted<T extends object>(items: List<T>, compare: (a: T, b: T) => number): List<T> {
  if (Array.isArray(items)) return (items as T[]).toSorted(compare);
  const runs = Array.from(
    inChunks(items, LONGEST_ARRAY),
    (run) => new PackedList<T>(run.length, pagesOf(run.sort(compare))),
  );
  const list = ListBuilder.beside<T>(items);
  for (const item of merged(runs, compare)) list.add(item);
  return list.build();
}
