import type { Instant } from '../core/basics/days';
import type { Input, InputKind } from '../core/model/events';
import type { FundTerms } from '../core/model/records';
import { refusalOf } from '../core/model/refusals';
import { faultIn } from '../core/validation/records';
import type { Arrival } from '../engine/intake/arrivals';
import type { Field } from '../records/schemas';
import { BookConventions } from './conventions';
import type { BookSettings } from './settings';

/** A record of a book, or its refusal. With no `recordedAt` it was always known. */
export interface Row {
  readonly arrival: Arrival;
  readonly recordedAt?: Instant;
}

export const RECORDED_AT: Field = {
  name: 'recordedAt',
  doc: 'When it became known.',
  type: { is: 'instant' },
  optional: true,
  fallback: undefined,
  oneOf: undefined,
  printAs: undefined,
};

/** What reading one file needs of the rest of the book. */
export interface Context {
  readonly settings: BookSettings;
  /** Each fund's latest terms. */
  readonly funds: ReadonlyMap<string, FundTerms>;
  /** Each instrument's latest currency, by its id and its ISIN. */
  readonly currencies: ReadonlyMap<string, string>;
  readonly conventions: BookConventions;
  /** What stops the book. Reading goes on, so that it can all be told at once. */
  readonly faults: string[];
  /** If only a part of the book is read: whether the records of a fund, or of none, are in it. */
  readonly isOwn?: (fundId: string | undefined) => boolean;
  /** Told now and then how much of the file has been read. */
  readonly onShare?: (share: number) => void;
}

/** For a file that is read by itself. */
export const contextOf = (settings: BookSettings): Context => ({
  settings,
  funds: new Map(),
  currencies: new Map(),
  conventions: new BookConventions(),
  faults: [],
});

export const kindOfArrival = (arrival: Arrival): InputKind =>
  arrival.kind === 'refusal' ? arrival.refusal.record : arrival.kind;

/** A record of no fund is in the zone of the book's first. */
export const zoneOf = ({ funds }: Context, fundId: string | undefined): string =>
  (funds.get(fundId ?? '') ?? funds.values().next().value)?.timeZone ?? 'Europe/Zagreb';

export const invalid = (kind: InputKind, readable: object, message: string, where: string): Arrival => ({
  kind: 'refusal',
  refusal: refusalOf(kind, readable, { code: 'invalid', message }, where),
});

export function validated(kind: InputKind, record: object, where: string): Arrival {
  const input = { kind, record, where } as Input & { where: string };
  const fault = faultIn(input);
  return fault ? { kind: 'refusal', refusal: refusalOf(kind, record, fault, where) } : input;
}
