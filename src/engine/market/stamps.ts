import type { Cut } from '../state/sections';

/** Where and when a record of the market arrived. */
export interface Stamp {
  readonly source: string;
  readonly offset: number;
  readonly at: number;
  /** Where the source and the offset mean nothing to a person: its file and row. */
  readonly where?: string;
}

/** A source's own order always stands. Between sources, the time decides. */
export function cameAfter(a: Stamp, b: Stamp): boolean {
  if (a.source === b.source && a.offset !== b.offset) return a.offset > b.offset;
  return a.at === b.at ? a.source > b.source : a.at > b.at;
}

export const isBelow = ({ source, offset }: Pick<Stamp, 'source' | 'offset'>, cut: Cut): boolean =>
  offset < (cut[source] ?? 0);

export interface Stamped<T> {
  readonly record: T;
  readonly stamp: Stamp;
}
