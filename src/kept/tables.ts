/** All that a kept book stores. Each table's name is the first part of its keys, and so a part of the stored format. */
import type { Instant } from '../core/basics/days';
import type { OutputKind } from '../core/model/events';
import type { Rate } from '../core/model/records';
import type { Arrival, Policy, Received, TriggerArrival } from '../engine/intake/arrivals';
import type { MarketChange } from '../engine/market/access';
import type { MarketLog, MarketPast } from '../engine/market/local-market';
import type { PricesOfDate, QuoteStore, Standing } from '../engine/market/quote-store';
import type { FundStatus } from '../engine/state/sections';
import type { Reconciliation } from '../reports/reconciliation/result';
import type { KeptRecord, Seen } from './remembered';
import { type Access, hasStore, type KeptStore, type Key, withStore } from './store';

/** What one `strike` gave the engine, beside its records. */
export interface Call {
  readonly at: Instant;
  readonly triggers: readonly TriggerArrival[];
  readonly policy: Policy;
}

/** How far the book has come. */
export interface Head {
  readonly calls: number;
  readonly batches: number;
  /** The triggers that a held fund has not answered. */
  readonly openTriggers: readonly TriggerArrival[];
  /** The funds that records name, and that have no struck day. */
  readonly unstruck: readonly string[];
  /** For the next call, by fund and id. */
  readonly decisions: ReadonlyMap<string, Received<'decisions'>>;
  readonly market: Pick<MarketPast, 'arrivals' | 'changes'>;
}

interface Tables {
  head: Head;
  /** The files and rows that the last call found. */
  lastSeen: Seen;
  /** By fund, kind and identity: each record as the engine was last told it. */
  records: KeptRecord;
  /** By number; and by number and part. With these alone, all can be struck again. */
  calls: Call;
  inputs: readonly Arrival[];
  /** By number: events of one kind, fund and date. By those three and the number: nothing. By kind and event id: nothing. */
  batches: { readonly kind: OutputKind; readonly rows: readonly object[] };
  batchesOfFunds: true;
  published: true;
  /** By fund and date. */
  reconciliations: Reconciliation;
  /** By fund; and by fund and the state's own key. */
  statuses: FundStatus;
  state: unknown;
  /** By name and date; by identity; by date; and by date, how many prices stand. */
  prices: Pick<PricesOfDate, 'standing' | 'conflicts'>;
  pricesWithIds: NonNullable<ReturnType<QuoteStore['identified']['get']>>;
  rates: readonly Standing<Rate>[];
  priceCounts: number;
  /** Each by the count that there was before it. */
  reference: Pick<MarketLog, 'reference' | 'names'>;
  marketChanges: readonly MarketChange[];
}

export class KeptTable<T> {
  constructor(
    private readonly store: KeptStore,
    private readonly name: string,
  ) {}

  get(...key: Key): T | undefined {
    return this.store.get([this.name, ...key]) as T | undefined;
  }

  /** Undefined deletes. */
  set(key: Key, value: T | undefined): void {
    this.store.set([this.name, ...key], value);
  }

  /** Those whose keys start so. Of the last part, its start is enough. */
  *entries(prefix: Key = [''], from?: Key): Generator<{ key: Key; value: () => T }> {
    for (const { key, value } of this.store.entries([this.name, ...prefix], from && [this.name, ...from]))
      yield { key: key.slice(1), value: value as () => T };
  }

  *values(prefix?: Key, from?: Key): Generator<T> {
    for (const { value } of this.entries(prefix, from)) yield value();
  }

  /** The last part of the last key up to this one, among those that differ from it in no other part. */
  lastThrough(...key: Key): string | undefined {
    return this.store.lastKeyThrough([this.name, ...key])?.at(-1);
  }
}

export type Kept = <N extends keyof Tables>(name: N) => KeptTable<Tables[N]>;

export const withKept = <T>(book: string, access: Access, work: (kept: Kept) => Promise<T>): Promise<T> =>
  withStore(book, access, (store) => work((name) => new KeptTable(store, name)));

const NOTHING_YET: Head = {
  calls: 0,
  batches: 0,
  openTriggers: [],
  unstruck: [],
  decisions: new Map(),
  market: { arrivals: 0, changes: 0 },
};

export const headOf = (kept: Kept): Head => kept('head').get() ?? NOTHING_YET;

export function updateHead(kept: Kept, changes: Partial<Head>): void {
  kept('head').set([], { ...headOf(kept), ...changes });
}

/** Whether `strike` has ever kept anything of the book. */
export const isKept = async (book: string): Promise<boolean> =>
  hasStore(book) && withKept(book, 'read', (kept) => Promise.resolve(headOf(kept).calls > 0));
