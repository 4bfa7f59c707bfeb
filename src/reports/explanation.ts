import type { Decimal } from '../core/basics/decimal';
import type { PriceMove } from '../core/model/records';
import { largestGains } from './day-tables';
import type { StruckDay } from './struck-day';

/** Why a day's prices moved: by cause for each class, and the holdings that moved them most. */
export interface Explanation {
  readonly classes: readonly PriceMove[];
  readonly largestLines: readonly { readonly ref: string; readonly name?: string; readonly gain: Decimal }[];
}

export const explanationOf = ({ moves, lines }: StruckDay): Explanation => ({
  classes: moves,
  largestLines: largestGains(lines).map(({ line: { ref, name }, gain }) => ({ ref, name, gain })),
});
