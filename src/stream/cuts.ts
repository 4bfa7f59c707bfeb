import { Partitioners } from 'kafkajs';
import type { InputKind } from '../core/events';
import type { Cut } from '../engine/state';

/** One partition of one input topic, as a cut names it: `trades/3`. */
export type Source = string;

export const sourceOf = (kind: InputKind, partition: number): Source => `${kind}/${partition}`;
export const kindOfSource = (source: Source): InputKind => source.slice(0, source.indexOf('/')) as InputKind;
export const partitionOfSource = (source: Source): number => Number(source.slice(source.indexOf('/') + 1));

export const partOf = (cut: Cut, wanted: (kind: InputKind) => boolean): Cut =>
  Object.fromEntries(Object.entries(cut).filter(([source, offset]) => offset > 0 && wanted(kindOfSource(source))));

/** The sources in which `cut` has not reached `goal`. */
export const shortOf = (cut: Cut, goal: Cut): Source[] =>
  Object.keys(goal).filter((source) => (cut[source] ?? 0) < (goal[source] ?? 0));

export const isSameCut = (a: Cut, b: Cut): boolean => shortOf(a, b).length === 0 && shortOf(b, a).length === 0;

export const furthest = (a: Cut, b: Cut): Cut => ({
  ...a,
  ...Object.fromEntries(shortOf(a, b).map((source) => [source, b[source] ?? 0])),
});

export interface Position {
  readonly source: Source;
  readonly offset: number;
  /** The broker's time for it. */
  readonly at: number;
}

export const isBelow = ({ source, offset }: Pick<Position, 'source' | 'offset'>, cut: Cut): boolean =>
  offset < (cut[source] ?? 0);

/** A partition's own order always stands. Between partitions, the broker's clock decides which came first. */
export function inArrivalOrder<T extends Position>(entries: readonly T[]): T[] {
  const bySource = (a: T, b: T): number => (a.source < b.source ? -1 : a.source > b.source ? 1 : a.offset - b.offset);
  const sorted = entries.toSorted(bySource);
  if (sorted[0]?.source === sorted.at(-1)?.source) return sorted;
  let latest = 0;
  const timed = sorted.map((entry, index) => {
    latest = entry.source === sorted[index - 1]?.source ? Math.max(latest, entry.at) : entry.at;
    return { entry, at: latest };
  });
  return timed.sort((a, b) => a.at - b.at).map(({ entry }) => entry);
}

const MOST_REMEMBERED = 200_000;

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
      if (known.size > MOST_REMEMBERED) known.clear();
      known.set(key, (partition = choose({ topic: '', partitionMetadata, message: { key, value: null } })));
    }
    return partition;
  };
}
