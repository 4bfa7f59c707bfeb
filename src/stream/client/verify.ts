/** Reads what `verify` needs from Kafka: the outputs, and the input topics under the cuts that the receipts record. */
import { append } from '../../core/basics/collections';
import { LONGEST_ARRAY } from '../../core/basics/list-sizes';
import { type List, ListBuilder } from '../../core/basics/lists';
import type { InputKind } from '../../core/model/events';
import type { Receipt } from '../../core/model/records';
import { fundOf, plainName } from '../../core/model/refusals';
import { isFor } from '../../engine/driver';
import type { Arrival, TriggerArrival } from '../../engine/intake/arrivals';
import { isMarketKind } from '../../engine/market/access';
import { isBelow } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import { groupOfEvent, Tallies } from '../../engine/tallies';
import {
  compareEvents,
  identityOfEvent,
  recompute,
  VERIFIED_KINDS,
  type RecordedPass,
  type Verification,
  type VerifiedEvent,
  type VerifiedKind,
} from '../../engine/verify';
import type { Stream } from '../connection';
import {
  furthest,
  interleaved,
  kindOfSource,
  partitioner,
  partitionOfSource,
  partOf,
  shortOf,
  type LogPosition,
  type Source,
} from '../cuts';
import type { Cursor } from '../kafka/log';
import { readMessage, whereIs } from '../messages';
import { OperatorError } from '../settings';
import { extentsOf, recordsIn } from './reading';

export interface Scope {
  readonly fundId?: string;
  readonly onProgress?: (done: number, total: number) => void;
}

type Arrived = Arrival & LogPosition;
type Extent = Cursor & { readonly end: number };

/** In its order of arrival. It can be gone through once. */
async function inputBetween(
  stream: Stream,
  from: Cut,
  to: Cut,
  isWanted: (fundId: string | undefined, kind: InputKind) => boolean,
): Promise<Iterable<Arrived>> {
  const sources = shortOf(from, to);
  const partitions = new Map<Source, List<Arrived>>();
  for (const source of sources) {
    const arrivals = new ListBuilder<Arrived>(LONGEST_ARRAY / sources.length);
    const kind = kindOfSource(source);
    const cursor = { kind, partition: partitionOfSource(source), offset: from[source] ?? 0 };
    for await (const messages of stream.log.read(cursor, to[source] ?? 0)) {
      await stream.registry.prepare(kind, messages);
      for (const message of messages) {
        const { offset, at } = message;
        const where = whereIs(stream.settings, { source, offset });
        const reading = readMessage(stream.registry, kind, message, () => where);
        if (reading.kind === 'sync') continue;
        if (isWanted(reading.kind === 'refusal' ? reading.refusal.fundId : fundOf(kind, reading.record), kind))
          arrivals.add({ source, offset, at, where, ...reading });
      }
    }
    partitions.set(source, arrivals.build());
  }
  return interleaved(partitions);
}

/** A shard's transactions, each with the input below its own cut. */
async function* passesOf(
  stream: Stream,
  receipts: readonly Receipt[],
  isOurs: (fundId: string) => boolean,
): AsyncGenerator<RecordedPass> {
  const alike = new Set(receipts.flatMap(({ fundIds }) => fundIds.filter(isOurs).map(plainName)));
  const isWanted = (fundId: string | undefined, kind: InputKind): boolean =>
    isMarketKind(kind) || fundId === undefined || isOurs(fundId) || alike.has(plainName(fundId));
  const taken = new Map<string, Cut>();
  let reached: Cut = {};
  let triggers: (TriggerArrival & LogPosition)[] = [];
  for (const { cut: cutText, triggersFrom, fundIds, answered: isLast, keepDays, allowFuture } of receipts) {
    const cut = JSON.parse(cutText) as Cut;
    const answered = JSON.parse(triggersFrom) as Cut;
    const newOf = (wanted: (kind: InputKind) => boolean): Promise<Iterable<Arrived>> =>
      inputBetween(stream, reached, partOf(cut, wanted), isWanted);
    const arrivals = await newOf((kind) => kind !== 'triggers');
    for (const arrival of await newOf((kind) => kind === 'triggers'))
      if (arrival.kind === 'triggers') triggers.push(arrival);
    reached = furthest(reached, cut);
    triggers = triggers.filter((trigger) => !isBelow(trigger, answered));
    const funds = fundIds.filter(isOurs).map((fundId) => {
      const before = taken.get(fundId) ?? {};
      taken.set(fundId, furthest(before, cut));
      return [
        fundId,
        triggers.filter((trigger) => isFor(fundId, trigger) && isBelow(trigger, cut) && !isBelow(trigger, before)),
      ] as const;
    });
    yield { arrivals, funds, policy: { keepDays, allowFuture }, isLast };
  }
}

