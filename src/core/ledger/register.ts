import { groupBy, required } from '../basics/collections';
import type { Day } from '../basics/days';
import { isPositive, lesser, sum, type Decimal } from '../basics/decimal';

/** Units that were bought on one day. */
export interface Lot {
  readonly since: Day;
  readonly units: Decimal;
}

/** A change, on `date`, of an investor's lot of `since`. An investor's account is the list of these. */
export interface Move extends Lot {
  readonly date: Day;
  readonly classId: string;
}

export type InvestorMove = Move & { readonly investorId: string };

/** An investor's moves up to the last close. Only those who deal are ever asked for. */
export type Register = (investorId: string) => readonly Move[];

function addedUp(moves: readonly Move[], keyOf: (move: Move) => string): Move[] {
  if (moves.length <= 1) return [...moves];
  return Array.from(groupBy(moves, keyOf).values(), (same) => {
    const first = required(same[0], 'a move');
    return same.length === 1 ? first : { ...first, units: sum(same, ({ units }) => units) };
  });
}

/** The same account with one move for each day and lot. A nominee's has thousands of orders a day. */
export const byDayAndLot = (moves: readonly Move[]): Move[] =>
  addedUp(moves, ({ date, since, classId }) => date + since + classId);

/** One move for each lot that has units: all that dealing needs of an account, however long it is. */
export const byLot = (moves: readonly Move[]): Move[] =>
  addedUp(moves, ({ since, classId }) => since + classId).filter(({ units }) => !units.isZero());

/** An account by lot, after one more move. */
export function withMove(lots: readonly Move[], move: Move): Move[] {
  const lot = lots.findLast(({ since, classId }) => since === move.since && classId === move.classId);
  return lot ? lots.with(lots.lastIndexOf(lot), { ...lot, units: lot.units.plus(move.units) }) : lots.concat(move);
}

/** The open lots of a class, oldest first. */
export function lotsOf(moves: readonly Move[], classId: string): Lot[] {
  const lots = new Map<Day, Decimal>();
  for (const { since, units, classId: id } of moves)
    if (id === classId) lots.set(since, lots.get(since)?.plus(units) ?? units);
  const open = [...lots].flatMap(([since, units]) => (isPositive(units) ? [{ since, units }] : []));
  return open.sort((a, b) => (a.since < b.since ? -1 : 1));
}

export const unitsOf = (moves: readonly Move[], classId: string): Decimal =>
  sum(
    moves.filter((move) => move.classId === classId),
    ({ units }) => units,
  );

/** The parts of `lots`, in their order, that make up `units`. */
export function take(lots: readonly Lot[], units: Decimal): Lot[] {
  const taken: Lot[] = [];
  let left = units;
  for (const lot of lots) {
    if (!isPositive(left)) break;
    const part = lesser(left, lot.units);
    taken.push({ since: lot.since, units: part });
    left = left.minus(part);
  }
  return taken;
}
