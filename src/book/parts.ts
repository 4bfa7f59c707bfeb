/** Funds are independent, so a large book can be valued in parts, side by side. Each part has all of the market. */
import { statSync } from 'node:fs';
import { getOrCreate, sortedBy } from '../core/basics/collections';
import { plainName } from '../core/model/refusals';
import { readContents } from './contents';
import { orFaults } from './faults';
import { filesIn, kindOfFile } from './folder';

/** A smaller book is valued before a thread has started. */
const LEAST_BYTES = 2 << 20;

export interface BookPart {
  readonly index: number;
  /** By `plainName`, so that a misspelt id goes with its fund. All that names no fund of these is the first part's. */
  readonly indexOfFund: ReadonlyMap<string, number>;
}

export function ownFundsOf({ index, indexOfFund }: BookPart): (fundId: string | undefined) => boolean {
  const known = new Map<string, boolean>();
  return (fundId = '') => getOrCreate(known, fundId, () => (indexOfFund.get(plainName(fundId)) ?? 0) === index);
}

/** Up to `most`, each with a run of the funds in the order of their ids. None if the book is small, or has one fund. */
export function partsOf(path: string, most: number): BookPart[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
  const files = filesIn(path).filter(({ passedOver }) => passedOver === undefined);
  if (files.reduce((bytes, { size }) => bytes + size, 0) < LEAST_BYTES) return [];
  const ids = files
    .filter((file) => kindOfFile(file) === 'funds')
    .flatMap((file) => [...(orFaults([], () => readContents(file.path))?.context.funds.keys() ?? [])]);
  const names = [...new Set(sortedBy(ids, String).map(plainName))];
  if (names.length < 2) return [];
  const count = Math.min(most, names.length);
  const indexOfFund = new Map(names.map((name, position) => [name, Math.floor((position * count) / names.length)]));
  return Array.from({ length: count }, (_, index) => ({ index, indexOfFund }));
}
