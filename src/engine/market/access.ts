import type { Day } from '../../core/basics/days';
import type { Market } from '../../core/market/market';
import type { Refusal } from '../../core/model/refusals';
import type { Received } from '../intake/arrivals';
import type { Cut, LateFact } from '../state/sections';

export const MARKET_KINDS = ['instruments', 'corporate-actions', 'prices', 'rates'] as const;
export type MarketKind = (typeof MARKET_KINDS)[number];

export const isMarketKind = (kind: string): kind is MarketKind => MARKET_KINDS.includes(kind as MarketKind);
export const isQuoteKind = (kind: string): boolean => kind === 'prices' || kind === 'rates';
export const isMarketInput = (input: Received): input is Received<MarketKind> => isMarketKind(input.kind);

/** Something that the market now says otherwise than before, from `date` on. */
export interface MarketChange extends LateFact {
  /** The instrument, or `currencySubject` of the currency, that a fund must have held for it to matter. */
  readonly subject: string;
  /** Set if it is for one fund alone. */
  readonly fundId?: string;
  /** Whether a corporate action also bears on those who buy after its date, as a default does. */
  readonly isLasting?: boolean;
}

export const currencySubject = (currency: string): string => ` ${currency}`;

/** What came of one record. A duplicate changes nothing. */
export interface MarketUpdate {
  readonly changes: readonly MarketChange[];
  readonly refusal?: Refusal;
}

export const NO_CHANGE: MarketUpdate = { changes: [] };

/** The market at one cut. Its prices and rates may have to be fetched. */
export interface MarketAccess {
  readonly cut: Cut;
  /** Its instruments and corporate actions are always complete; its prices and rates only within `compute`. */
  readonly market: Market;
  /** A hint that these instruments are about to be priced for these days. */
  prefetch(instrumentIds: Iterable<string>, from: Day, through: Day): Promise<void>;
  /** Runs a pure computation, again if it asked for something that first had to be fetched. */
  compute<T>(step: () => T): Promise<T>;
  /** Prices and rates dated after `through` are left out. */
  changesSince(cut: Cut, through: Day): Promise<readonly MarketChange[]>;
}
