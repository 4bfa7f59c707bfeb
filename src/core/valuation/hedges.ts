/** A class's own FX contracts: all that they gain or lose, up to and with their settlement, is that class's alone. */

import { addTo, type Decimal, ZERO } from '../basics/decimal';
import type { Hedge } from '../ledger/capital';
import type { Portfolio } from '../ledger/portfolio';
import type { ValuedLine } from './balance-sheet';

/** By class: its contracts as the lines value them, and what its earlier ones settled for. */
export function hedgesOf(
  lines: readonly ValuedLine[],
  { hedgeCash = new Map<string, Decimal>() }: Portfolio,
): Map<string, Hedge> {
  const open = new Map<string, Decimal>();
  for (const { line, value } of lines) if (line.classId !== undefined) addTo(open, line.classId, value);
  return new Map(
    [...open.keys(), ...hedgeCash.keys()].map((classId) => {
      const value = open.get(classId) ?? ZERO;
      return [classId, { value, result: value.plus(hedgeCash.get(classId) ?? ZERO) }];
    }),
  );
}
