import { ZERO, type Decimal } from '../basics/decimal';
import { NO_FINDINGS, type RuleFinding } from '../model/findings';
import type { Capital } from './capital';
import type { Posting } from './ledger';
import type { Marks } from './marks';
import type { OrderBook } from './open-orders';
import type { Portfolio } from './portfolio';

/** A fund after a day's dealing: all that the next day needs of the past. */
export interface Close {
  readonly portfolio: Portfolio;
  readonly capital: Capital;
  readonly orders: OrderBook;
  /** Absent at the opening. */
  readonly marks: Marks | undefined;
}

/** What a day starts from: the last close, as the opening, late records or a compensation plan have left it. */
export interface DayStart {
  readonly close: Close;
  /** What changed the close, for the day's journal, and what was found in doing so. */
  readonly postings: readonly Posting[];
  readonly findings: readonly RuleFinding[];
  /** The classes before that change. */
  readonly published: Capital;
  /** What late records changed in the portfolio's value and the classes' NAVs do not have yet. */
  readonly portfolioCorrection: Decimal;
  /** Each class's last correct price. */
  readonly lastPrices: ReadonlyMap<string, Decimal>;
  /** On a fund's first day: the opening balances at those prices and rates that the opening date has. */
  readonly openingMarks?: Marks;
}

/** What the day's prices and rates are compared with. */
export const marksBefore = ({ close, openingMarks }: DayStart): Marks | undefined => close.marks ?? openingMarks;

export const startFrom = (close: Close, postings: readonly Posting[] = [], findings = NO_FINDINGS): DayStart => ({
  close,
  postings,
  findings,
  published: close.capital,
  portfolioCorrection: ZERO,
  lastPrices: new Map(close.capital.classes.flatMap(({ id, price }) => (price ? [[id, price]] : []))),
});

export const withMoreFindings = (start: DayStart, findings: readonly RuleFinding[]): DayStart => ({
  ...start,
  findings: [...start.findings, ...findings],
});
