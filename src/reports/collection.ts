/** Keeps the events of one process for its reports. With a limit on the rows, it is for the pages. */

import { getOrCreate, groupBy, required } from '../core/basics/collections';
import { ALWAYS, type Day, yearOf } from '../core/basics/days';
import { sum, ZERO } from '../core/basics/decimal';
import { joined, type List } from '../core/basics/lists';
import { dayOfEvent, type EventLists, type OutputKind } from '../core/model/events';
import type { JournalEntry, Outputs, Rejection, Valuation } from '../core/model/records';
import type { InProcessEngine } from '../engine/in-process';
import { OUTPUT_KINDS } from '../records/schemas';
import { ofLocalStore, partOfRows, type Published } from './published';

/** The outputs that grow with a fund's holdings and orders. */
const BULKY: readonly OutputKind[] = [
  'valuation-lines',
  'settled-orders',
  'order-statuses',
  'distributions',
  'realised-gains',
];
/** No page shows these. */
const UNSHOWN: readonly OutputKind[] = ['distributions', 'realised-gains'];
const MOST_ORDERS_A_DAY = 2000;
const MOST_REFUSALS = 200;

interface DayRows {
  readonly rows: object[];
  /** With those that were not kept. */
  total: number;
}

/** One fund's events, by kind and day. */
class FundEvents {
  readonly kinds = new Map<OutputKind, Map<Day, DayRows>>();
  /** Days that keep their rows whatever the limit, as the last does: those that were held, and the last of each year. */
  readonly pinned = new Set<Day>();
  lastDay = ALWAYS;
  lastTrigger = '';
  /** Those that came with the last trigger, and those that have come since. */
  refusals: { answered: Rejection[]; since: Rejection[] } = { answered: [], since: [] };

  on(kind: OutputKind, day: Day): DayRows {
    const days = getOrCreate(this.kinds, kind, () => new Map<Day, DayRows>());
    return getOrCreate(days, day, () => ({ rows: [], total: 0 }));
  }

  noteStruck({ date, triggerId }: Valuation): void {
    if (date <= this.lastDay) return;
    if (yearOf(date) > yearOf(this.lastDay)) this.pinned.add(this.lastDay);
    const { answered, since } = this.refusals;
    this.refusals = { answered: triggerId === this.lastTrigger ? [...answered, ...since] : since, since: [] };
    this.lastDay = date;
    this.lastTrigger = triggerId;
  }

  /** Drops the oldest days' rows of a kind beyond so many. Gives how many are left that may yet be dropped. */
  trim(kind: OutputKind, most: number): number {
    let left = 0;
    let isFull = false;
    for (const [day, { rows }] of [...(this.kinds.get(kind) ?? [])].reverse()) {
      if (day >= this.lastDay || this.pinned.has(day)) continue;
      isFull ||= left + rows.length > most;
      if (isFull) rows.length = 0;
      left += rows.length;
    }
    return left;
  }
}

/** One entry for all that a statement would add up. */
function summed(entries: List<JournalEntry>): JournalEntry[] {
  const alike = groupBy(
    entries,
    ({ fundId, date, revision, debitAccount, creditAccount, fundAmount, classId, belongsTo, cause }) =>
      `${date}${String(revision)}${String(belongsTo)}${String(debitAccount)}\n${String(creditAccount)}\n${String(classId)}\n${fundId}${fundAmount?.s ?? 0}${Number(cause === 'opening')}`,
  );
  return Array.from(alike.values(), (same) => {
    const first = required(same[0], 'an entry');
    return same.length > 1 && first.fundAmount
      ? { ...first, fundAmount: sum(same, ({ fundAmount = ZERO }) => fundAmount) }
      : first;
  });
}

export class Collection {
  private readonly funds = new Map<string, FundEvents>();
  private readonly rows = new Map<OutputKind, number>();

