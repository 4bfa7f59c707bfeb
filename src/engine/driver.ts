/** The one loop that drives the engine: which funds a round processes, with which triggers, and for how long. */
import { append, sortedBy } from '../core/basics/collections';
import type { Refusal } from '../core/model/refusals';
import { unknownFund, type TriggerArrival } from './intake/arrivals';
import type { FundStatus } from './state/sections';

/** What `run`, `serve` and `verify` each supply: where a fund's input waits, and where its state and events go. */
export interface FundHost<T extends TriggerArrival = TriggerArrival> {
  /** Calls `processFund` with the fund's waiting input and these triggers. Undefined if the fund has no terms. */
  process(fundId: string, triggers: readonly T[]): Promise<FundStatus | undefined>;
  /** Stores what has been processed so far, before any fund is processed again. */
  commit?(): Promise<void>;
}

/** Each fund of a round, with the triggers that are for it. */
export type DueFunds<T extends TriggerArrival = TriggerArrival> = readonly (readonly [
  fundId: string,
  triggers: readonly T[],
])[];

/** Whether the fund must be processed again though nothing new has come, and nothing holds it. */
export const hasMoreToDo = ({ wantedThrough, pagesToEnter, pagesToPublish, holds }: FundStatus): boolean =>
  (wantedThrough ?? pagesToEnter ?? pagesToPublish) !== undefined && holds.length === 0;

/** Every round tries these again: they are held, or were cut short. */
export const unfinishedAmong = (statuses: Iterable<FundStatus>): string[] =>
  [...statuses].flatMap((status) => (status.holds.length > 0 || hasMoreToDo(status) ? status.fundId : []));

export const isForAllFunds = ({ record }: TriggerArrival): boolean => record.fundId === undefined;

export const isFor = (fundId: string, { record }: TriggerArrival): boolean => (record.fundId ?? fundId) === fundId;

/** The funds that the triggers name, and the `others`, in the order of their ids. */
export function dueFunds<T extends TriggerArrival>(triggers: readonly T[], others: readonly string[]): DueFunds<T> {
  const named = triggers.flatMap(({ record }) => record.fundId ?? []);
  return sortedBy(new Set([...others, ...named]), String).map((fundId) => [
    fundId,
    triggers.filter((trigger) => isFor(fundId, trigger)),
  ]);
}

/**
 * Processes each fund, and then again those that have more to do, until none has or `mostPasses` are made. So a fund
 * that is far behind does not keep the others waiting. Gives the triggers that named a fund with no terms, refused.
 */
export async function drive<T extends TriggerArrival>(
  host: FundHost<T>,
  funds: DueFunds<T>,
  mostPasses = Infinity,
): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  let due = funds;
  for (let pass = 0; pass < mostPasses && due.length > 0; pass++) {
    if (pass > 0) await host.commit?.();
    const again: [string, T[]][] = [];
    for (const [fundId, triggers] of due) {
      const status = await host.process(fundId, triggers);
      if (!status) append(refusals, triggers.filter((trigger) => !isForAllFunds(trigger)).map(unknownFund));
      else if (hasMoreToDo(status)) again.push([fundId, []]);
    }
    due = again;
  }
  return refusals;
}
