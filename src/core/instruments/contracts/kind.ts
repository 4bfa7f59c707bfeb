import type { Day } from '../../basics/days';
import type { ItemTerms, Posting } from '../../ledger/ledger';
import type { Contract } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import type { WithFindings } from '../../model/findings';
import type { Line } from '../../model/lines';
import type { Decision, Trade } from '../../model/records';

/** A trade that is itself the holding, from its trade date until it ends. Its `currency` is filled in. */
export interface ContractKind {
  readonly endsOn: (trade: Trade) => Day;
  /** Whether one that is still open carries over into a fund that is taken on. */
  readonly carriesOver: boolean;
  /** Whether the trade's costs are part of its amortised cost, and no expense. */
  readonly capitalisesCosts?: (trade: Trade) => boolean;
  /** What its amortised cost needs beyond the trade. */
  readonly prepare?: (trade: Trade, fundCurrency: string) => WithFindings<Pick<Contract, 'dailyFactor' | 'costs'>>;
  /** The cash that it starts with, on its settlement date. */
  readonly start?: (contract: Contract, fundCurrency: string) => Posting[];
  /** Whether it can be written down. It then stays past its maturity, until the write-down is taken back. */
  readonly isAsset?: boolean;
  /** The item that it ends as. */
  readonly end?: (contract: Contract, day: Day, fundCurrency: string) => Posting[];
  /** The currencies that its value rests on, where its line is in another. */
  readonly currencies?: (trade: Trade, fundCurrency: string) => string[];
  readonly value?: (contract: Contract, impairment: Decision | undefined, marketDay: MarketDay) => WithFindings<Line[]>;
}

export const settleDateOf = ({ settleDate, tradeDate }: Trade): Day => settleDate ?? tradeDate;

/** Kept apart from instruments' ids, which a trade's id may equal. */
export const holdingOf = ({ id }: Trade): string => `trade ${id}`;

export const itemOfTrade = (trade: Trade): ItemTerms => ({
  ref: trade.id,
  dueDate: settleDateOf(trade),
  bankAccount: trade.account,
  origin: 'trade',
});
