/** Everything that is kept of a fund between days, section by section. A day reads and writes only what it touches. */
import type { FundAccounts } from '../../core/accounts/journal';
import type { PortfolioResults } from '../../core/accounts/results';
import type { PortfolioStanding } from '../../core/accounts/standing';
import type { Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import type { List } from '../../core/basics/lists';
import type { DayRecord } from '../../core/closing/day-record';
import type { NavSheet } from '../../core/closing/publication';
import type { CompensationPlan } from '../../core/corrections/plan';
import type { Capital } from '../../core/ledger/capital';
import type { Payout, UnitChange } from '../../core/ledger/class-actions';
import type { Close } from '../../core/ledger/close';
import type { Ledger } from '../../core/ledger/ledger';
import type { Portfolio } from '../../core/ledger/portfolio';
import type { Move } from '../../core/ledger/register';
import type { Breaches } from '../../core/limits/test-limits';
import type { InputKind } from '../../core/model/events';
import type { DayFacts } from '../../core/model/fund';
import type { Finding, Opening, Order, PastPrice, PlanStatus, Trade, Trigger } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';
import type { TermsHistory } from '../../core/model/terms';
import type { DraftPrices } from '../../core/strike';
import type { DaySummary, HeldDay, LastDay } from './summaries';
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

/** How the fund began. It is fixed with the first day struck. */
export interface FundOpening {
  readonly date: Day;
  readonly takenOn: boolean;
  readonly capital: Capital;
}

/** How far the fund has come. */
export interface Progress {
  readonly lastStruck?: Day;
  /** The market as the last day struck knew it. */
  readonly marketCut?: Cut;
  /** Only the days after this one are kept, and can be restated. */
  readonly keptAfter?: Day;
  /** The dates with facts up to the opening; before the first day is struck, all dates with facts. */
  readonly earlyDates: readonly Day[];
  /** How many pages of opening rows follow the first, and how many of those are in the investors' accounts. */
  readonly pages?: { readonly count: number; readonly entered: number };
  /** How many investors the section `holders` lists. Formats 1 and 2 listed none. */
  readonly holders?: number;
  /** The distributions whose holders' rows are not all published, and the next page of holders. */
  readonly payouts?: { readonly payouts: readonly Payout[]; readonly page: number; readonly pages: number };
  /** Of a closed fund: the last day, once the orders that were filed for later have been refused. */
  readonly ordersRefusedAfter?: Day;
  /** Of the ids that have left `ids`, the greatest of each kind and length. */
  readonly greatestOldIds?: Readonly<Record<string, string>>;
  /** The first day that has a summary. Formats 1 and 2 kept none. */
  readonly summarisedFrom?: Day;
}

/** What waits for the next day that is struck. What can come by the thousand is keyed, so that each costs the same. */
export interface Pending {
  /** Those not yet answered, oldest first. */
  triggers: readonly Trigger[];
  /** Both by `recordKey`. */
  refused: Map<string, Refusal>;
  late: Map<string, LateFact>;
  /** Orders, and `compensate` decisions, that are for the next day whatever their date. */
  orders: Map<string, Placed<Order>>;
  acceptances: readonly string[];
  /** The findings already published for the day that is held. */
  reported: readonly string[];
  /** Whether that day was held for want of prices, and no trigger has come since. */
  awaitsPrices: boolean;
  /** Trades that look misdated, and came after the first day was struck. */
  misdated: readonly Trade[];
  /** The items that have gained or lost a confirmation, each with that confirmation's id. */
  confirmed?: Map<string, string>;
}

export const recordKey = (kind: InputKind, id: string | undefined): string =>
  id === undefined ? kind : `${kind} ${id}`;

/** Since `from`, the books have differed from what they would be had everything been known in time. */
export interface Divergence {
  readonly from: Day;
  /** The last day whose correct books are on file. */
  readonly through: Day;
  /** Tells the correct accounts of this divergence from those of earlier ones. */
  readonly epoch: number;
}

/** The errors in published prices, open and closed. */
export interface PriceErrors {
  readonly divergence?: Divergence;
  /** That of the latest divergence. */
  readonly epoch: number;
  /** From each compensated error's first day to the day on which its plan was accepted. */
  readonly closed: readonly { readonly from: Day; readonly to: Day }[];
  /** Days from here on still wait for their restatement, for lack of a price or rate. */
  readonly unrestatedFrom?: Day;
  /** The first day of the open plan, which keeps its days on file. */
  readonly planFrom?: Day;
}

/** The live records of one date, by kind and id. */
export type FactsOfDate = { readonly [K in keyof DayFacts]?: Map<string, Fact<K>> } & {
  /** As filed-orders.ts says. Those of the list that are `removed` have a later version. */
  readonly packedOrders?: { readonly list: List<Placed<Order>>; readonly removed: Set<string> };
};

export type Fact<K extends keyof DayFacts> = DayFacts[K] extends Iterable<infer T> ? T : never;

/** All that recognises a record's id: the date or page that it is filed under, whether it can still change, its versions. An order's also has the day of its last step. */
export type KnownId = readonly [filedUnder: string, isClosed: boolean, versions: Versions, lastStep?: Day];

export interface OldIdPage {
  /** The last date whose ids it took, which names it. */
  readonly through: Day;
  /** By kind and length. */
  readonly ranges: Readonly<Record<string, readonly [least: string, greatest: string]>>;
}

/** One that was cancelled or refused has only its versions. */
export interface OpeningRow {
  readonly record?: Placed<Opening>;
  readonly versions: Versions;
}

export interface InvestorAccount {
  readonly moves: readonly Move[];
  /** As the correct prices would have made them. */
  readonly correct?: { readonly epoch: number; readonly moves: readonly Move[] };
}

/** What `status` and the pages show of a fund. */
export interface FundStatus {
  readonly fundId: string;
  readonly history: TermsHistory;
  readonly opened?: Day;
  readonly lastStruck?: Day;
  readonly nav?: Decimal;
  readonly prices: readonly { readonly classId: string; readonly price: Decimal }[];
  /** Absent until a day has been struck in this format. */
  readonly lastDay?: LastDay;
  readonly openPlan?: PlanStatus;
  /** The last day that a trigger has asked for and not yet got. */
  readonly wantedThrough?: Day;
  readonly holds: readonly Finding[];
  /** The NAV that the held day would have, if no figure is missing. An approval is of this NAV. */
  readonly heldNav?: Decimal;
  readonly heldPrices?: DraftPrices['prices'];
  readonly heldDoubt?: Decimal;
  /** The day that the last trigger stopped before, and the holdings whose prices are late for it. */
  readonly stoppedBefore?: { readonly date: Day; readonly latePrices: readonly string[] };
  /** Of a large opening register, the pages that are not yet in the investors' accounts. */
  readonly pagesToEnter?: number;
  /** Of a distribution to a large register, the pages of holders whose rows are still to be published. */
  readonly pagesToPublish?: number;
  /** It has been voided, and not struck since. */
  readonly isVoided?: boolean;
}

export interface Sections {
  terms: TermsHistory;
  opening: FundOpening;
  progress: Progress;
  pending: Pending;
  errors: PriceErrors;
  /** A digest of each refusal of the market, and each near miss, that an approval has set aside for good. */
  setAside: ReadonlySet<string>;
  /** By id: the confirmations that are dated after the last day struck. */
  confirms: Map<string, { readonly ref: string; readonly date: Day }>;
  unitChanges: readonly UnitChange[];
  breaches: Breaches;
  /** How often the fund has been voided, and the revision that each day had by then. */
  voided: { readonly count: number; readonly revisions: ReadonlyMap<Day, number> };
  /** By date and class. */
  pastPrices: Map<string, PastPrice>;
  accounting: FundAccounts;
  close: Close;
  status: FundStatus;
  plan: CompensationPlan;
  /** The last step of each of the latest plans, oldest first. */
  plans: readonly PlanStatus[];
  held: HeldDay;
  /** By week. */
  summaries: readonly DaySummary[];
  /** By the page's number, of which the first has none; within it by the row's id, or by a digest of the row. */
  openingRows: Map<string, OpeningRow>;
  /** By date. */
  facts: FactsOfDate;
  days: DayRecord;
  revisions: NavSheet;
  results: PortfolioResults;
  /** The items that fell due, and those of the investors that the day's portfolio needs beyond the last close. */
  settlements: { readonly fellDue: readonly string[]; readonly capitalItems: Ledger };
  /** By week: the portfolio at the last close before it, and the same in the accounts. */
  portfolios: Portfolio;
  standings: PortfolioStanding;
  /** By page: the investors who have an account. */
  holders: readonly string[];
  /** By kind and id. */
  ids: KnownId;
  /** As old-ids.ts says: by page, then the list of the pages; by date; and by kind and id. */
  oldIds: ReadonlyMap<string, KnownId>;
  oldIdPages: readonly OldIdPage[];
  looseIds: readonly string[];
  lastDates: Day;
  /** By investor. */
  accounts: InvestorAccount;
  /** By instrument or currency: when it was first held, and last, if it no longer is. */
  holdingPeriods: readonly [first: Day, last?: Day];
  /** The stream's own: how far the fund's input has been taken, and where its outputs lie, as places.ts says. */
  cut: Cut;
  places: unknown;
}

export type Section = keyof Sections;

/** The one letter that a section's keys begin with. They are part of the stored format; upgrade.ts has one more. */
export const SECTION_LETTERS: Readonly<Record<Section, string>> = {
  terms: 'T',
  opening: 'O',
  progress: 'G',
  pending: 'W',
  errors: 'E',
  setAside: 'A',
  confirms: 'k',
  unitChanges: 'U',
  breaches: 'X',
  voided: 'V',
  pastPrices: 'Q',
  accounting: 'B',
  results: 'R',
  settlements: 'i',
  standings: 'b',
  holders: 'I',
  close: 'c',
  status: 'S',
  plan: 'P',
  plans: 'N',
  held: 'D',
  summaries: 'm',
  openingRows: 'o',
  facts: 'f',
  days: 'd',
  revisions: 'r',
  portfolios: 'p',
  ids: 's',
  oldIds: 'z',
  oldIdPages: 'Z',
  looseIds: 'l',
  lastDates: 'u',
  accounts: 'a',
  holdingPeriods: 'H',
  cut: 'C',
  places: 'L',
};

export const keyOf = (section: Section, name = ''): string => SECTION_LETTERS[section] + name;
