/** The fees, distributions and splits that struck days lack. All are booked with the next day. */

import { append, required } from '../../core/basics/collections';
import { declarationsOf, isAsDeclared } from '../../core/booking/distributions';
import { lateSplits, splitOf } from '../../core/booking/splits';
import type { DayRecord } from '../../core/closing/day-record';
import type { Amendment } from '../../core/corrections/amendments';
import { catchUpFees, lateDistribution } from '../../core/corrections/catch-up';
import { type ClassActions, type Distribution, type Split, splitsAmong } from '../../core/ledger/class-actions';
import { type MarketDay, movedTo } from '../../core/market/market';
import type { RuleFinding } from '../../core/model/findings';
import { type DayFacts, decisionsBetween, type FundDay } from '../../core/model/fund';
import { distributed, type MovesOf, tallyUnitChanges } from '../holders';
import type { MarketAccess } from '../market/access';
import type { FundState } from '../state/fund-state';
import type { LateFact } from '../state/sections';
import type { PastDay, Rebooked } from './rebooking';

export interface CaughtUp {
  /** With their records as now charged. */
  readonly past: readonly PastDay[];
  readonly amendments: readonly Amendment[];
  /** 1 for one that is booked, and -1 for one that is taken back. */
  readonly distributions: readonly (readonly [Distribution, 1 | -1])[];
  readonly findings: readonly RuleFinding[];
}

export async function catchUpDays(
  state: FundState,
  access: MarketAccess,
  { past, factsOn }: Rebooked,
  today: MarketDay,
): Promise<CaughtUp> {
  const splits = splitsAmong(state.unitChanges);
  const caughtUp: PastDay[] = [];
  const amendments: Amendment[] = [];
  const distributions: [Distribution, 1 | -1][] = [];
  const findings: RuleFinding[] = [];
  let bases = (await state.load('days', required(past[0], 'a struck day').record.previous))?.capital.feeBases;
  for (const { day, record: filed, portfolio } of past) {
    const marketDay = movedTo(today, day);
    const { terms } = marketDay;
    const book = (distribution: Distribution, sign: 1 | -1): void => {
      distributions.push([distribution, sign]);
      amendments.push(lateDistribution(distribution, sign, splits, marketDay));
    };
    const declared = declarationsOf(decisionsBetween(factsOn, filed.previous, day), filed.classes, terms);
    const standing: Distribution[] = [];
    for (const distribution of filed.distributions) {
      if (declared.some((declaration) => isAsDeclared(distribution, declaration, terms.currency)))
        standing.push(distribution);
      else book(distribution, -1);
    }
    for (const declaration of declared.filter(({ id }) => !standing.some((other) => other.id === id))) {
      const added = await distributed(state, access, declaration, marketDay);
      append(findings, added.findings);
      standing.push(added.result);
      book(added.result, 1);
    }
    const { record, amendments: fees } = catchUpFees({ ...filed, distributions: standing }, bases, marketDay);
    append(amendments, fees);
    bases = record.capital.feeBases;
    state.set('days', day, record);
    caughtUp.push({ day, record, portfolio });
  }
  return { past: caughtUp, amendments, distributions, findings };
}

/** What the late decisions ask of the day: the splits that were not made, and the reversal of those that have changed. */
export function splitsToMake(
  state: FundState,
  late: readonly LateFact[],
  struck: readonly DayFacts[],
  { day, terms }: FundDay,
): Split[] {
  const decisions = struck.flatMap((facts) => facts.decisions);
  return late.flatMap(({ kind, ref }) => {
    if (kind !== 'decisions') return [];
    const decision = decisions.find(({ id }) => id === ref);
    return lateSplits(
      splitsAmong(state.unitChanges).findLast(({ id }) => id === ref),
      decision && splitOf(decision, day, terms),
      day,
    );
  });
}

/** A struck day's class actions on the correct accounts. Reinvestments keep the price that they really had. */
export async function correctActions(
  state: FundState,
  access: MarketAccess,
  record: DayRecord,
  movesOf: MovesOf,
  marketDay: MarketDay,
): Promise<ClassActions> {
  const again = async (all: readonly Distribution[] = []): Promise<Distribution[]> => {
    const distributions = [];
    for (const real of all)
      distributions.push(
        real.declared ? (await distributed(state, access, real.declared, marketDay, movesOf)).result : real,
      );
    return distributions;
  };
  const changes = state.unitChanges.filter(({ from }) => record.previous < from && from <= marketDay.day);
  return {
    distributions: await again(record.distributions),
    ...(await tallyUnitChanges(state, changes, await again(record.reinvested), movesOf)),
  };
}
