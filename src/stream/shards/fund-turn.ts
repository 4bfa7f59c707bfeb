/** One fund's turn in a round: its inbox goes through the engine, and what comes out goes into the outbox. */
import type { Instant } from '../../core/basics/days';
import { countOf, type Input } from '../../core/model/events';
import { rejectionsOf } from '../../core/model/refusals';
import { nextValuationDay } from '../../core/model/terms';
import type { Arrival, RefusedArrival } from '../../engine/intake/arrivals';
import { takeIn } from '../../engine/intake/take-in';
import type { MarketAccess } from '../../engine/market/access';
import { isBelow } from '../../engine/market/stamps';
import { type FundInput, type FundResult, processFund } from '../../engine/process-fund';
import { packWrites } from '../../engine/state/codec';
import { FundState } from '../../engine/state/fund-state';
import type { Cut, FundStatus } from '../../engine/state/sections';
import { largestValue, type Store } from '../../engine/state/store';
import { weekName } from '../../engine/summaries/days';
import { furthest, type LogPosition, partOf } from '../cuts';
import type { Instance } from '../instance/instance';
import { whereIs } from '../messages';
import { notePlaces } from '../places';
import { type ChunkEntry, readerOf } from '../redis/chunks';
import type { Chunk, Inbox } from '../redis/inbox';
import { TAGS } from '../redis/shard-bucket';
import type { WaitingFunds } from './lookalikes';
import type { Outbox, PackedState } from './outbox';

export type Triggered = LogPosition & Input<'triggers'> & { readonly where: string };

/** What all of a shard's funds share in one round. */
export interface ShardRound {
  readonly instance: Instance;
  readonly cut: Cut;
  readonly market: MarketAccess;
  readonly waitingFunds: WaitingFunds;
  readonly store: Store;
  readonly outbox: Outbox;
  readonly inboxOf: (fundId: string) => Promise<Inbox>;
  readonly commit: () => Promise<void>;
}

export interface Turn {
  /** If the fund has terms. */
  readonly status?: FundStatus;
  /** If the fund has no terms: its input, which goes on waiting. */
  readonly waiting?: readonly Chunk[];
}

async function arrivalsOf({ registry, settings }: Instance, entries: readonly ChunkEntry[]): Promise<Arrival[]> {
  const read = await readerOf(registry, entries);
  return entries.map((entry) => {
    const reading = read(entry) as Input | RefusedArrival;
    if (reading.kind === 'refusal') return reading;
    return { kind: reading.kind, record: reading.record, where: whereIs(settings, entry) } as Arrival;
  });
}

async function inputOf(
  { instance, waitingFunds }: ShardRound,
  fundId: string,
  entries: readonly ChunkEntry[],
  triggers: readonly Triggered[],
): Promise<FundInput> {
  const [arrivals, alike] = await Promise.all([arrivalsOf(instance, entries), waitingFunds.alike(fundId)]);
  return {
    arrivals: [...arrivals, ...triggers],
    lookalikes: await Promise.all(alike.map((theirs) => arrivalsOf(instance, theirs))),
  };
}

const openState = (fundId: string, store: Store): Promise<FundState> =>
  FundState.open(fundId, store, ['cut', 'close', 'accounting', 'places']);

/** Asks for what the next day needs of the market, so that Redis looks it up while the fund's input is read. */
async function prefetchNextDay(state: FundState, market: MarketAccess): Promise<void> {
  const close = state.get('close');
  if (!close) return;
  const day = nextValuationDay(state.history, close.capital.date);
  await Promise.all([
    market.prefetch(close.portfolio.positions.keys(), day, day),
    ...(['summaries', 'places'] as const).map((section) =>
      state.fetch(section, [weekName(close.capital.date), weekName(day)]),
    ),
    market.changesSince(state.progress.marketCut ?? {}, close.capital.date),
  ]);
}

const holdsOf = (status: FundStatus | undefined): string | undefined =>
  status && [status.heldNav, status.heldDoubt, ...status.holds.map(({ message }) => message)].join();

const changesNothing = ({ events, status }: FundResult, before: FundStatus | undefined): boolean =>
  before?.pagesToEnter === status.pagesToEnter &&
  before?.pagesToPublish === status.pagesToPublish &&
  before?.wantedThrough === status.wantedThrough &&
  holdsOf(before) === holdsOf(status) &&
  countOf(events) === 0;

/** What a turn has left to publish. Its state is packed, so that a large day's can leave memory while its events are sent. */
interface Processed extends FundResult {
  readonly state: PackedState;
  /** When the trigger was sent, if a day was struck for one. */
  readonly askedAt: Instant | undefined;
}

/**
 * A backlog is taken in by portions, each in a transaction of its own, and the triggers come with the last. A value that
 * many portions add to is written only when it may have doubled, so that its cost does not grow with its square.
 */
async function workOn(round: ShardRound, fundId: string, triggers: readonly Triggered[]): Promise<Turn | Processed> {
  const { instance, cut, market, store, outbox } = round;
  const [inbox, opened] = await Promise.all([round.inboxOf(fundId), openState(fundId, store)]);
  const seen = opened.get('cut') ?? {};
  const ofTerms = partOf(cut, (kind) => kind === 'funds');
  let state = opened;
  let taken = 0;
  let entries = await inbox.between(TAGS.records, seen, ofTerms);
  const packedAt = (reached: Cut): PackedState => {
    state.set('cut', '', reached);
    return { fundId, writes: packWrites(state.writes), spent: inbox.spent(TAGS.records, reached) };
  };

  for await (const portion of inbox.portions(TAGS.records, furthest(seen, ofTerms), cut)) {
    entries = entries.concat(portion.entries);
    if (portion.isLast) break;
    const refusals = await takeIn(state, await arrivalsOf(instance, entries), instance.policy);
    if (!refusals) return { waiting: inbox.chunks };
    await outbox.addEvents(rejectionsOf(refusals));
    taken = taken + entries.length;
    entries = [];
    if (2 * taken < largestValue(state.writes)) continue;
    await outbox.addState(packedAt(portion.reached));
    await round.commit();
    state = await openState(fundId, store);
    taken = 0;
  }

  const fresh = triggers.filter((trigger) => !isBelow(trigger, seen));
  const before = state.get('status');
  const [, result] = await Promise.all([
    fresh.length > 0 && prefetchNextDay(state, market),
    inputOf(round, fundId, entries, fresh).then((input) => processFund(state, input, market, instance.policy)),
  ]);
  if (!result) return { waiting: inbox.chunks };
  if (entries.length + fresh.length === 0 && changesNothing(result, before)) {
    outbox.discard(fundId, inbox.spent(TAGS.records, seen));
    return { status: before };
  }
  await notePlaces(state, before, result.events, (kind) => outbox.offsetOf(kind));
  const askedAt = result.events.valuations.length > 0 ? fresh[0]?.at : undefined;
  return { ...result, state: packedAt(furthest(seen, cut)), askedAt };
}

export async function processInbox(round: ShardRound, fundId: string, triggers: readonly Triggered[]): Promise<Turn> {
  const { instance, outbox } = round;
  const turn = await workOn(round, fundId, triggers);
  if (!('events' in turn)) return turn;
  const { events, state, status, askedAt } = turn;
  await outbox.addEvents(events);
  await outbox.addState(state);
  outbox.fundIds.push(fundId);
  if (askedAt !== undefined)
    outbox.afterCommit(() => instance.metrics.triggerToPrice.observe((Date.now() - askedAt) / 1000));
  return { status };
}