async function receiptsOf(stream: Stream, partition: number): Promise<Receipt[]> {
  const receipts: Receipt[] = [];
  for (const extent of await extentsOf(stream, [{ kind: 'cuts', partition }])) {
    if (extent.offset > 0)
      throw new OperatorError(
        `Retention has dropped the first receipts of shard ${partition}, so its days cannot be repeated.`,
      );
    for await (const batch of recordsIn(stream, 'cuts', extent)) append(receipts, batch);
  }
  return receipts;
}

async function verifyShard(stream: Stream, partition: number, fundId: string | undefined): Promise<Verification> {
  const shardOf = partitioner(stream.shards);
  const isOurs = (id: string): boolean => shardOf(id) === partition && id === (fundId ?? id);
  const places = VERIFIED_KINDS.map((kind) => ({ kind, partition }));
  const eachEventIn = async (extents: readonly Extent[], take: (event: VerifiedEvent) => void): Promise<void> => {
    for (const extent of extents) {
      const kind = extent.kind as VerifiedKind;
      for await (const batch of recordsIn(stream, kind, { ...extent }))
        for (const event of batch) if ((fundId ?? event.fundId) === event.fundId) take({ kind, event });
    }
  };

  // While serve runs, outputs and receipts cannot be read at one instant. All that is published before the receipts are
  // read must be recomputed, and all that is recomputed must be published by the time they have been.
  const before = await extentsOf(stream, places);
  const theirs = new Tallies();
  await eachEventIn(before, (event) => theirs.add(event));
  const receipts = (await receiptsOf(stream, partition)).filter(
    ({ fundIds, answered }) => answered || fundIds.some(isOurs),
  );
  const after = await extentsOf(stream, places);
  const ours = new Tallies();
  await recompute(passesOf(stream, receipts, isOurs), (event) => ours.add(event));

  const differing = ours.groupsThatDifferFrom(theirs);
  const agreed = ours.sizeWithout(differing);
  if (differing.size === 0) return { ...agreed, differences: [] };

  // Only what differs is read again, and compared field by field.
  const [published, publishedSince, recomputed] = [[], [], []] as [VerifiedEvent[], VerifiedEvent[], VerifiedEvent[]];
  const into =
    (events: VerifiedEvent[]) =>
    (event: VerifiedEvent): unknown =>
      differing.has(groupOfEvent(event)) && events.push(event);
  await eachEventIn(before, into(published));
  await eachEventIn(
    before.map((extent, index) => ({ ...extent, offset: extent.end, end: after[index]?.end ?? 0 })),
    into(publishedSince),
  );
  await recompute(passesOf(stream, receipts, isOurs), into(recomputed));
  const compared = compareEvents(
    published,
    publishedSince,
    new Map(recomputed.map((event) => [identityOfEvent(event), event])),
  );
  return totalOf([{ ...agreed, differences: [] }, compared]);
}

const totalOf = (parts: readonly Verification[]): Verification => ({
  days: parts.reduce((sum, { days }) => sum + days, 0),
  events: parts.reduce((sum, { events }) => sum + events, 0),
  differences: parts.flatMap(({ differences }) => differences),
});

/** It needs no Redis, and only reads. It holds one shard's input in memory at a time. */
export async function verify(stream: Stream, { fundId, onProgress }: Scope = {}): Promise<Verification> {
  const shards: Verification[] = [];
  for (let shard = 0; shard < stream.shards; shard++) {
    onProgress?.(shard, stream.shards);
    shards.push(await verifyShard(stream, shard, fundId));
  }
  return totalOf(shards);
}
