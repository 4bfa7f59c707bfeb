import type { Day } from '../basics/days';
import { ZERO, type Decimal } from '../basics/decimal';
import type { Decision, FeeAccrual, Trade } from '../model/records';
import type { Ledger } from './ledger';

/** A purchase of debt at amortised cost. */
export interface Purchase {
  readonly boughtOn: Day;
  /** What is left of `nominalBought`. */
  readonly nominal: Decimal;
  readonly nominalBought: Decimal;
  /** With interest and costs; it is the value of `nominalBought` on `from`. */
  readonly cost: Decimal;
  readonly from: Day;
  readonly dailyFactor: Decimal;
}

/** Futures that are still open. Both figures are negative when short. */
export interface OpenFutures {
  readonly quantity: Decimal;
  readonly openingValue: Decimal;
}

/** A trade in debt that has not settled. Both figures are negative for a sale. */
export interface Unsettled {
  readonly tradeDate: Day;
  readonly settleDate: Day;
  readonly nominal: Decimal;
  readonly interest: Decimal;
  readonly atCost: boolean;
  /** Of an indexed bond: the ratio that it was booked at. */
  readonly indexRatio?: Decimal;
}

/** Lists are oldest first. */
export interface Position {
  readonly quantity: Decimal;
  readonly purchases?: readonly Purchase[];
  readonly futures?: readonly OpenFutures[];
  /** The variation margin that the open futures have brought so far. */
  readonly margin?: Decimal;
  readonly unsettled?: readonly Unsettled[];
  /** Of debt that was written down when it matured: what fell due, and has not been paid. */
  readonly unpaid?: Decimal;
  /** What the last split's rounding left out of `quantity`. */
  readonly roundedOff?: Decimal;
}

export const NO_POSITION: Position = { quantity: ZERO };

export interface Contract {
  readonly trade: Trade;
  /** Whether its settlement date has come. */
  readonly started: boolean;
  readonly dailyFactor?: Decimal;
  /** The trade's costs, if they are part of its amortised cost. They are paid when it starts. */
  readonly costs?: Decimal;
}

export interface SpreadAccrual {
  readonly accrual: FeeAccrual;
  readonly booked: Decimal;
}

/**
 * What the fund holds and owes through investing, at the end of `date`.
 *
 * It follows from the fund's records and the market, never from a price that is struck again. So a late record is
 * booked simply by working the portfolio out again with that record in its place.
 */
export interface Portfolio {
  readonly date: Day;
  readonly ledger: Ledger;
  readonly positions: ReadonlyMap<string, Position>;
  readonly contracts: ReadonlyMap<string, Contract>;
  readonly spreads: readonly SpreadAccrual[];
  /** The write-down in force, by instrument or trade. */
  readonly impairments: ReadonlyMap<string, Decision>;
  /** All that has ever been accrued against one class, by "<currency> <class>". */
  readonly classCosts: ReadonlyMap<string, Decimal>;
  /** By class: all that its own FX contracts have settled for, in the fund's currency. */
  readonly hedgeCash?: ReadonlyMap<string, Decimal>;
  /** The names of all its accruals and opening balances. Formats 1 and 2 did not keep them. */
  readonly balanceNames?: readonly string[];
}

export const emptyPortfolio = (date: Day): Portfolio => ({
  date,
  ledger: new Map(),
  positions: new Map(),
  contracts: new Map(),
  spreads: [],
  impairments: new Map(),
  classCosts: new Map(),
  balanceNames: [],
});
