import { appendFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Events, OutputKind } from '../core/model/events';
import { OUTPUT_KINDS, shapeOf } from '../records/schemas';
import { csvHeader, csvRows } from './csv-writer';

const FLUSH_AT = 1 << 16;

/**
 * One `<name>.csv` for each output, written as the events come so that a large book's are never all in memory. Each takes
 * the place of the last only once it is whole.
 */
export function outputFiles(folder: string): { write: (events: Events) => void; close: () => void } {
  mkdirSync(folder, { recursive: true });
  const pathOf = (kind: OutputKind): string => join(folder, `.${kind}.csv.part`);
  for (const kind of OUTPUT_KINDS) writeFileSync(pathOf(kind), csvHeader(shapeOf(kind).fields));
  const waiting = new Map<OutputKind, string>();
  const flush = (least: number): void => {
    for (const [kind, text] of waiting) {
      if (text.length < least) continue;
      appendFileSync(pathOf(kind), text);
      waiting.delete(kind);
    }
  };
  return {
    write(events) {
      for (const kind of OUTPUT_KINDS)
        if (events[kind].length > 0)
          waiting.set(kind, (waiting.get(kind) ?? '') + csvRows(shapeOf(kind).fields, events[kind]));
      flush(FLUSH_AT);
    },
    close() {
      flush(0);
      for (const kind of OUTPUT_KINDS) renameSync(pathOf(kind), join(folder, `${kind}.csv`));
    },
  };
}
