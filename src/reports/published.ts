import { getOrCreate } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import type { Move } from '../core/ledger/register';
import type { Events, OutputKind } from '../core/model/events';
import type { Outputs } from '../core/model/records';
import type { InProcessEngine } from '../engine/in-process';
import type { MarketAccess } from '../engine/market/access';
import { FundState } from '../engine/state/fund-state';
import type { FundStatus } from '../engine/state/sections';
import type { LocalStore } from '../engine/state/store';

/** What has been struck, as the reports read it: from a book that was just run, a kept one, or the live servers. */
export interface Published {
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

export function ofLocalStore(store: LocalStore, market: () => MarketAccess): Omit<Published, 'read'> {
  const statuses = store.statuses();
  let opened: MarketAccess | undefined;
  return {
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

/** The outputs that grow with a fund's holdings and orders. */
const isBulky = (kind: OutputKind): boolean =>
  kind === 'valuation-lines' ||
  kind === 'settled-orders' ||
  kind === 'journal' ||
  kind === 'distributions' ||
  kind === 'realised-gains';

/** Keeps a run's events for the reports. Of the bulky ones it keeps the latest `mostRows`, in whole days. */
export class Collection {
  private readonly small = new Map<string, object[]>();
  private readonly bulky = new Map<string, Map<OutputKind, object[]>>();
  private rows = 0;

  constructor(
    private readonly mostRows = Infinity,
    private readonly onlyFund?: string,
  ) {}

  readonly add = (events: Events): void => {
    for (const [kind, rows] of Object.entries(events) as [OutputKind, { fundId?: string; date?: Day }[]][]) {
      if ((kind === 'journal' && this.mostRows < Infinity) || kind === 'order-statuses') continue;
      let list: object[] | undefined;
      let lastDate = '';
      let lastFund = '';
      for (const row of rows) {
        const { fundId = '', date = '' } = row;
        if ((this.onlyFund ?? fundId) !== fundId) continue;
        if (!list || date !== lastDate || fundId !== lastFund) {
          list = this.listFor(kind, fundId, date);
          lastDate = date;
          lastFund = fundId;
        }
        list.push(row);
        if (isBulky(kind)) this.rows++;
      }
    }
    for (const [key, day] of this.bulky) {
      if (this.rows <= this.mostRows) break;
      for (const rows of day.values()) this.rows -= rows.length;
      this.bulky.delete(key);
    }
  };

  published({ store, market }: Pick<InProcessEngine, 'store' | 'market'>): Published {
    return {
      ...ofLocalStore(store, () => market),
      read: <K extends OutputKind>(kind: K, fundId: string, date?: Day) => {
        const days = (): Map<OutputKind, object[]>[] =>
          date === undefined
            ? [...this.bulky].flatMap(([key, day]) => (key.slice(key.indexOf(' ') + 1) === fundId ? day : []))
            : [this.bulky.get(`${date} ${fundId}`) ?? []].flat();
        const rows = isBulky(kind)
          ? days().flatMap((day) => day.get(kind) ?? [])
          : (this.small.get(`${kind} ${fundId}`) ?? []);
        return Promise.resolve(rows.filter((row: { date?: Day }) => (date ?? row.date) === row.date) as Outputs[K][]);
      },
    };
  }

  private listFor(kind: OutputKind, fundId: string, date: Day): object[] {
    if (!isBulky(kind)) return getOrCreate(this.small, `${kind} ${fundId}`, (): object[] => []);
    return getOrCreate(
      getOrCreate(this.bulky, `${date} ${fundId}`, () => new Map<OutputKind, object[]>()),
      kind,
      (): object[] => [],
    );
  }
}
