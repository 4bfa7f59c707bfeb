/** What a book remembers of its rows from one call to the next. */
import type { Day } from '../core/basics/days';
import type { Refusal } from '../core/model/refusals';
import type { Arrival } from '../engine/intake/arrivals';

/** One state of a record. */
export interface Told {
  readonly arrival: Arrival;
  /** Of the row behind it. It is empty once the row is gone. */
  readonly digest: string;
  /** The row's own version. */
  readonly stated: number;
}

export interface KeptRecord extends Told {
  /** The highest version that the engine has seen. */
  readonly version: number;
  /** The last day that had been struck without it, by its fund or, for the market, by any. */
  readonly cameAfter: Day;
  /** The digests of the rows that it has replaced, each with the file that it was in. */
  readonly replaced?: readonly string[];
  /** Set if the engine refused it. Then `standing`, if there is one, is what the engine has. */
  readonly refused?: { readonly refusal: Refusal; readonly standing?: Told };
}

/** A row, as it is remembered until the next call. */
export interface Sighting {
  readonly file: string;
  readonly digest: string;
  /** It came together with another row for its record, and was refused. */
  readonly isConflict?: boolean;
}

export interface Seen {
  readonly files: ReadonlySet<string>;
  /** By the JSON of the record's key. */
  readonly rows: ReadonlyMap<string, readonly Sighting[]>;
  /** The keys of the records that the engine has refused. */
  readonly refused: ReadonlySet<string>;
}
