/** Art. 16/19, the depositary's check: strikes every published day again from the input topics and the recorded cuts alone. */
import { append } from '../../core/basics/collections';
import type { Events, InputKind, OutputKind } from '../../core/events';
import { fundOf } from '../../core/intake/refusals';
import type { Receipt } from '../../core/records';
import { InProcessEngine } from '../../engine/in-process';
import { isMarketKind } from '../../engine/market/access';
import type { Cut } from '../../engine/state';
import { hasMoreToDo } from '../../engine/visit';
import type { Arrival } from '../../engine/work';
import { printField } from '../../records/printing';
import { shapeOf } from '../../records/schemas';
import type { Stream } from '../connection';
import {
  furthest,
  inArrivalOrder,
  isBelow,
  kindOfSource,
  partitioner,
  partitionOfSource,
  shortOf,
  type Position,
} from '../cuts';
import { readMessage, whereIs } from '../messages';
import { OperatorError } from '../settings';
import { extentsOf, recordsIn } from './reading';

/** Rejections and order statuses are no figures of a day, and some go out before any cut. */
const VERIFIED = [
  'valuations',
  'unit-prices',
  'settled-orders',
  'valuation-lines',
  'journal',
  'restatements',
  'compensations',
] as const;

export interface Difference {
  readonly record: OutputKind;
  readonly fundId: string;
  readonly date: string;
  readonly eventId: string;
  /** A field's name, or what is wrong with the event as a whole. */
  readonly field: string;
  readonly published: string;
  readonly recomputed: string;
}

export interface Verdict {
  readonly days: number;
  readonly events: number;
  readonly differences: readonly Difference[];
}

export interface Scope {
  readonly fundId?: string;
  readonly onProgress?: (done: number, total: number) => void;
}

type Event = Events[(typeof VERIFIED)[number]][number];
type Arrived = Arrival & Position;

async function inputBetween(
  stream: Stream,
  from: Cut,
  to: Cut,
  isWanted: (fundId: string | undefined, kind: InputKind) => boolean,
): Promise<Arrived[]> {
  const arrivals: Arrived[] = [];
  for (const source of shortOf(from, to)) {
    const kind = kindOfSource(source);
    for await (const messages of stream.log.read(
      { kind, partition: partitionOfSource(source), offset: from[source] ?? 0 },
      to[source] ?? 0,
    )) {
      await stream.registry.prepare(kind, messages);
      for (const message of messages) {
        const position = { source, offset: message.offset, at: message.at };
        const where = whereIs(stream.settings, position);
        const reading = readMessage(stream.registry, kind, message, () => where);
        if (reading.kind === 'sync') continue;
        if (isWanted(reading.kind === 'refusal' ? reading.refusal.fundId : fundOf(kind, reading.record), kind))
          arrivals.push(Object.assign(reading, position, { where }));
      }
    }
  }
  return inArrivalOrder(arrivals);
}

/** Repeats a shard's transactions, each under its own cut. */
async function recompute(
  stream: Stream,
  receipts: readonly Receipt[],
  isOurs: (fundId: string) => boolean,
): Promise<Map<string, Event>> {
  const events = new Map<string, Event>();
  const engine = new InProcessEngine((published) => {
    for (const kind of VERIFIED) for (const event of published[kind]) events.set(`${kind} ${event.eventId}`, event);
  });
  const [seen, unfinished] = [new Map<string, Cut>(), new Set<string>()];
  const visit = async (fundId: string, own: readonly Arrival[]): Promise<void> => {
    const status = await engine.visitFund(fundId, own);
    unfinished.delete(fundId);
    if (status && hasMoreToDo(status)) unfinished.add(fundId);
  };
  let [reached, triggers] = [{} as Cut, [] as Extract<Arrived, { kind: 'triggers' }>[]];
  for (const { cut: cutText, triggersFrom, fundIds, answered: isLast, keepDays, allowFuture } of receipts) {
    const [cut, answered] = [JSON.parse(cutText) as Cut, JSON.parse(triggersFrom) as Cut];
    for (const arrival of await inputBetween(
      stream,
      reached,
      cut,
      (fundId, kind) => isMarketKind(kind) || fundId === undefined || isOurs(fundId),
    )) {
      if (arrival.kind === 'triggers') triggers.push(arrival);
      else engine.receive(arrival);
    }
    reached = furthest(reached, cut);
    triggers = triggers.filter((trigger) => !isBelow(trigger, answered));
    engine.policy = { keepDays, allowFuture };
    for (const fundId of fundIds.filter(isOurs)) {
      const isNew = (trigger: Arrived): boolean => isBelow(trigger, cut) && !isBelow(trigger, seen.get(fundId) ?? {});
      await visit(
        fundId,
        triggers.filter((trigger) => (trigger.record.fundId ?? fundId) === fundId && isNew(trigger)),
      );
      seen.set(fundId, furthest(seen.get(fundId) ?? {}, cut));
    }
    // An earlier release may have struck more days in a visit. A fund that is put back in the set comes round again.
    if (isLast) for (const fundId of unfinished) await visit(fundId, []);
  }
  return events;
}

