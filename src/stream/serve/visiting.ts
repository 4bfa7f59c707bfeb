/** One fund's turn in a round: its inbox goes through the engine, and what comes out goes into the outbox. */
import { countOf, type Input } from '../../core/events';
import { nextValuationDay } from '../../core/terms';
import { Cabinet, keyOf, type Store, type Writes } from '../../engine/cabinet';
import type { MarketAccess } from '../../engine/market/access';
import type { Cut, FundStatus } from '../../engine/state';
import { takeIn, visit, type Visit } from '../../engine/visit';
import type { Arrival } from '../../engine/work';
import { furthest, isBelow, partOf, type Position } from '../cuts';
import { whereIs } from '../messages';
import { readerOf, type Entry } from '../redis/entries';
import type { Chunk, Inbox } from '../redis/inbox';
import { TAGS } from '../redis/shard-bucket';
import type { Context } from './context';
import type { Outbox } from './outbox';

export type Triggered = Position & Input<'triggers'> & { readonly where: string };

/** What a shard lends to its funds in one round. */
export interface Round {
  readonly context: Context;
  readonly cut: Cut;
  readonly market: MarketAccess;
  readonly store: Store;
  readonly outbox: Outbox;
  readonly inboxOf: (fundId: string) => Promise<Inbox>;
  readonly commit: () => Promise<void>;
}

export interface Turn {
  /** If anything changed. */
  readonly status?: FundStatus;
  /** If the fund has no terms: its input, which goes on waiting. */
  readonly waiting?: readonly Chunk[];
}

async function arrivalsOf({ registry, settings }: Context, entries: readonly Entry[]): Promise<Arrival[]> {
  const read = await readerOf(registry, entries);
  return entries.map((entry) => {
    const reading = read(entry) as Input | Extract<Arrival, { kind: 'refusal' }>;
    if (reading.kind === 'refusal') return reading;
    return { kind: reading.kind, record: reading.record, where: whereIs(settings, entry) } as Arrival;
  });
}

async function cabinetOf(fundId: string, store: Store): Promise<Cabinet> {
  const cabinet = new Cabinet(fundId, store);
  await cabinet.fetchKeys([keyOf('cut'), keyOf('head'), keyOf('status'), keyOf('close')]);
  return cabinet;
}

/** Asks for what the next day needs of the market, so that Redis looks it up while the fund's input is read. */
async function foresee(cabinet: Cabinet, market: MarketAccess): Promise<void> {
  const [head, close] = [cabinet.get('head'), cabinet.get('close')];
  if (!head || !close) return;
  const day = nextValuationDay(head.history, close.capital.date);
  await Promise.all([
    market.expect(close.portfolio.positions.keys(), day, day),
    market.changesSince(head.marketCut ?? {}, close.capital.date),
  ]);
}

const holdsOf = (status: FundStatus | undefined): string | undefined =>
  status?.holds.map(({ message }) => message).join();

const changesNothing = ({ events, status }: Visit, before: FundStatus | undefined): boolean =>
  before?.pagesToEnter === status.pagesToEnter &&
  before?.wantedThrough === status.wantedThrough &&
  holdsOf(before) === holdsOf(status) &&
  countOf(events) === 0;

/** The most records in any one value: a day's facts are one. */
function largestValue(writes: Writes): number {
  const sizeOf = (part: unknown): number => (part instanceof Map ? part.size : Array.isArray(part) ? part.length : 0);
  let largest = 0;
  for (const value of writes.values())
    largest = Math.max(largest, sizeOf(value), ...Object.values(value ?? {}).map(sizeOf));
  return largest;
}

/**
 * A backlog is taken in by portions, each in a transaction of its own, and the triggers come with the last. A value that
 * many portions add to is written only when it may have doubled, so that its cost does not grow with its square.
 */
export async function visitFund(round: Round, fundId: string, triggers: readonly Triggered[]): Promise<Turn> {
  const { context, cut, market, store, outbox } = round;
  const [inbox, opened] = await Promise.all([round.inboxOf(fundId), cabinetOf(fundId, store)]);
  const [seen, ofTerms] = [opened.get('cut') ?? {}, partOf(cut, (kind) => kind === 'funds')];
  let [cabinet, taken, entries] = [opened, 0, await inbox.between(TAGS.records, seen, ofTerms)];
  const keep = (reached: Cut): void => {
    cabinet.set('cut', '', reached);
    outbox.addState(fundId, cabinet.writes, inbox.spent(TAGS.records, reached));
  };

  for await (const portion of inbox.portions(TAGS.records, furthest(seen, ofTerms), cut)) {
    entries = entries.concat(portion.entries);
    if (portion.isLast) break;
    const events = await takeIn(cabinet, await arrivalsOf(context, entries), market, context.policy);
    if (!events) return { waiting: inbox.chunks };
    outbox.addEvents(events);
    [taken, entries] = [taken + entries.length, []];
    if (2 * taken < largestValue(cabinet.writes)) continue;
    keep(portion.reached);
    await round.commit();
    [cabinet, taken] = [await cabinetOf(fundId, store), 0];
  }

  const [fresh, before] = [triggers.filter((trigger) => !isBelow(trigger, seen)), cabinet.get('status')];
  const [, result] = await Promise.all([
    fresh.length > 0 && foresee(cabinet, market),
    arrivalsOf(context, entries).then((arrivals) => visit(cabinet, [...arrivals, ...fresh], market, context.policy)),
  ]);
  if (!result) return { waiting: inbox.chunks };
  if (entries.length + fresh.length === 0 && changesNothing(result, before)) {
    outbox.discard(fundId, inbox.spent(TAGS.records, seen));
    return {};
  }
  for (const [key, place] of outbox.addEvents(result.events)) cabinet.writes.set(key, place);
  keep(furthest(seen, cut));
  outbox.fundIds.push(fundId);
  const at = result.events.valuations.length > 0 ? fresh[0]?.at : undefined;
  if (at !== undefined) outbox.afterCommit(() => context.metrics.triggerToPrice.observe((Date.now() - at) / 1000));
  return { status: result.status };
}
