import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Events, OutputKind } from '../core/events';
import { printField } from '../records/printing';
import { OUTPUT_KINDS, shapeOf, type RecordKind } from '../records/schemas';

const NEEDS_CARE = /^[=+\-@\t\r ]|[",\n\r]| $/;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front, which keeps it text. */
export function csvText(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  return `"${/^[=+\-@\t\r]/.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

export const csvHeader = (kind: RecordKind): string =>
  `${shapeOf(kind)
    .fields.map(({ name }) => name)
    .join()}\n`;

export function csvRows(kind: RecordKind, records: readonly object[]): string {
  const { fields } = shapeOf(kind);
  let text = '';
  for (const record of records) {
    let separator = '';
    for (const field of fields) {
      const cell = printField(field, record);
      text += separator + (field.type.is === 'string' ? csvText(cell) : cell);
      separator = ',';
    }
    text += '\n';
  }
  return text;
}

const FLUSH_AT = 1 << 16;

/** One `<name>.csv` for each output, written as the events come so that a large book's are never all in memory. */
export function outputFiles(folder: string): { write: (events: Events) => void; close: () => void } {
  mkdirSync(folder, { recursive: true });
  const pathOf = (kind: OutputKind): string => join(folder, `${kind}.csv`);
  for (const kind of OUTPUT_KINDS) writeFileSync(pathOf(kind), csvHeader(kind));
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
        if (events[kind].length > 0) waiting.set(kind, (waiting.get(kind) ?? '') + csvRows(kind, events[kind]));
      flush(FLUSH_AT);
    },
    close: () => flush(0),
  };
}
