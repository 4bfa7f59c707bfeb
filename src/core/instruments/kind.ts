import type { Decimal } from '../basics/decimal';
import type { FundDay } from '../day';
import type { Books } from '../ledger';
import type { Activity } from '../market/activity';
import type { Pricing, Quote } from '../market/quotes';
import type { Position } from '../portfolio/portfolio';
import type { Decision, Instrument, Opening, Trade } from '../records';
import type { Line } from '../valuation/line';

/** A fund's position in an instrument, on a day. */
export interface Holding {
  readonly instrument: Instrument;
  readonly position: Position;
  readonly on: FundDay;
}

/** A purchase or sale, ready to book. */
export interface Fill {
  readonly trade: Trade;
  /** Negative for a sale. */
  readonly quantity: Decimal;
  readonly price: Decimal;
  /** The currency of its price and costs, perhaps a minor unit. */
  readonly currency: string;
  /** Books what the fund pays for something, or with a negative amount receives, on the settlement date. */
  readonly pay: (account: 'investments' | 'accrued-interest' | 'costs', amount: Decimal) => Decimal;
}

export interface Appraisal {
  /** The day's price. Asking for one that is missing holds the day. */
  readonly price: () => Quote | undefined;
  readonly activity: () => Activity | undefined;
  readonly impairment: Decision | undefined;
}

/** All that navstrike knows of one kind of instrument. */
export interface InstrumentKind extends Pricing {
  /** A derivative may be short, and its price may be negative or leap. */
  readonly isDerivative?: boolean;
  /** What is wrong with its terms, naming the field, if they cannot be valued. */
  readonly faultIn?: (instrument: Instrument) => string | undefined;
  /** Adds a row of the opening balances. By default only its quantity counts. */
  readonly open?: (holding: Holding, opening: Opening, quantity: Decimal) => Position;
  readonly trade: (holding: Holding, fill: Fill, books: Books) => Position;
  /** Books what falls due on the day. */
  readonly age?: (holding: Holding, books: Books) => Position;
  readonly value: (holding: Holding, appraisal: Appraisal) => Line[];
}
