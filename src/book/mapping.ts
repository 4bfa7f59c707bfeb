/** An entry of `files` in book.yaml: how to read another system's files. */
import type { InputKind } from '../core/model/events';
import type { Cell } from './cells/cell';
import { squash } from './faults';

export type FileKind = InputKind | 'statement' | 'nothing';

export interface Mapping {
  readonly match: string;
  readonly sheet?: string;
  readonly as?: FileKind;
  /** From the file's column to our field. */
  readonly columns: ReadonlyMap<string, string>;
  /** By field: from the file's value to ours. */
  readonly values: ReadonlyMap<string, ReadonlyMap<string, string>>;
  readonly set: ReadonlyMap<string, string>;
  readonly unsigned: readonly string[];
  /** By column: the values whose rows are no records. */
  readonly skip: ReadonlyMap<string, readonly string[]>;
  readonly otherColumns?: 'ignore' | 'stop';
}

export const NO_MAPPING: Mapping = {
  match: '',
  columns: new Map(),
  values: new Map(),
  set: new Map(),
  unsigned: [],
  skip: new Map(),
};

/** `*` stands for any part of one name, and `**` for any folders. Letter case does not count. */
function matches(glob: string, name: string): boolean {
  const wildcards: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*' };
  const pattern = glob
    .replaceAll('\\', '/')
    .replace(/^\.\//, '')
    .replaceAll(/\*\*\/?|\*|[$()+.?[\]^{|}]/g, (token) => wildcards[token] ?? `\\${token}`);
  return new RegExp(`^${pattern}$`, 'i').test(name);
}

/** The first entry that matches. One that names a sheet matches nothing else. */
export const mappingOf = (mappings: readonly Mapping[], file: string, sheet?: string): Mapping =>
  mappings.find(
    (entry) =>
      matches(entry.match, file) && (entry.sheet === undefined || (sheet !== undefined && matches(entry.sheet, sheet))),
  ) ?? NO_MAPPING;

/** What an entry has under a column's or a field's name, however that is spelt. */
export const under = <T>(entries: ReadonlyMap<string, T>, name: string): T | undefined =>
  entries.get(name) ?? [...entries].find(([key]) => squash(key) === squash(name))?.[1];

/** Gives a function that looks a cell up among these values: as it is spelt, or else in any letter case. */
export function lookUpIn<T>(values: Iterable<readonly [string, T]>): (cell: Cell) => T | undefined {
  const exact = new Map(values);
  const anyCase = new Map([...exact].map(([text, value]) => [text.toLowerCase(), value]));
  return (cell) => exact.get(cell.toString()) ?? anyCase.get(cell.toString().toLowerCase());
}
