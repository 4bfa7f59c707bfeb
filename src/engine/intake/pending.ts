/** What intake leaves for the next day struck: the records that were refused, and those that came late. */
import { getOrCreate } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { InputKind } from '../../core/model/events';
import type { Refusal } from '../../core/model/refusals';
import type { FundState } from '../state/fund-state';
import { recordKey, type LateFact } from '../state/sections';

/** A refused order, trigger or past price holds no day. Any other record does, until it is sent again or the hold is approved. */
export const holdsItsFund = ({ record }: Refusal): boolean =>
  record !== 'orders' && record !== 'triggers' && record !== 'past-prices';

export function noteRefusal(state: FundState, refusal: Refusal): void {
  const { record, id } = refusal;
  if (holdsItsFund(refusal)) getOrCreate(state.editPending().refused, recordKey(record, id), () => refusal);
}

/** A good record has come under this id. */
export function clearRefusal(state: FundState, kind: InputKind, id: string | undefined): void {
  if (state.pending.refused.size > 0) state.editPending().refused.delete(recordKey(kind, id));
}

export function isStruck({ progress: { lastStruck } }: FundState, date: Day): boolean {
  return lastStruck !== undefined && date <= lastStruck;
}

export function noteLate(state: FundState, fact: LateFact): void {
  const { late } = state.editPending();
  const key = recordKey(fact.kind, fact.ref);
  if (fact.date <= (late.get(key) ?? fact).date) late.set(key, fact);
}
