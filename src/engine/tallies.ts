/** Tells whether two sets of events agree, by kind, fund and day, without keeping the events. */
import { hash } from 'node:crypto';

import { getOrCreate } from '../core/basics/collections';
import { printField } from '../records/printing';
import { shapeOf } from '../records/schemas';
import type { VerifiedEvent } from './verify';

interface Tally {
  count: number;
  /** Of the events' digests, so that their order does not count. */
  sum: number;
}

const DIGEST_BYTES = 6;

export const groupOfEvent = ({ kind, event }: VerifiedEvent): string => `${kind} ${event.date} ${event.fundId}`;

export class Tallies {
  private readonly byGroup = new Map<string, Tally>();

  add(verified: VerifiedEvent): void {
    const text = JSON.stringify(shapeOf(verified.kind).fields.map((field) => printField(field, verified.event)));
    const tally = getOrCreate(this.byGroup, groupOfEvent(verified), () => ({ count: 0, sum: 0 }));
    tally.count++;
    tally.sum = (tally.sum + hash('sha256', text, 'buffer').readUIntBE(0, DIGEST_BYTES)) % 2 ** (8 * DIGEST_BYTES);
  }

  sizeWithout(groups: ReadonlySet<string>): { days: number; events: number } {
    const size = { days: 0, events: 0 };
    for (const [group, { count }] of this.byGroup) {
      if (groups.has(group)) continue;
      size.events += count;
      if (group.startsWith('valuations ')) size.days += count;
    }
    return size;
  }

  groupsThatDifferFrom(other: Tallies): Set<string> {
    const groups = [...this.byGroup.keys(), ...other.byGroup.keys()];
    const textOf = ({ byGroup }: Tallies, group: string): string => JSON.stringify(byGroup.get(group));
    return new Set(groups.filter((group) => textOf(this, group) !== textOf(other, group)));
  }
}
