import type { InputKind } from '../../core/model/events';
import { Notifier } from '../waiting';

export interface Assignment {
  /** Its partitions of the `closes` topic: the shards that it strikes. */
  readonly shards: readonly number[];
  readonly inputs: readonly { readonly kind: InputKind; readonly partition: number }[];
}

const NOTHING: Assignment = { shards: [], inputs: [] };

/** One of so many threads' part of what the consumer group has given the process. */
export function partOfAssignment({ shards, inputs }: Assignment, thread: number, threads: number): Assignment {
  const isOwn = (_: unknown, index: number): boolean => index % threads === thread;
  return { shards: shards.filter(isOwn), inputs: inputs.filter(isOwn) };
}

/** A thread's part, as it was last told. */
export class Share {
  assignment = NOTHING;
  readonly changed = new Notifier();

  get isInTheGroup(): boolean {
    return this.assignment !== NOTHING;
  }

  set(assignment = NOTHING): void {
    this.assignment = assignment;
    this.changed.notify();
  }
}
