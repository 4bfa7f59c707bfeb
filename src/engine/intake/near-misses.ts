/** Records that wait for a fund whose id is this one's but for letter case or spaces. */
import { NO_FACTS } from '../../core/model/fund';
import { nameOf, type Refusal } from '../../core/model/refusals';
import type { FiledKind } from '../state/facts';
import type { FundState } from '../state/fund-state';
import { idName, UNKNOWN_ID } from '../state/ids';
import { recallIds } from '../state/old-ids';
import { allPages, rowsOn } from '../state/opening-pages';
import { type Arrival, unknownFund } from './arrivals';
import { holdsItsFund } from './pending';

const hasTerms = (arrivals: readonly Arrival[]): boolean => arrivals.some(({ kind }) => kind === 'funds');

function asRefusal(arrival: Arrival, fundId: string): Refusal {
  const refusal = arrival.kind === 'refusal' ? arrival.refusal : unknownFund(arrival);
  const message = `Record ${refusal.id ?? ''} of ${refusal.record} is for "${refusal.fundId ?? ''}", which is no fund. Did you mean ${fundId}? Send it again with that id.`;
  return { ...refusal, code: 'near-miss', message };
}

/**
 * Each of `inboxes` has all the input of one such fund. Its records hold this fund as refusals of its own would, until
 * this fund has a record with the same id and at least the same version.
 */
export async function nearMissesOf(state: FundState, inboxes: readonly (readonly Arrival[])[]): Promise<Refusal[]> {
  const waiting = inboxes.flatMap((arrivals) =>
    hasTerms(arrivals) ? [] : arrivals.map((arrival) => asRefusal(arrival, state.fundId)),
  );
  const refusals = waiting.filter(holdsItsFund);
  if (refusals.length === 0) return [];
  const nameInIds = ({ record, id = '' }: Refusal): string | undefined =>
    record in NO_FACTS ? idName(record as FiledKind, id) : undefined;
  await recallIds(
    state,
    refusals.flatMap((refusal) => nameInIds(refusal) ?? []),
  );
  const openings = new Set<string | undefined>();
  for (const page of refusals.some(({ record }) => record === 'openings') ? allPages(state) : [])
    for (const row of await rowsOn(state, page)) openings.add(nameOf('openings', row));
  return refusals.filter((refusal) => {
    const name = nameInIds(refusal);
    if (name === undefined) return refusal.record !== 'openings' || !openings.has(refusal.id);
    const [, , versions] = state.get('ids', name) ?? UNKNOWN_ID;
    return !versions.some((version) => parseInt(version) >= (refusal.version ?? 1));
  });
}
