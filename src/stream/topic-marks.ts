/**
 * A topic that is deleted and made again has the same offsets for other records, and kafkajs knows no topic's id. So each
 * input topic has a mark: the time of an early record. In another log, a later record has that offset, or none has.
 */
import { required } from '../core/basics/collections';
import type { InputKind } from '../core/model/events';
import type { Cut } from '../engine/state/sections';
import { INPUT_KINDS } from '../records/schemas';
import { sourceOf } from './cuts';
import type { Instance } from './instance/instance';
import type { KafkaLog, Place } from './kafka/log';
import type { TopicMark, TopicMarks } from './redis/reference-bucket';
import { OperatorError, topicOf } from './settings';

type Servers = Pick<Instance, 'log' | 'buckets' | 'settings'>;

export const ifReplaced = (kind: InputKind): string =>
  `If the topic was deleted and made again, run: navstrike adopt ${kind}. If Redis is of another Kafka, run: navstrike rebuild`;

/** The mark of a partition's first record, if it has one. */
export async function markOf(
  log: KafkaLog,
  { kind, partition }: Place,
  generation: number,
): Promise<TopicMark | undefined> {
  const [start] = await log.offsets([{ kind, partition }], 'low');
  const { first } = await log.peek(required(start, 'an offset'));
  return first && { generation, partition, offset: Number(first.offset), at: Math.max(Number(first.timestamp), 0) };
}

/** Gives a mark to each of these places' topics that has none. */
export async function markTopics(
  { log, buckets }: Servers,
  places: readonly (Place & { kind: InputKind })[],
): Promise<void> {
  const marks = places.length > 0 ? await buckets.reference.mergeMarks({}) : {};
  for (const place of places) {
    const mark = marks[place.kind] ? undefined : await markOf(log, place, 0);
    if (mark) Object.assign(marks, await buckets.reference.mergeMarks({ [place.kind]: mark }));
  }
}

/** `ends` are the high watermarks of the input, from before this call. */
export async function replacedTopics(log: KafkaLog, marks: TopicMarks, ends: Cut): Promise<InputKind[]> {
  const marked = INPUT_KINDS.flatMap((kind) => (marks[kind] ? { kind, ...marks[kind] } : []));
  const reached = marked.filter(({ kind, partition, offset }) => (ends[sourceOf(kind, partition)] ?? 0) > offset);
  const later = reached.length > 0 ? await log.offsets(reached, (kind) => (marks[kind as InputKind]?.at ?? 0) + 1) : [];
  const same = new Set(reached.filter(({ offset }, index) => (later[index]?.offset ?? 0) > offset));
  return marked.filter((mark) => !same.has(mark)).map(({ kind }) => kind);
}

/** Throws if a topic is not the one that was read before. `known` are marks that Redis may have lost. Gives all marks. */
export async function checkMarks(
  { log, buckets, settings }: Servers,
  known: readonly TopicMarks[],
): Promise<TopicMarks> {
  const marks = await buckets.reference.mergeMarks(...known);
  const places = INPUT_KINDS.flatMap((kind) => (marks[kind] ? { kind, partition: marks[kind].partition } : []));
  const ends = places.length > 0 ? await log.offsets(places, 'high') : [];
  const [kind] = await replacedTopics(
    log,
    marks,
    Object.fromEntries(ends.map((end) => [sourceOf(end.kind as InputKind, end.partition), end.offset])),
  );
  if (kind)
    throw new OperatorError(
      `${topicOf(settings, kind)} is not the log that was read before, so nothing is priced. ${ifReplaced(kind)}`,
    );
  return marks;
}
