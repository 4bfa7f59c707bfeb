/** Takes a fund's new records into its state: duplicates go, versions replace, and what is late is noted. */

import { append, required } from '../../core/basics/collections';
import { ALWAYS, type Day, later } from '../../core/basics/days';
import type { InputKind } from '../../core/model/events';
import { NO_FACTS } from '../../core/model/fund';
import type { Opening, PastPrice } from '../../core/model/records';
import type { Refusal } from '../../core/model/refusals';
import { termsOn } from '../../core/model/terms';
import { type FiledKind, filingDate } from '../state/facts';
import { packOrdersIfMany } from '../state/filed-orders';
import type { FundState } from '../state/fund-state';
import { idName } from '../state/ids';
import { noteLooseIds, recallIds } from '../state/old-ids';
import { fetchPagesFor, identityOf } from '../state/opening-pages';
import type { KnownId } from '../state/sections';
import type { Arrival, Policy, Received } from './arrivals';
import { takeFact } from './facts';
import { takeOpening } from './openings';
import { withOwnOrderIds } from './order-ids';
import { clearRefusal, noteRefusal } from './pending';
import { takeTerms } from './terms';
import { takeTrigger } from './triggers';
import { isVoid, takeVoid } from './void';

const isFiled = (arrival: Arrival): arrival is Received<FiledKind> => arrival.kind in NO_FACTS;

export const isOf = (kind: InputKind, arrival: Arrival): boolean =>
  (arrival.kind === 'refusal' ? arrival.refusal.record : arrival.kind) === kind;

/** A record that is filed by date, and what was known of its id before it came. */
interface NewFact {
  readonly input: Received<FiledKind>;
  readonly name: string;
  readonly date: Day;
  known?: KnownId;
}

function newFactsAmong({ history }: FundState, arrivals: readonly Arrival[]): NewFact[] {
  const { timeZone } = termsOn(history, ALWAYS);
  return arrivals.filter(isFiled).map((input) => ({
    input,
    name: idName(input.kind, input.record.id),
    date: filingDate(input, timeZone),
    known: undefined,
  }));
}

/** Whether the fact changed what is known of its id, and the facts of no kept date will lead to that id. */
function isLoose(state: FundState, { input: { kind, record }, name, date, known }: NewFact): boolean {
  const now = state.get('ids', name);
  if (now === known) return false;
  const { keptAfter = ALWAYS } = state.progress;
  return !(now?.[2].length === 1 && date > keptAfter && state.get('facts', date)?.[kind]?.has(record.id));
}

const looseAmong = (state: FundState, facts: readonly NewFact[]): [name: string, date: Day][] =>
  facts
    .filter((fact) => isLoose(state, fact))
    .map(({ name, date, known }) => [name, later(date, known?.[0] ?? ALWAYS)]);

async function fetchFor(
  state: FundState,
  arrivals: readonly Arrival[],
  facts: readonly NewFact[],
  openings: ReadonlyMap<Opening, string>,
): Promise<void> {
  const triggerNames = arrivals
    .filter((input) => input.kind === 'triggers')
    .map(({ record }) => idName('triggers', record.id));
  const { keptAfter = ALWAYS } = state.progress;
  const mayBeOld = (fact: NewFact | undefined): boolean =>
    fact !== undefined && (fact.date <= keptAfter || fact.input.record.version > 1 || fact.input.record.cancelled);
  await recallIds(state, [...facts.map(({ name }) => name), ...triggerNames], (index) => mayBeOld(facts[index]));
  const dates = new Set<Day>();
  for (const fact of facts) {
    fact.known = state.get('ids', fact.name);
    dates.add(fact.date).add(fact.known?.[0] ?? ALWAYS);
  }
  dates.delete(ALWAYS);
  await state.fetch('facts', dates);
  if (arrivals.some(({ kind }) => kind === 'past-prices')) await state.fetch('pastPrices');

  const isFirstTrigger = !state.progress.lastStruck && triggerNames.length > 0;
  if (isFirstTrigger || openings.size > 0) await fetchPagesFor(state, openings);
}

/** Voids act before all else, and drop the opening rows that came before them. Gives what is left to take. */
async function afterVoids(
  state: FundState,
  arrivals: readonly Arrival[],
  refusals: Refusal[],
): Promise<readonly Arrival[]> {
  if (!arrivals.some(isVoid)) return arrivals;
  let voidedThrough = -1;
  for (const [index, arrival] of arrivals.entries()) {
    const outcome = isVoid(arrival) && (await takeVoid(state, arrival));
    if (outcome === true) voidedThrough = index;
    else if (outcome) refusals.push(outcome);
  }
  return arrivals.filter((arrival, index) => !isVoid(arrival) && !(index < voidedThrough && isOf('openings', arrival)));
}

/** Of two for one class and date the later stands, unless it has a lower version. */
function takePastPrice(state: FundState, price: PastPrice): void {
  const prices = state.editMap('pastPrices');
  const key = `${price.date} ${price.classId ?? ''}`;
  if (price.version >= (prices.get(key)?.version ?? 1)) prices.set(key, price);
}

interface Intake {
  readonly state: FundState;
  readonly policy: Policy;
  /** Of the opening rows. */
  readonly identities: ReadonlyMap<Opening, string>;
}

function take(input: Received, { state, policy, identities }: Intake): Refusal | undefined {
  if (input.kind === 'funds') return takeTerms(state, input);
  if (input.kind === 'openings')
    return takeOpening(state, input, required(identities.get(input.record), 'an identity'));
  if (input.kind === 'triggers') return takeTrigger(state, input, policy);
  if (input.kind === 'past-prices') takePastPrice(state, input.record);
  return isFiled(input) ? takeFact(state, input) : undefined;
}

/** Gives those that it refuses. One that arrives as a refusal has been published by whoever refused it. */
function takeEach(arrivals: readonly Arrival[], intake: Intake): Refusal[] {
  const { state } = intake;
  const refusals: Refusal[] = [];
  for (const arrival of arrivals) {
    if (arrival.kind === 'refusal') {
      if (arrival.isWithdrawn) clearRefusal(state, arrival.refusal.record, arrival.refusal.id);
      else noteRefusal(state, arrival.refusal);
      continue;
    }
    const refusal = take(arrival, intake);
    if (!refusal) continue;
    noteRefusal(state, refusal);
    refusals.push(refusal);
  }
  return refusals;
}

/**
 * `arrivals` are in their order of arrival, with triggers last. Gives the records that it refused.
 * Undefined if the fund still has no terms: then nothing was taken, and it must all be offered again.
 */
export async function takeIn(
  state: FundState,
  all: readonly Arrival[],
  policy: Policy,
): Promise<Refusal[] | undefined> {
  const refusals: Refusal[] = [];
  const arrivals = await afterVoids(state, all, refusals);
  const identities = new Map<Opening, string>();
  for (const input of arrivals) if (input.kind === 'openings') identities.set(input.record, identityOf(input.record));

  const intake = { state, policy, identities };
  const terms = arrivals.filter((arrival) => isOf('funds', arrival));
  append(refusals, takeEach(terms, intake));
  if (state.history.length === 0) return undefined;
  const others = await withOwnOrderIds(
    state,
    arrivals.filter((arrival) => !isOf('funds', arrival)),
  );
  const facts = newFactsAmong(state, others);
  await fetchFor(state, others, facts, identities);
  append(refusals, takeEach(others, intake));
  await noteLooseIds(state, looseAmong(state, facts));
  for (const date of new Set(facts.map((fact) => fact.date))) packOrdersIfMany(state, date);
  return refusals;
}
