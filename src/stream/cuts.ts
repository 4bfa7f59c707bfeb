import { Partitioners } from 'kafkajs';
import { getOrCreate, groupBy, inKeyOrder } from '../core/basics/collections';
import { merged } from '../core/basics/lists';
import type { InputKind } from '../core/model/events';
import type { Stamp } from '../engine/market/stamps';
import type { Cut } from '../engine/state/sections';

/** One partition of one input topic, as a cut names it: `trades/3`. */
export type Source = string;

const sources = new Map<InputKind, Source[]>();

/** The same text each time, since one that is made anew is slow to compare and to look up. */
export const sourceOf = (kind: InputKind, partition: number): Source =>
  (getOrCreate(sources, kind, (): Source[] => [])[partition] ??= `${kind}/${partition}`);

export const kindOfSource = (source: Source): InputKind => source.slice(0, source.indexOf('/')) as InputKind;
export const partitionOfSource = (source: Source): number => Number(source.slice(source.indexOf('/') + 1));

export const partOf = (cut: Cut, wanted: (kind: InputKind) => boolean): Cut =>
  Object.fromEntries(Object.entries(cut).filter(([source, offset]) => offset > 0 && wanted(kindOfSource(source))));

/** The sources in which `cut` has not reached `goal`. */
export const shortOf = (cut: Cut, goal: Cut): Source[] =>
  Object.keys(goal).filter((source) => (cut[source] ?? 0) < (goal[source] ?? 0));

export const isSameCut = (a: Cut, b: Cut): boolean => shortOf(a, b).length === 0 && shortOf(b, a).length === 0;

export function furthest(a: Cut, b: Cut): Cut {
  const ahead = shortOf(a, b);
  return ahead.length === 0 ? a : { ...a, ...Object.fromEntries(ahead.map((source) => [source, b[source] ?? 0])) };
}

/** Its time is the broker's. */
export type LogPosition = Stamp;

const byClock = (a: LogPosition, b: LogPosition): number => a.at - b.at;
const byOffset = (a: LogPosition, b: LogPosition): number => a.offset - b.offset;

/** A partition's own order always stands. Between partitions, the broker's clock decides which came first. */
export const interleaved = <T extends LogPosition>(partitions: ReadonlyMap<Source, Iterable<T>>): Iterable<T> =>
  merged(inKeyOrder(partitions), byClock);

/** The same, of entries that are in no order. */
export function inArrivalOrder<T extends LogPosition>(entries: readonly T[]): T[] {
  const partitions = groupBy(entries, ({ source }) => source);
  for (const own of partitions.values()) own.sort(byOffset);
  return [...interleaved(partitions)];
}

const MOST_CACHED_KEYS = 200_000;

/** Kafka's own partitioning of a key. A fund's shard is that of its id, so its outputs lie where a reader expects them. */
export function partitioner(count: number): (key: string) => number {
  const choose = Partitioners.DefaultPartitioner();
  const partitionMetadata = Array.from({ length: count }, (_, partitionId) => ({
    partitionId,
    leader: 0,
    partitionErrorCode: 0,
    replicas: [],
    isr: [],
  }));
  const known = new Map<string, number>();
  return (key) => {
    let partition = known.get(key);
    if (partition === undefined) {
      if (known.size > MOST_CACHED_KEYS) known.clear();
      known.set(key, (partition = choose({ topic: '', partitionMetadata, message: { key, value: null } })));
    }
    return partition;
  };
}