  /** Of each bulky kind it keeps about `mostRows`, shared among the funds, in whole days. */
  constructor(
    private readonly mostRows = Infinity,
    private readonly onlyFund?: string,
  ) {}

  readonly add = (events: EventLists): void => {
    const isLimited = this.mostRows < Infinity;
    for (const kind of OUTPUT_KINDS) {
      if (isLimited && UNSHOWN.includes(kind)) continue;
      this.addRows(kind, kind === 'journal' && isLimited ? summed(events.journal) : events[kind]);
    }
    if (!isLimited) return;
    for (const rejection of events.rejections) {
      const { since } = this.of(rejection.fundId ?? '').refusals;
      if (since.length < MOST_REFUSALS) since.push(rejection);
    }
    for (const { fundId, date, severity, code } of events.findings)
      if (severity === 'hold' || code === 'approved-hold') this.of(fundId).pinned.add(date);
    for (const valuation of events.valuations) this.of(valuation.fundId).noteStruck(valuation);
    const last = events.valuations.at(-1);
    if (last) this.of('').noteStruck({ ...last, triggerId: last.date });
    for (const [kind, rows] of this.rows) if (rows > 1.5 * this.mostRows) this.trim(kind);
  };

  published({ store, market }: Pick<InProcessEngine, 'store' | 'market'>): Published {
    for (const kind of this.mostRows < Infinity ? this.rows.keys() : [])
      if ((this.rows.get(kind) ?? 0) > this.mostRows) this.trim(kind);
    const published = ofLocalStore(
      store,
      () => market,
      (kind, fundId, date) => Promise.resolve(this.read(kind, fundId, date)),
    );
    const refusals = [...this.funds.values()].flatMap(({ refusals: { answered, since } }) => [...answered, ...since]);
    return {
      ...published,
      part: (kind, fundId, date, wanted) => {
        const part = partOfRows(this.read(kind, fundId, date), wanted);
        return Promise.resolve(
          wanted.only === undefined ? { ...part, total: this.of(fundId).on(kind, date).total } : part,
        );
      },
      refusals: () => Promise.resolve(refusals),
    };
  }

  read<K extends OutputKind>(kind: K, fundId: string, date?: Day): Outputs[K][] {
    const days = this.funds.get(fundId)?.kinds.get(kind);
    const wanted = date === undefined ? [...(days?.values() ?? [])] : [days?.get(date) ?? []].flat();
    return joined(...wanted.map(({ rows }) => rows)) as Outputs[K][];
  }

  /** The days that have their rows whatever the limit. */
  pinnedDays(fundId: string): Day[] {
    const { pinned, lastDay } = this.of(fundId);
    return [...pinned, lastDay];
  }

  private of(fundId: string): FundEvents {
    return getOrCreate(this.funds, fundId, () => new FundEvents());
  }

  private addRows(kind: OutputKind, rows: List<{ readonly fundId?: string }>): void {
    const isOfOrders = kind === 'settled-orders' || kind === 'order-statuses';
    const most = isOfOrders && this.mostRows < Infinity ? MOST_ORDERS_A_DAY : Infinity;
    let last: { fundId: string; day: Day; kept: DayRows } | undefined;
    for (const row of rows) {
      const { fundId = '' } = row;
      if ((this.onlyFund ?? fundId) !== fundId) continue;
      const day = dayOfEvent(kind, row) ?? ALWAYS;
      if (day !== last?.day || fundId !== last.fundId) last = { fundId, day, kept: this.of(fundId).on(kind, day) };
      if (last.kept.total++ < most) last.kept.rows.push(row);
    }
    if (BULKY.includes(kind)) this.rows.set(kind, (this.rows.get(kind) ?? 0) + rows.length);
  }

  private trim(kind: OutputKind): void {
    const share = this.mostRows / Math.max(this.funds.size - 1, 1);
    this.rows.set(
      kind,
      [...this.funds.values()].reduce((left, fund) => left + fund.trim(kind, share), 0),
    );
  }
}
