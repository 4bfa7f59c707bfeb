import type { Day } from '../core/basics/days';
import type { Move } from '../core/ledger/register';
import type { OutputKind } from '../core/model/events';
import type { Outputs, Rejection } from '../core/model/records';
import type { MarketAccess } from '../engine/market/access';
import { FundState } from '../engine/state/fund-state';
import type { FundStatus } from '../engine/state/sections';
import type { LocalStore } from '../engine/state/store';
import type { Reconciliation } from './reconciliation/result';

/** What has been struck, as the reports read it: from a book that was just run, a kept one, or the live servers. */
export interface Published {
  /** A part of a day's orders, or of their steps. */
  part<K extends OrderKind>(kind: K, fundId: string, date: Day, wanted: Wanted): Promise<Part<Outputs[K]>>;
  /** The latest records that were refused, oldest first. */
  refusals(): Promise<Rejection[]>;
  /** Of a kept book: the last of each date, oldest first. */
  reconciliations?(fundId: string): Reconciliation[];
  statuses(): Promise<FundStatus[]>;
  /** On a stream: what keeps every strike waiting, in words. */
  delays?(): Promise<string[]>;
  /** A fund's events of one kind, oldest first: of one date, or with none, all. */
  read<K extends OutputKind>(kind: K, fundId: string, date?: Day): Promise<Outputs[K][]>;
  accounts(fundId: string): Promise<[investorId: string, moves: readonly Move[]][]>;
  /** For reading its records. */
  state(fundId: string): Promise<FundState>;
  /** As it is known now. */
  market(): Promise<MarketAccess>;
}

export type OrderKind = 'settled-orders' | 'order-statuses';

/** So many rows from one position on. With `only`, among those of one order or one investor. */
export interface Wanted {
  readonly from: number;
  readonly size: number;
  readonly only?: string;
}

export interface Part<T> {
  readonly rows: readonly T[];
  readonly total: number;
}

export function partOfRows<T extends Outputs[OrderKind]>(all: readonly T[], { from, size, only }: Wanted): Part<T> {
  const isWanted = (row: T): boolean =>
    row.orderId === only || row.investorId === only || ('toInvestorId' in row && row.toInvestorId === only);
  const rows = only === undefined ? all : all.filter(isWanted);
  return { rows: rows.slice(from, from + size), total: rows.length };
}

export function ofLocalStore(store: LocalStore, market: () => MarketAccess, read: Published['read']): Published {
  const statuses = store.statuses();
  let opened: MarketAccess | undefined;
  return {
    read,
    part: async (kind, fundId, date, wanted) => partOfRows(await read(kind, fundId, date), wanted),
    refusals: () => Promise.resolve([]),
    statuses: () => Promise.resolve(statuses),
    accounts: (fundId) => Promise.resolve(store.accounts(fundId)),
    state: (fundId) => FundState.open(fundId, store),
    market: () => Promise.resolve((opened ??= market())),
  };
}

/** A report was asked for something that is not there. */
export class NotFound extends Error {}

/** Of events that have revisions, only each date's latest. */
export function latestRevisions<T extends { readonly date: Day; readonly revision: number }>(
  events: readonly T[],
): T[] {
  const latest = new Map<Day, number>();
  for (const { date, revision } of events) latest.set(date, Math.max(latest.get(date) ?? 0, revision));
  return events
    .filter(({ date, revision }) => revision === latest.get(date))
    .sort((a, b) => (a.date < b.date ? -1 : a.date > b.date ? 1 : 0));
}

export async function statusOf(published: Published, fundId: string): Promise<FundStatus> {
  const statuses = await published.statuses();
  const status = statuses.find((candidate) => candidate.fundId === fundId);
  if (status) return status;
  const known = statuses.slice(0, 10).map((other) => other.fundId);
  throw new NotFound(
    `There is no fund ${JSON.stringify(fundId)}. ${known.length > 0 ? `Among the funds are ${known.join(', ')}.` : 'No fund has terms yet.'}`,
  );
}
