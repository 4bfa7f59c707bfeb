import type { Day } from '../basics/days';
import type { FundDay } from '../day';
import type { Books } from '../ledger';
import type { Contract } from '../portfolio/portfolio';
import type { Decision, Trade } from '../records';
import type { Line } from '../valuation/line';

/** A trade that is itself the holding, from its trade date until it ends. Its `currency` is filled in. */
export interface ContractKind {
  readonly endsOn: (trade: Trade) => Day;
  /** Whether one that is still open carries over into a fund that is taken on. */
  readonly carriesOver: boolean;
  /** What its value needs beyond the trade. */
  readonly prepare?: (trade: Trade, on: FundDay) => Pick<Contract, 'dailyFactor'>;
  /** Books the cash of its settlement date. */
  readonly start: (trade: Trade, books: Books, on: FundDay) => void;
  /** Books the cash of its maturity. */
  readonly end?: (trade: Trade, books: Books, on: FundDay) => void;
  readonly value?: (contract: Contract, on: FundDay, impairment: Decision | undefined) => Line | undefined;
}

export const settleDateOf = ({ settleDate, tradeDate }: Trade): Day => settleDate ?? tradeDate;

/** Kept apart from instruments' ids, which a trade's id may equal. */
export const holdingOf = ({ id }: Trade): string => `trade ${id}`;
