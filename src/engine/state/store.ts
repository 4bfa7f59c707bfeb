import { getOrCreate } from '../../core/basics/collections';
import type { Move } from '../../core/ledger/register';
import { keyOf, SECTION_LETTERS, type FundStatus, type InvestorAccount } from './sections';

/** In place of a value: it is seldom needed from now on, and a store may move it to where it is slow to read. */
export const ARCHIVED = Symbol('archived');

/** `undefined` deletes. */
export type Writes = Iterable<readonly [key: string, value: unknown]>;

/** The most records in any one value, or in a part of one: a day's facts are a value, with a part for each kind. */
export function largestValue(writes: Writes): number {
  const sizeOf = (part: unknown): number => (part instanceof Map ? part.size : Array.isArray(part) ? part.length : 0);
  let largest = 0;
  for (const [, value] of writes) {
    largest = Math.max(largest, sizeOf(value));
    for (const part of Object.values(value ?? {})) largest = Math.max(largest, sizeOf(part));
  }
  return largest;
}

/** Where funds' state is kept: in memory for `run`, on disk for `strike`, in Redis for the stream. */
export interface Store {
  read(fundId: string, keys: readonly string[]): Promise<unknown[]>;
  /** Those who have an account. */
  investorIds(fundId: string): Promise<Iterable<string>>;
}

/** A store or a market could not answer. It says nothing about the fund. */
export class Outage extends Error {}

/** One that a single process has to itself. */
export interface LocalStore extends Store {
  write(fundId: string, writes: Writes): void;
  drop(fundId: string): void;
  statuses(): FundStatus[];
  accounts(fundId: string): [investorId: string, moves: readonly Move[]][];
}

/** How a store keeps a value, and has it back. */
export interface Packing<T> {
  readonly pack: (value: unknown) => T;
  readonly unpack: (kept: T) => unknown;
}

const asItIs = (value: unknown): unknown => value;

export class StoreInMemory<T = unknown> implements LocalStore {
  private readonly funds = new Map<string, Map<string, T>>();

  constructor(private readonly packing = { pack: asItIs, unpack: asItIs } as Packing<T>) {}

  read(fundId: string, keys: readonly string[]): Promise<unknown[]> {
    return Promise.resolve(keys.map((key) => this.valueAt(fundId, key)));
  }

  write(fundId: string, writes: Writes): void {
    const values = getOrCreate(this.funds, fundId, () => new Map<string, T>());
    for (const [key, value] of writes) {
      if (value === undefined) values.delete(key);
      else if (value !== ARCHIVED) values.set(key, this.packing.pack(value));
    }
  }

  investorIds(fundId: string): Promise<string[]> {
    return Promise.resolve(this.accounts(fundId).map(([investorId]) => investorId));
  }

  drop(fundId: string): void {
    this.funds.delete(fundId);
  }

  statuses(): FundStatus[] {
    return Array.from(this.funds.keys(), (fundId) => this.valueAt(fundId, keyOf('status')) as FundStatus);
  }

  accounts(fundId: string): [investorId: string, moves: readonly Move[]][] {
    const keys = [...(this.funds.get(fundId)?.keys() ?? [])].filter((key) => key.startsWith(SECTION_LETTERS.accounts));
    return keys.map((key) => [key.slice(1), (this.valueAt(fundId, key) as InvestorAccount).moves]);
  }

  private valueAt(fundId: string, key: string): unknown {
    const kept = this.funds.get(fundId)?.get(key);
    return kept === undefined ? kept : this.packing.unpack(kept);
  }
}