function differencesOf(record: OutputKind, published: Event | undefined, recomputed: Event | undefined): Difference[] {
  const { fundId = '', date = '', eventId = '' } = published ?? recomputed ?? {};
  const about = { record, fundId, date, eventId };
  if (!published) return [{ ...about, field: 'the whole event', published: 'missing', recomputed: 'present' }];
  if (!recomputed) return [{ ...about, field: 'the whole event', published: 'present', recomputed: 'missing' }];
  return shapeOf(record).fields.flatMap((field) => {
    const figures = { published: printField(field, published), recomputed: printField(field, recomputed) };
    return figures.published === figures.recomputed ? [] : { ...about, field: field.name, ...figures };
  });
}

async function verifyShard(stream: Stream, partition: number, fundId: string | undefined): Promise<Verdict> {
  const shardOf = partitioner(stream.shards);
  const isOurs = (id: string): boolean => shardOf(id) === partition && id === (fundId ?? id);
  const extents = (kinds: readonly (OutputKind | 'cuts')[]): ReturnType<typeof extentsOf> =>
    extentsOf(
      stream,
      kinds.map((kind) => ({ kind, partition })),
    );
  // While serve runs, outputs and receipts cannot be read at one instant. All that is published before the receipts are
  // read must be recomputed, and all that is recomputed must be published by the time they have been.
  const before = await extents(VERIFIED);
  const published: [OutputKind, Event][] = [];
  const readOn = async (cursors: typeof before): Promise<void> => {
    for (const cursor of cursors) {
      const kind = cursor.kind as (typeof VERIFIED)[number];
      for await (const batch of recordsIn(stream, kind, cursor)) {
        for (const event of batch) if ((fundId ?? event.fundId) === event.fundId) published.push([kind, event]);
      }
    }
  };
  await readOn(before);
  const certain = published.length;
  const receipts: Receipt[] = [];
  for (const extent of await extents(['cuts'])) {
    if (extent.offset > 0)
      throw new OperatorError(
        `Retention has dropped the first receipts of shard ${partition}, so its days cannot be repeated.`,
      );
    for await (const batch of recordsIn(stream, 'cuts', extent)) append(receipts, batch);
  }
  const after = await extents(VERIFIED);
  await readOn(before.map((cursor, index) => ({ ...cursor, end: after[index]?.end ?? 0 })));

  const recomputed = await recompute(
    stream,
    receipts.filter(({ fundIds, answered }) => answered || fundIds.some(isOurs)),
    isOurs,
  );
  const met = new Set<string>();
  const differences = published.flatMap(([kind, event], index) => {
    const key = `${kind} ${event.eventId}`;
    if (index >= certain && !recomputed.has(key)) return [];
    const found = differencesOf(kind, event, recomputed.get(key));
    if (met.has(key) && found.length === 0)
      found.push(
        ...differencesOf(kind, event, undefined).map((twice) => ({ ...twice, published: 'twice', recomputed: 'once' })),
      );
    met.add(key);
    return found;
  });
  for (const [key, event] of recomputed)
    if (!met.has(key))
      differences.push(...differencesOf(key.slice(0, key.indexOf(' ')) as OutputKind, undefined, event));
  return { days: [...met].filter((key) => key.startsWith('valuations ')).length, events: met.size, differences };
}

/** It needs no Redis, and only reads. It holds one shard's input and output in memory at a time. */
export async function verify(stream: Stream, { fundId, onProgress }: Scope = {}): Promise<Verdict> {
  const verdicts: Verdict[] = [];
  for (let shard = 0; shard < stream.shards; shard++) {
    onProgress?.(shard, stream.shards);
    verdicts.push(await verifyShard(stream, shard, fundId));
  }
  const total = (count: 'days' | 'events'): number => verdicts.reduce((sum, verdict) => sum + verdict[count], 0);
  return {
    days: total('days'),
    events: total('events'),
    differences: verdicts.flatMap(({ differences }) => differences),
  };
}
