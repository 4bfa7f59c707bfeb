/**
 * What reaches every holder of a class at once: a distribution, its reinvestment, and a split of units.
 * No account is rewritten for these. Their moves follow from an account's own whenever it is read.
 */

import { ALWAYS, type Day } from '../basics/days';
import { type Decimal, round } from '../basics/decimal';
import { placesOf } from '../basics/money';
import { invert, product, type Ratio, scale, UNITY } from '../basics/ratio';
import type { FundTerms } from '../model/records';
import { roundUnits } from '../model/terms';
import { lotsOf, type Move, unitsOf } from './register';

type UnitRounding = Pick<FundTerms, 'unitDecimals' | 'unitRounding'>;

/** What a distribution gives for each unit that was held on the evening before its date. */
export interface Entitlement {
  readonly classId: string;
  readonly date: Day;
  readonly perUnit: Decimal;
  readonly currency: string;
}

export interface Declaration extends Entitlement {
  readonly id: string;
  readonly payDate: Day | undefined;
  readonly isReinvested: boolean;
}

export interface Distribution {
  readonly id: string;
  readonly classId: string;
  /** What the class bears, in the fund's currency: a unit, and in all. */
  readonly perUnit: Decimal;
  readonly amount: Decimal;
  readonly payDate: Day | undefined;
  /** With the sum of the holders' amounts. Formats 1 and 2 worked a distribution out for the class as a whole. */
  readonly declared?: Declaration & { readonly owed: Decimal };
}

export interface Split extends UnitRounding {
  readonly kind: 'split';
  readonly id: string;
  readonly classId: string;
  readonly date: Day;
  /** The day on which the lots change: its date, unless it came late. */
  readonly from: Day;
  readonly ratio: Ratio;
  /** It takes back an earlier split of this id, which has been amended or cancelled. */
  readonly isReversal?: boolean;
}

export interface Reinvestment extends UnitRounding, Entitlement {
  readonly kind: 'reinvestment';
  readonly id: string;
  /** The valuation day whose price it buys at, and that price in the distribution's currency. */
  readonly from: Day;
  readonly price: Decimal;
}

export type UnitChange = Split | Reinvestment;

/** A distribution whose holders' rows are to be published. */
export interface Payout {
  readonly declaration: Declaration;
  readonly reinvestment?: Reinvestment;
  readonly sign: 1 | -1;
  readonly bookedOn: Day;
}

/** A day's, each added up over the holders. */
export interface ClassActions {
  readonly distributions: readonly Distribution[];
  /** `units` are all of the class's afterwards. */
  readonly splits: readonly { readonly split: Split; readonly units: Decimal }[];
  /** `units` are those that it buys. */
  readonly reinvestments: readonly {
    readonly reinvestment: Reinvestment;
    readonly distribution: Distribution;
    readonly units: Decimal;
  }[];
}

const movesBefore = (moves: readonly Move[], day: Day): Move[] => moves.filter(({ date }) => date < day);

export const unitsEntitled = (moves: readonly Move[], { classId, date }: Entitlement): Decimal =>
  unitsOf(movesBefore(moves, date), classId);

export const amountFor = (moves: readonly Move[], entitlement: Entitlement): Decimal =>
  round(unitsEntitled(moves, entitlement).times(entitlement.perUnit), placesOf(entitlement.currency), 'down');

export const unitsBought = (moves: readonly Move[], reinvestment: Reinvestment): Decimal =>
  roundUnits(reinvestment, amountFor(moves, reinvestment).div(reinvestment.price));

export const splitUnits = (units: Decimal, split: Split): Decimal => roundUnits(split, scale(units, split.ratio));

/** An account with the moves that `changes` have made in it. They are in the order in which they were booked. */
export function withUnitChanges(own: readonly Move[], changes: readonly UnitChange[]): readonly Move[] {
  if (changes.length === 0) return own;
  const made: Move[] = [];
  for (const change of changes) {
    const { classId, from: date } = change;
    const moves = [...movesBefore(own, date), ...made];
    const lots =
      change.kind === 'split'
        ? lotsOf(moves, classId).map(({ since, units }) => ({ since, units: splitUnits(units, change).minus(units) }))
        : [{ since: date, units: unitsBought(moves, change) }];
    for (const { since, units } of lots) if (!units.isZero()) made.push({ date, classId, since, units });
  }
  return [...own, ...made];
}

/** What an account has in the class once `split`, which is one of `changes`, has been made. */
export const unitsAfterSplit = (own: readonly Move[], changes: readonly UnitChange[], split: Split): Decimal =>
  unitsOf(withUnitChanges(movesBefore(own, split.from), changes.slice(0, changes.indexOf(split) + 1)), split.classId);

export const splitsAmong = (changes: readonly UnitChange[]): Split[] =>
  changes.filter((change) => change.kind === 'split');

/** The new units for each one that a class had before `day`. */
export const splitRatioFrom = (day: Day, classId: string, splits: readonly Split[]): Ratio =>
  splits.reduce(
    (ratio, split) => (split.classId === classId && split.from >= day ? product(ratio, split.ratio) : ratio),
    UNITY,
  );

/** What the class bears for each unit that it has once `splits` are made. */
export const borneByAUnit = ({ perUnit, classId, declared }: Distribution, splits: readonly Split[]): Decimal =>
  scale(perUnit, invert(splitRatioFrom(declared?.date ?? ALWAYS, classId, splits)));
