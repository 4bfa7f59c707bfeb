/** All that a kept book has ever published, in its order, and by fund and date. */
import type { Day } from '../core/basics/days';
import { dayOfEvent, type EventLists, type Events, noEvents, type OutputKind } from '../core/model/events';
import type { Outputs } from '../core/model/records';
import { digestOf } from '../engine/state/versions';
import { OUTPUT_KINDS } from '../records/schemas';
import { ofLocalStore, type Published } from '../reports/published';
import { KeptFunds } from './funds';
import { keptMarket } from './market';
import { ordinal } from './store';
import { headOf, type Kept, updateHead } from './tables';

interface Row {
  readonly fundId?: string;

  readonly eventId: string;
  readonly status?: string;
}

/** A row that stays refused, and a fund whose first day stays held, give these again with each call. */
const canComeAgain = (kind: OutputKind, { status }: Row): boolean =>
  kind === 'rejections' || kind === 'findings' || status === 'refused';

export function keepEvents(kept: Kept, events: EventLists): void {
  let { batches } = headOf(kept);
  for (const kind of OUTPUT_KINDS) {
    const isNew = (row: Row): boolean => {
      if (!canComeAgain(kind, row)) return true;
      const key = [kind, digestOf([row.eventId])];
      if (kept('published').get(...key)) return false;
      kept('published').set(key, true);
      return true;
    };
    const rows = Array.from<Row>(events[kind]).filter(isNew);
    for (let start = 0, end = 0; start < rows.length; start = end) {
      const dayOf = (index: number): Day | undefined => dayOfEvent(kind, rows[index] as Row);
      const { fundId } = rows[start] as Row;
      const date = dayOf(start);
      while (end < rows.length && rows[end]?.fundId === fundId && dayOf(end) === date) end++;
      const number = ordinal(batches++);
      kept('batches').set([number], { kind, rows: rows.slice(start, end) });
      kept('batchesOfFunds').set([kind, fundId ?? '', date ?? '', number], true);
    }
  }
  updateHead(kept, { batches });
}

export function* allEvents(kept: Kept): Generator<Events> {
  for (const { kind, rows } of kept('batches').values()) yield { ...noEvents(), [kind]: rows };
}

export function keptPublished(kept: Kept): Published {
  return ofLocalStore(
    new KeptFunds(kept),
    () => keptMarket(kept),
    <K extends OutputKind>(kind: K, fundId: string, date?: Day) => {
      const found = kept('batchesOfFunds').entries([kind, fundId, date ?? '']);
      const numbers = Array.from(found, ({ key }) => key.at(-1) ?? '').sort();
      return Promise.resolve(numbers.flatMap((number) => kept('batches').get(number)?.rows ?? []) as Outputs[K][]);
    },
  );
}
