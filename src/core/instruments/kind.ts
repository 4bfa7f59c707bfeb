import type { Decimal } from '../basics/decimal';
import type { Ratio } from '../basics/ratio';
import type { LedgerAccount } from '../ledger/chart';
import type { Ledger, Posting } from '../ledger/ledger';
import type { HoldingMovement } from '../ledger/movements';
import type { Position } from '../ledger/portfolio';
import type { MarketDay } from '../market/market';
import type { Pricing } from '../market/quotes';
import type { RuleFinding, WithFindings } from '../model/findings';
import type { Activity, Line } from '../model/lines';
import type { Decision, Instrument, Opening, Trade } from '../model/records';

/** A fund's position in an instrument. */
export interface Holding {
  readonly instrument: Instrument;
  readonly position: Position;
}

export interface HoldingToValue extends Holding {
  /** The last test of its market, and the write-down in force. */
  readonly lastActivity: Activity | undefined;
  readonly impairment: Decision | undefined;
}

export interface AgeingHolding extends Holding {
  readonly impairment: Decision | undefined;
  /** The portfolio's, which has the coupons that are ex. */
  readonly ledger: Ledger;
}

/** The holding that an exchange takes away, and the `quantity` that it gives for it. */
export interface Exchanged extends Holding {
  readonly ratio: Ratio;
  readonly quantity: Decimal;
}

/** A purchase or sale, ready to book. */
export interface Fill {
  readonly trade: Trade;
  /** Negative for a sale. */
  readonly quantity: Decimal;
  readonly price: Decimal;
  /** The currency of its price and costs, perhaps a minor unit. */
  readonly currency: string;
  /** The posting for what the fund pays on the settlement date, or with a negative amount receives. */
  readonly payment: (account: LedgerAccount, amount: Decimal) => Posting;
  /** The posting of its costs, as an expense. */
  readonly costs: Posting;
}

/** A position after something has been booked on it. */
export interface PositionChange {
  readonly position: Position;
  readonly postings?: readonly Posting[];
  readonly movements?: readonly HoldingMovement[];
  readonly findings?: readonly RuleFinding[];
}

/** All that navstrike knows of one kind of instrument. */
export interface InstrumentKind extends Pricing {
  /** Whether a position may be below zero, and whether it must be gone by its `maturityDate`. */
  readonly mayBeShort?: boolean;
  readonly expires?: boolean;
  readonly canBeExercised?: boolean;
  /** What is wrong with its terms, naming the field, if they cannot be valued. */
  readonly faultIn?: (instrument: Instrument) => string | undefined;
  /** Adds a row of the opening balances. By default only its quantity counts. */
  readonly open?: (holding: Holding, opening: Opening, quantity: Decimal, marketDay: MarketDay) => PositionChange;
  readonly trade: (holding: Holding, fill: Fill, marketDay: MarketDay) => PositionChange;
  /** Adds what an exchange gives. By default only its quantity counts. */
  readonly receive?: (holding: Holding, given: Exchanged, marketDay: MarketDay) => PositionChange;
  /** Carries the position into terms that start on the day. */
  readonly underNewTerms?: (holding: Holding, marketDay: MarketDay) => PositionChange;
  /** Books what falls due on the day. */
  readonly age?: (holding: AgeingHolding, marketDay: MarketDay) => PositionChange;
  readonly value: (holding: HoldingToValue, marketDay: MarketDay) => WithFindings<Line[]>;
}
