import type { Day } from '../basics/days';
import { HUNDRED, type Decimal } from '../basics/decimal';
import { money } from '../basics/money';
import type { Ratio } from '../basics/ratio';
import type { Decision, Instrument } from './records';
import type { Method } from './rulebooks';

/** Art. 2(3): the four kinds of liability. */
export type Payable = 'investment-payable' | 'epm-payable' | 'fee-payable' | 'unit-payable';

/** A price, in major units of `currency`, and where it comes from. */
export interface Quote extends Ratio {
  readonly currency: string;
  readonly date: Day;
  readonly source: string | undefined;
  readonly method: Method;
  readonly reason: string | undefined;
}

/** The result of an instrument's test of an active market, for the quarter that ended on `quarterEnd`. */
export interface Activity {
  readonly quarterEnd: Day;
  /** Counted only until there are enough. */
  readonly tradingDays: number;
  readonly active: boolean;
}

/** An asset or a liability, valued in its own currency. */
export interface Line {
  readonly kind: string;
  readonly ref: string;
  readonly method: Method;
  readonly currency: string;
  readonly localValue: Decimal;
  /** Names it in the journal's holding accounts. A balance of the ledger has none. */
  readonly holding?: string;
  /** The account of the ledger that it is in. By default the investments. */
  readonly account?: 'cash' | 'receivable' | Payable | 'fx-contracts';
  readonly bankAccount?: string;
  readonly dueDate?: Day;
  /** The class whose own FX contract it is, or comes from. */
  readonly classId?: string;
  /** Where the position knows its own cost: at amortised cost that before any write-down, and a future's margin, negated. */
  readonly localCost?: Decimal;
  readonly indexRatio?: Decimal;
  readonly instrument?: Instrument;
  readonly quantity?: Decimal;
  readonly quote?: Quote;
  readonly multiplier?: Decimal;
  readonly activity?: Activity;
  readonly workings?: string;
  readonly accrued?: Decimal;
  readonly accruedWorkings?: string;
  readonly reason?: string;
  /** The kind of liability that it is when negative; by default an investment liability. */
  readonly owedAs?: Payable;
}

export const isWrittenDown = (impairment: Decision | undefined): boolean => impairment?.pct?.isZero() === false;

/** Art. 13/15-16: amortised cost, less the write-down in force. */
export function atAmortisedCost(
  cost: { value: Decimal; workings: string; currency: string },
  impairment: Decision | undefined,
): Pick<Line, 'method' | 'currency' | 'localValue' | 'localCost' | 'workings' | 'reason'> {
  const { value, workings, currency } = cost;
  const localCost = money(value, currency);
  const line = { method: 'amortised-cost', currency, localValue: localCost, localCost, workings } as const;
  if (!impairment?.pct || impairment.pct.isZero()) return line;
  const kept = HUNDRED.minus(impairment.pct).div(HUNDRED);
  const localValue = money(value.times(kept), currency);
  return { ...line, localValue, workings: `(${workings}) * ${kept.toString()}`, reason: impairment.reason };
}
