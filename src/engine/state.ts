/** Everything that is kept of a fund between days, shelf by shelf. A day reads and writes only what it touches. */
import type { Day } from '../core/basics/days';
import type { Decimal } from '../core/basics/decimal';
import type { Capital } from '../core/capital';
import type { DayRecord } from '../core/corrections/day-record';
import type { Plan } from '../core/corrections/plan';
import type { DayFacts } from '../core/day';
import type { Move } from '../core/dealing/register';
import type { InputKind } from '../core/events';
import type { Placed, Refusal } from '../core/intake/refusals';
import type { Portfolio } from '../core/portfolio/portfolio';
import type { NavSheet } from '../core/publication';
import type { Finding, Opening, Order, Trigger } from '../core/records';
import type { Close } from '../core/strike';
import type { TermsHistory } from '../core/terms';
import type { Versions } from './versions';

/** For each source of input, the position of the first record that was not seen. */
export type Cut = Readonly<Record<string, number>>;

/** A record that bears, or may bear, on days that were struck without it. */
export interface LateFact {
  readonly kind: InputKind;
  readonly ref: string;
  /** The first day that it touches. */
  readonly date: Day;
}

/** Since `from`, the books have differed from what they would be had everything been known in time. */
export interface Divergence {
  readonly from: Day;
  /** The last day whose correct books are on file. */
  readonly through: Day;
  /** Tells the correct accounts of this divergence from those of earlier ones. */
  readonly epoch: number;
}

export interface Head {
  history: TermsHistory;
  /** Set with the first day struck. */
  opening?: { readonly date: Day; readonly takenOn: boolean; readonly capital: Capital };
  /** How many pages of opening rows follow the first, and how many of those are in the investors' accounts. */
  pages?: { readonly count: number; readonly entered: number };
  lastStruck?: Day;
  /** The market as the last day struck knew it. */
  marketCut?: Cut;
  /** Those not yet answered, oldest first. */
  triggers: readonly Trigger[];
  refused: Map<string, Refusal>;
  /** The findings already published for the day that is held. */
  reported: readonly string[];
  /** The dates with facts up to the opening; before the first day is struck, all dates with facts. */
  earlyDates: readonly Day[];
  late: Map<string, LateFact>;
  /** Orders, and `compensate` decisions, that are for the next day whatever their date. */
  orders: Map<string, Placed<Order>>;
  acceptances: readonly string[];
  divergence?: Divergence;
  epoch: number;
  /** From each compensated error's first day to the day on which its plan was accepted. */
  closedErrors: readonly { readonly from: Day; readonly to: Day }[];
  /** Days from here on still wait for their restatement, for lack of a price or rate. */
  unrestatedFrom?: Day;
  /** The first day of the open plan, which keeps its days on file. */
  planFrom?: Day;
  /** Days up to here can no longer be restated. */
  horizon?: Day;
}

export type StoredHead = Omit<Head, 'refused' | 'late'> & {
  readonly refused: readonly Refusal[];
  readonly late: readonly LateFact[];
};

const NEW_HEAD: StoredHead = {
  history: [],
  triggers: [],
  refused: [],
  reported: [],
  earlyDates: [],
  late: [],
  orders: new Map(),
  acceptances: [],
  epoch: 0,
  closedErrors: [],
};

/** A record's key in `refused` and `late`. */
export const recordKey = (kind: InputKind, id: string | undefined): string =>
  id === undefined ? kind : `${kind} ${id}`;

/** A copy to change. What a flood can fill is keyed, so that each record of it costs the same. */
export const headFrom = (stored = NEW_HEAD): Head => ({
  ...stored,
  refused: new Map(stored.refused.map((refusal) => [recordKey(refusal.record, refusal.id), refusal])),
  late: new Map(stored.late.map((fact) => [recordKey(fact.kind, fact.ref), fact])),
  orders: new Map(stored.orders),
});

export const storedHead = (head: Head): StoredHead => ({
  ...head,
  refused: [...head.refused.values()],
  late: [...head.late.values()],
});

/** The live records of one date, by kind and id. */
export type Folder = { readonly [K in keyof DayFacts]?: Map<string, DayFacts[K][number]> };

/** All that recognises a record's id: the date or page that it is filed under, whether it can still change, its versions. */
export type Seen = readonly [filedUnder: string, isClosed: boolean, versions: Versions];

/** Opening rows by id, or by a digest of the row. One that was cancelled or refused has only its versions. */
export type Page = Map<string, { readonly record?: Placed<Opening>; readonly versions: Versions }>;

export interface Account {
  readonly moves: readonly Move[];
  /** As the correct prices would have made them. */
  readonly correct?: { readonly epoch: number; readonly moves: readonly Move[] };
}

/** A fund at a glance. */
export interface FundStatus {
  readonly fundId: string;
  readonly history: TermsHistory;
  readonly opened?: Day;
  readonly lastStruck?: Day;
  readonly nav?: Decimal;
  readonly prices: readonly { readonly classId: string; readonly price: Decimal; readonly previous?: Decimal }[];
  /** The last day that a trigger has asked for and not yet got. */
  readonly wantedThrough?: Day;
  readonly holds: readonly Finding[];
  /** Of a large opening register, the pages that are not yet in the investors' accounts. */
  readonly pagesToEnter?: number;
}

export interface Shelves {
  head: StoredHead;
  close: Close;
  status: FundStatus;
  plan: Plan;
  /** By the page's number. The first has none. */
  openings: Page;
  /** By date. */
  facts: Folder;
  days: DayRecord;
  revisions: NavSheet;
  /** By week: the portfolio at the last close before it. */
  portfolios: Portfolio;
  /** By kind and id. */
  seen: Seen;
  /** By investor. */
  accounts: Account;
  /** By instrument or currency: when it was first held, and last, if it no longer is. */
  held: readonly [first: Day, last?: Day];
  /** The stream's own: how far the fund's input has been taken, and where its outputs lie. */
  cut: Cut;
  places: readonly [first: number, last: number];
}
